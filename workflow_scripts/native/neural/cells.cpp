// No multiply-add is fused here, so every instruction set gives the same bits.
#include "neural/cells.hpp"

#include <cmath>

#include "neural/exponential.hpp"
#include "support/platform.hpp"

namespace smtflow::neural {
namespace {

SMTFLOW_INLINE float sigmoid(float x) {
  return 1 / (1 + exponential(-x));
}
SMTFLOW_INLINE float hyperbolic_tangent(float x) {
  return 2 * sigmoid(2 * x) - 1;
}

// The LSTM's stored weights were trained with these two. They are Lambert's continued fraction,
// which is within 1e-4 of tanh.
SMTFLOW_INLINE float fast_tanh(float value) {
  constexpr float kLimit = 4.97f;
  const float x = 0.5f * (std::fabs(value + kLimit) - std::fabs(value - kLimit));
  const float square = x * x;
  return x * (135135 + square * (17325 + square * (378 + square))) /
         (135135 + square * (62370 + square * (3150 + square * 28)));
}

SMTFLOW_INLINE float fast_sigmoid(float value) {
  return 0.5f + 0.5f * fast_tanh(0.5f * value);
}

}  // namespace

SMTFLOW_VECTORISED void elman_forward(const float* __restrict input,
                                      const float* __restrict recurrent, float* __restrict state,
                                      size_t size) {
  for (size_t unit = 0; unit < size; ++unit) {
    state[unit] = hyperbolic_tangent(input[unit] + recurrent[unit]);
  }
}

SMTFLOW_VECTORISED void gru_forward(const float* __restrict input,
                                    const float* __restrict recurrent,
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

SMTFLOW_VECTORISED void elman_backward(const float* __restrict state, float* __restrict gradient,
                                       float* __restrict input, float* __restrict recurrent,
                                       size_t size) {
  for (size_t unit = 0; unit < size; ++unit) {
    input[unit] = recurrent[unit] = gradient[unit] * (1 - state[unit] * state[unit]);
    gradient[unit] = 0;
  }
}

SMTFLOW_VECTORISED void gru_backward(const float* __restrict gates,
                                     const float* __restrict previous, float* __restrict gradient,
                                     float* __restrict input, float* __restrict recurrent,
                                     size_t size) {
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

SMTFLOW_VECTORISED void lstm_step(float* __restrict gates, const float* __restrict previous_cell,
                                  float* __restrict cell, float* __restrict output, size_t size) {
  for (size_t unit = 0; unit < 3 * size; ++unit) gates[unit] = fast_sigmoid(gates[unit]);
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

}  // namespace smtflow::neural
