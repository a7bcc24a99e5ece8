// The hidden layer of a span, and the softmax over its labels.
#pragma once

#include <cstddef>
#include <span>

namespace smtflow::parser {

// The width of every layer is a multiple of this.
inline constexpr size_t kWidthStep = 32;

// The three vectors whose sum, rectified, is the hidden layer of a span.
struct SpanInputs {
  const float* start;
  const float* end;
  const float* length;
  size_t size;
};

void rectify(const SpanInputs& span, float* hidden);
float rectified_dot(const SpanInputs& span, const float* weights);

// Turns scores into log probabilities.
void log_softmax(std::span<float> scores);

}  // namespace smtflow::parser
