// No multiply-add is fused here and every sum has sixteen lanes, so every instruction set gives
// the same bits.
#include "rnnlm/kernels.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#if defined(__x86_64__) && defined(__GLIBC__)
#define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VECTORISED
#endif
#define INLINED __attribute__((always_inline)) inline

namespace smtflow::rnnlm {
namespace {

constexpr size_t kLanes = 16;
constexpr float kTailMask[2 * kLanes] = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
                                         1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

// The library's exp and sqrt keep loops from being vectorised, hence these two.

// Relative error below 3e-7. The argument is clamped to +-30, which keeps denormals, and their
// cost, out of the products that follow.
INLINED float exponential(float x) {
  const uint32_t bits = std::bit_cast<uint32_t>(x), sign = bits & 0x80000000u;
  x = std::bit_cast<float>(std::min(bits ^ sign, std::bit_cast<uint32_t>(30.0f)) | sign);
  constexpr float kRounder = 0x1.8p23f;  // Adding it leaves the nearest integer in the low bits.
  const float shifted = x * 1.44269504f + kRounder;
  const float twos = shifted - kRounder;
  const float r = (x - twos * 0.693359375f) + twos * 2.12194440e-4f;  // log 2 in two parts
  const float high = 1.0f / 24 + r * (1.0f / 120 + r * (1.0f / 720));
  const float series = 1 + r * (1 + r * (0.5f + r * (1.0f / 6 + r * high)));
  return series * std::bit_cast<float>((std::bit_cast<uint32_t>(shifted) + 127) << 23);
}

// Halves the exponent, then takes a Newton step: within 0.2%, which is ample for a step size.
INLINED float inverse_root(float x) {
  const float guess = std::bit_cast<float>(0x5F375A86u - (std::bit_cast<uint32_t>(x) >> 1));
  return guess * (1.5f - 0.5f * x * guess * guess);
}

INLINED float sigmoid(float x) {
  return 1 / (1 + exponential(-x));
}
INLINED float hyperbolic_tangent(float x) {
  return 2 * sigmoid(2 * x) - 1;
}

template <class Term>
INLINED float sum_terms(size_t size, Term term) {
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
INLINED int32_t ordered(int32_t bits) {
  return bits ^ ((bits >> 31) & INT32_MAX);
}

INLINED float add_and_find_maximum(float* __restrict values, const float* __restrict added,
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

VECTORISED void add_scaled(float* __restrict values, const float* __restrict added, float factor,
                           size_t size) {
  for (size_t index = 0; index < size; ++index) values[index] += factor * added[index];
}

VECTORISED void multiply_each(float* __restrict values, const float* __restrict factors,
                              size_t size) {
  for (size_t index = 0; index < size; ++index) values[index] *= factors[index];
}

VECTORISED float sum_of_squares(const float* values, size_t size) {
  return sum_terms(size, [&](size_t index) { return values[index] * values[index]; });
}

VECTORISED float log_normaliser(float* logits, const float* biases, size_t size) {
  const float highest = add_and_find_maximum(logits, biases, size);
  const auto term = [&](size_t index) { return exponential(logits[index] - highest); };
  return highest + std::log(sum_terms(size, term));
}

VECTORISED float softmax_gradient(float* logits, const float* biases, size_t size, size_t target) {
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

VECTORISED void elman_forward(const float* __restrict input, const float* __restrict recurrent,
                              float* __restrict state, size_t size) {
  for (size_t unit = 0; unit < size; ++unit) {
    state[unit] = hyperbolic_tangent(input[unit] + recurrent[unit]);
  }
}

VECTORISED void gru_forward(const float* __restrict input, const float* __restrict recurrent,
                            const float* __restrict previous, float* __restrict gates,
                            float* __restrict state, size_t size) {
  for (size_t gate = 0; gate < 2 * size; ++gate)
    gates[gate] = sigmoid(input[gate] + recurrent[gate]);
  for (size_t unit = 0; unit < size; ++unit) {
    const size_t third = 2 * size + unit;
    const float candidate =
        hyperbolic_tangent(input[third] + gates[size + unit] * recurrent[third]);
    gates[third] = candidate;
    state[unit] = candidate + gates[unit] * (previous[unit] - candidate);
  }
}

VECTORISED void elman_backward(const float* __restrict state, float* __restrict gradient,
                               float* __restrict input, float* __restrict recurrent, size_t size) {
  for (size_t unit = 0; unit < size; ++unit) {
    input[unit] = recurrent[unit] = gradient[unit] * (1 - state[unit] * state[unit]);
    gradient[unit] = 0;
  }
}

VECTORISED void gru_backward(const float* __restrict gates, const float* __restrict previous,
                             float* __restrict gradient, float* __restrict input,
                             float* __restrict recurrent, size_t size) {
#pragma GCC ivdep
  for (size_t unit = 0; unit < size; ++unit) {
    const size_t second = size + unit, third = 2 * size + unit;
    const float update = gates[unit], reset = gates[second], candidate = gates[third];
    const float renewed = gradient[unit] * (1 - update);
    const float of_candidate = renewed * (1 - candidate * candidate);
    input[unit] = recurrent[unit] = renewed * update * (previous[unit] - candidate);
    input[second] = recurrent[second] = of_candidate * recurrent[third] * reset * (1 - reset);
    input[third] = of_candidate;
    recurrent[third] = of_candidate * reset;
    gradient[unit] *= update;
  }
}

VECTORISED void adam_update(float* __restrict weights, float* __restrict means,
                            float* __restrict squares, const float* __restrict gradient, float rate,
                            size_t size) {
  for (size_t index = 0; index < size; ++index) {
    means[index] += (1 - kAdamMeanDecay) * (gradient[index] - means[index]);
    squares[index] += (1 - kAdamSquareDecay) * (gradient[index] * gradient[index] - squares[index]);
    weights[index] -= rate * means[index] * inverse_root(squares[index] + 1e-10f);
  }
}

}  // namespace smtflow::rnnlm
