#include "rnnlm/network.hpp"

#include <algorithm>

#include "neural/cells.hpp"

namespace smtflow::rnnlm {

Network::Network(const Arrays& weights, std::span<const uint32_t> offsets)
    : Arrays(weights), class_offsets(offsets.begin(), offsets.end()) {
  for (size_t word_class = 0; word_class < class_count(); ++word_class) {
    word_classes.resize(class_offsets[word_class + 1], word_class);
  }
}

void Network::embed(uint32_t word, std::span<const uint32_t> context, float* embedding) const {
  std::copy_n(word_input[word], embedding_size(), embedding);
  add_scaled(embedding, class_input[word_classes[word]], 1, embedding_size());
  for (const uint32_t row : context) add_scaled(embedding, context_input[row], 1, embedding_size());
}

void Network::project(const Matrix& embeddings, const Factor& weights, const Matrix& inputs) const {
  for (size_t row = 0; row < inputs.rows; ++row) {
    std::copy_n(cell_bias[0], cell_size(), inputs[row]);
    if (!gated()) add_scaled(inputs[row], embeddings[row], 1, cell_size());
  }
  if (gated()) weights.multiply(embeddings, inputs, Into::kAdd);
}

void Network::advance(const float* input, const float* recurrent, const float* previous,
                      float* gates, float* state) const {
  if (gated()) {
    gru_forward(input, recurrent, previous, gates, state, hidden_size());
  } else {
    elman_forward(input, recurrent, state, hidden_size());
  }
}

Matrix gather_rows(const Matrix& source, std::span<const uint32_t> rows, Buffer& buffer) {
  const Matrix gathered = buffer.shape(rows.size(), source.columns);
  for (size_t row = 0; row < rows.size(); ++row) {
    std::copy_n(source[rows[row]], source.columns, gathered[row]);
  }
  return gathered;
}

}  // namespace smtflow::rnnlm
