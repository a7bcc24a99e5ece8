// The element-wise work between matrix products. Arguments must not overlap. Every sum is taken in
// a fixed order, so a result does not depend on where its values lie in memory.
#pragma once

#include <cstddef>
#include <cstdint>

namespace smtflow::neural {

void add_scaled(float* values, const float* added, float factor, size_t size);
void multiply_each(float* values, const float* factors, size_t size);
float sum_of_squares(const float* values, size_t size);

// Adds the biases to the logits and returns the log of the sum of their exponentials.
float log_normaliser(float* logits, const float* biases, size_t size);
// Turns unbiased logits into the gradient of the target's negative log probability, and returns
// that log probability.
float softmax_gradient(float* logits, const float* biases, size_t size, size_t target);

inline constexpr int kZeroByte = 128;
// Writes each value as a number of steps from kZeroByte, at most 127, and returns the step.
float round_to_bytes(const float* values, uint8_t* bytes, size_t size);

// The optimiser of Kingma and Ba (2015).
struct Adam {
  // The rate with its correction for the moments' start at zero. `update` counts from 0.
  float corrected(float rate, uint64_t update) const;

  float mean_decay, square_decay;
};
// Takes the corrected rate.
void adam_update(Adam adam, float* weights, float* means, float* squares, const float* gradient,
                 float rate, size_t size);

}  // namespace smtflow::neural
