#include "parser/span_layer.hpp"

#include <algorithm>
#include <cmath>

#include "support/platform.hpp"

namespace smtflow::parser {
namespace {

// It has no branch, so that loops over it are vectorised.
__attribute__((always_inline)) inline float relu(float value) {
  return 0.5f * (value + std::fabs(value));
}

}  // namespace

SMTFLOW_VECTORISED void rectify(const SpanInputs& span, float* __restrict hidden) {
  for (size_t unit = 0; unit < span.size; ++unit) {
    hidden[unit] = relu(span.start[unit] + span.end[unit] + span.length[unit]);
  }
}

SMTFLOW_VECTORISED float rectified_dot(const SpanInputs& span, const float* weights) {
  constexpr size_t kLanes = 16;
  float sums[kLanes] = {};
  for (size_t block = 0; block < span.size; block += kLanes) {
#pragma GCC unroll 1
    for (size_t lane = 0; lane < kLanes; ++lane) {
      const size_t unit = block + lane;
      sums[lane] += weights[unit] * relu(span.start[unit] + span.end[unit] + span.length[unit]);
    }
  }
  for (size_t half = kLanes / 2; half > 0; half /= 2) {
    for (size_t lane = 0; lane < half; ++lane) sums[lane] += sums[lane + half];
  }
  return sums[0];
}

void log_softmax(std::span<float> scores) {
  constexpr float kNegligible = -12;
  const float best = *std::ranges::max_element(scores);
  float total = 0;
  for (const float score : scores) {
    if (score - best > kNegligible) total += std::exp(score - best);
  }
  const float normaliser = best + std::log(total);
  for (float& score : scores) score -= normaliser;
}

}  // namespace smtflow::parser
