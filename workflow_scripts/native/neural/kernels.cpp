// No multiply-add is fused here and every sum has sixteen lanes, so every instruction set gives
// the same bits.
#include "neural/kernels.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "neural/exponential.hpp"
#include "support/platform.hpp"

namespace smtflow::neural {
namespace {

constexpr size_t kLanes = 16;
constexpr float kTailMask[2 * kLanes] = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
                                         1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

// Halves the exponent, then takes a Newton step: within 0.2%, which is ample for a step size.
SMTFLOW_INLINE float inverse_root(float x) {
  const float guess = std::bit_cast<float>(0x5F375A86u - (std::bit_cast<uint32_t>(x) >> 1));
  return guess * (1.5f - 0.5f * x * guess * guess);
}

template <class Term>
SMTFLOW_INLINE float sum_terms(size_t size, Term term) {
  if (size < kLanes) {
    float total = 0;
    for (size_t index = 0; index < size; ++index) total += term(index);
    return total;
  }
  float lanes[kLanes] = {};
  size_t index = 0;
  for (; index + kLanes <= size; index += kLanes) {
#pragma GCC unroll 1
    for (size_t lane = 0; lane < kLanes; ++lane) lanes[lane] += term(index + lane);
  }
  if (index < size) {
    // The last terms make a whole vector together with some that are summed already.
    const float* is_new = kTailMask + (size - index);
#pragma GCC unroll 1
    for (size_t lane = 0; lane < kLanes; ++lane) {
      lanes[lane] += is_new[lane] * term(size - kLanes + lane);
    }
  }
#pragma GCC unroll 1
  for (size_t lane = 0; lane < 8; ++lane) lanes[lane] += lanes[lane + 8];
#pragma GCC unroll 1
  for (size_t lane = 0; lane < 4; ++lane) lanes[lane] += lanes[lane + 4];
  return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

// Maps floats to integers of the same order, and back. Only a maximum of integers is vectorised.
SMTFLOW_INLINE int32_t ordered(int32_t bits) {
  return bits ^ ((bits >> 31) & INT32_MAX);
}

SMTFLOW_INLINE float add_and_find_maximum(float* __restrict values, const float* __restrict added,
                                          size_t size) {
  int32_t highest = INT32_MIN;
  for (size_t index = 0; index < size; ++index) {
    values[index] += added[index];
    const int32_t key = ordered(std::bit_cast<int32_t>(values[index]));
    highest = key > highest ? key : highest;
  }
  return std::bit_cast<float>(ordered(highest));
}

}  // namespace

SMTFLOW_VECTORISED void add_scaled(float* __restrict values, const float* __restrict added,
                                   float factor, size_t size) {
  for (size_t index = 0; index < size; ++index) values[index] += factor * added[index];
}

SMTFLOW_VECTORISED void multiply_each(float* __restrict values, const float* __restrict factors,
                                      size_t size) {
  for (size_t index = 0; index < size; ++index) values[index] *= factors[index];
}

SMTFLOW_VECTORISED float sum_of_squares(const float* values, size_t size) {
  return sum_terms(size, [&](size_t index) { return values[index] * values[index]; });
}

SMTFLOW_VECTORISED float log_normaliser(float* logits, const float* biases, size_t size) {
  const float highest = add_and_find_maximum(logits, biases, size);
  const auto term = [&](size_t index) { return exponential(logits[index] - highest); };
  return highest + std::log(sum_terms(size, term));
}

SMTFLOW_VECTORISED float softmax_gradient(float* logits, const float* biases, size_t size,
                                          size_t target) {
  const float highest = add_and_find_maximum(logits, biases, size);
  const float target_logit = logits[target] - highest;
  for (size_t index = 0; index < size; ++index)
    logits[index] = exponential(logits[index] - highest);
  const float total = sum_terms(size, [&](size_t index) { return logits[index]; });
  const float scale = 1 / total;
  for (size_t index = 0; index < size; ++index) logits[index] *= scale;
  logits[target] -= 1;
  return target_logit - std::log(total);
}

SMTFLOW_VECTORISED float round_to_bytes(const float* __restrict values, uint8_t* __restrict bytes,
                                        size_t size) {
  int32_t largest = std::bit_cast<int32_t>(1e-20f);
  for (size_t index = 0; index < size; ++index) {
    const int32_t magnitude = std::bit_cast<int32_t>(values[index]) & INT32_MAX;
    largest = magnitude > largest ? magnitude : largest;
  }
  const float step = std::bit_cast<float>(largest) / 127, scale = 1 / step;
  constexpr float kRounder = 0x1.8p23f + kZeroByte;  // Adding it rounds, into the low bits.
  for (size_t index = 0; index < size; ++index) {
    bytes[index] = static_cast<uint8_t>(std::bit_cast<uint32_t>(values[index] * scale + kRounder));
  }
  return step;
}

float Adam::corrected(float rate, uint64_t update) const {
  return rate * (std::sqrt(1 - std::pow(square_decay, update + 1)) /
                 (1 - std::pow(mean_decay, update + 1)));
}

SMTFLOW_VECTORISED void adam_update(Adam adam, float* __restrict weights, float* __restrict means,
                                    float* __restrict squares, const float* __restrict gradient,
                                    float rate, size_t size) {
  constexpr float kTiny = 1e-15f;  // Keeps the moments of idle weights from becoming denormal.
  for (size_t index = 0; index < size; ++index) {
    const float value = gradient[index] + kTiny;
    means[index] += (1 - adam.mean_decay) * (value - means[index]);
    squares[index] += (1 - adam.square_decay) * (value * value - squares[index]);
    weights[index] -= rate * means[index] * inverse_root(squares[index] + 1e-10f);
  }
}

}  // namespace smtflow::neural
