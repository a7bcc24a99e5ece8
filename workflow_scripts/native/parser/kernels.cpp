// No multiply-add is fused here, so every instruction set gives the same bits.
#include "parser/kernels.hpp"

#include <algorithm>
#include <cmath>

#if defined(__x86_64__) && defined(__linux__)
#define SMTFLOW_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define SMTFLOW_VECTORISED
#endif
#define SMTFLOW_INLINE inline __attribute__((always_inline))

namespace smtflow::parser {
namespace {

// Lambert's continued fraction, within 1e-4 of tanh. These three have no branch, so that loops
// over them are vectorised.
SMTFLOW_INLINE float fast_tanh(float value) {
  constexpr float kLimit = 4.97f;
  const float x = 0.5f * (std::fabs(value + kLimit) - std::fabs(value - kLimit));
  const float square = x * x;
  return x * (135135 + square * (17325 + square * (378 + square))) /
         (135135 + square * (62370 + square * (3150 + square * 28)));
}

SMTFLOW_INLINE float sigmoid(float value) {
  return 0.5f + 0.5f * fast_tanh(0.5f * value);
}

SMTFLOW_INLINE float relu(float value) {
  return 0.5f * (value + std::fabs(value));
}

}  // namespace

SMTFLOW_VECTORISED void add_scaled(float* __restrict target, const float* __restrict source,
                                   float factor, size_t size) {
  for (size_t unit = 0; unit < size; ++unit) target[unit] += factor * source[unit];
}

SMTFLOW_VECTORISED void lstm_step(float* __restrict gates, const float* __restrict previous_cell,
                                  float* __restrict cell, float* __restrict output, size_t size) {
  for (size_t unit = 0; unit < 3 * size; ++unit) gates[unit] = sigmoid(gates[unit]);
  for (size_t unit = 3 * size; unit < 4 * size; ++unit) gates[unit] = fast_tanh(gates[unit]);
  for (size_t unit = 0; unit < size; ++unit) {
    cell[unit] = gates[unit] * gates[3 * size + unit] + gates[size + unit] * previous_cell[unit];
    output[unit] = gates[2 * size + unit] * fast_tanh(cell[unit]);
  }
}

SMTFLOW_VECTORISED void lstm_step_backward(float* __restrict gates,
                                           const float* __restrict previous_cell,
                                           const float* __restrict cell,
                                           const float* __restrict output_gradient,
                                           float* __restrict cell_gradient, size_t size) {
  for (size_t unit = 0; unit < size; ++unit) {
    const float input = gates[unit], forget = gates[size + unit];
    const float output = gates[2 * size + unit], candidate = gates[3 * size + unit];
    const float squashed = fast_tanh(cell[unit]);
    const float gradient =
        cell_gradient[unit] + output_gradient[unit] * output * (1 - squashed * squashed);
    gates[unit] = gradient * candidate * input * (1 - input);
    gates[size + unit] = gradient * previous_cell[unit] * forget * (1 - forget);
    gates[2 * size + unit] = output_gradient[unit] * squashed * output * (1 - output);
    gates[3 * size + unit] = gradient * input * (1 - candidate * candidate);
    cell_gradient[unit] = gradient * forget;
  }
}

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
