// The class-factored recurrent network. smtflow/stages/rnnlm/network.py defines and checks its
// arrays.
#pragma once

#include <cstdint>
#include <numeric>
#include <span>

#include "neural/factor.hpp"
#include "neural/kernels.hpp"

namespace smtflow::rnnlm {

using namespace neural;

inline constexpr uint32_t kBoundary = 0;
inline constexpr uint32_t kUnknown = 1;

// Views of the weights, or of what an optimiser keeps for each of them.
struct Arrays {
  Matrix word_input;
  Matrix class_input;
  Matrix input;  // Empty for the Elman cell, which takes the embedding as it is.
  Matrix recurrent;
  Matrix cell_bias;
  Matrix class_output;
  Matrix class_bias;
  Matrix word_output;
  Matrix word_bias;
  Matrix context_input;  // Empty for a plain language model.
};

struct Network : Arrays {
  Network(const Arrays& weights, std::span<const uint32_t> offsets);

  bool gated() const { return !input.empty(); }
  size_t hidden_size() const { return recurrent.rows; }
  size_t cell_size() const { return recurrent.columns; }
  size_t embedding_size() const { return class_input.columns; }
  size_t class_count() const { return class_offsets.size() - 1; }
  size_t class_size(size_t word_class) const {
    return class_offsets[word_class + 1] - class_offsets[word_class];
  }

  // `context` holds rows of `context_input`, and describes the word to be predicted.
  void embed(uint32_t word, std::span<const uint32_t> context, float* embedding) const;
  // What the embedded words contribute to the cell. `weights` is a factor of `input`.
  void project(const Matrix& embeddings, const Factor& weights, const Matrix& inputs) const;
  void advance(const float* input, const float* recurrent, const float* previous, float* gates,
               float* state) const;

  std::vector<uint32_t> class_offsets;  // The words of a class have consecutive numbers.
  std::vector<uint32_t> word_classes;
};

// The numbers from 0 below a count, grouped by a small key and in order within each group.
class Groups {
 public:
  template <class Key>
  void assign(size_t count, size_t key_count, Key key) {
    offsets_.assign(key_count + 2, 0);
    for (size_t item = 0; item < count; ++item) ++offsets_[key(item) + 2];
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    items_.resize(count);
    for (size_t item = 0; item < count; ++item) items_[offsets_[key(item) + 1]++] = item;
  }
  std::span<const uint32_t> operator[](size_t key) const {
    return {items_.data() + offsets_[key], items_.data() + offsets_[key + 1]};
  }

 private:
  std::vector<uint32_t> offsets_;
  std::vector<uint32_t> items_;
};

Matrix gather_rows(const Matrix& source, std::span<const uint32_t> rows, Buffer& buffer);

}  // namespace smtflow::rnnlm
