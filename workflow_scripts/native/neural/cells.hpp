// One step of each recurrent cell, forwards and backwards. Arguments must not overlap.
#pragma once

#include <cstddef>

namespace smtflow::neural {

// `input` and `recurrent` are what the word and the previous state contribute to the cell: `size`
// values for the Elman cell, and for the GRU that many for each of update, reset and candidate.
void elman_forward(const float* input, const float* recurrent, float* state, size_t size);
void gru_forward(const float* input, const float* recurrent, const float* previous, float* gates,
                 float* state, size_t size);

// Both write the gradient of `input`, overwrite `recurrent` with its gradient, and leave in
// `gradient`, which enters as the state's, the part that reaches the previous state directly.
void elman_backward(const float* state, float* gradient, float* input, float* recurrent,
                    size_t size);
void gru_backward(const float* gates, const float* previous, float* gradient, float* input,
                  float* recurrent, size_t size);

// One step of an LSTM. `gates` holds the input, forget and output gates and the candidate, `size`
// values each, and is replaced by their activations.
void lstm_step(float* gates, const float* previous_cell, float* cell, float* output, size_t size);

// Replaces the activations in `gates` by the gradient of their inputs, and `cell_gradient` by that
// of the previous cell.
void lstm_step_backward(float* gates, const float* previous_cell, const float* cell,
                        const float* output_gradient, float* cell_gradient, size_t size);

}  // namespace smtflow::neural
