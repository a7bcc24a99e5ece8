// The dev set's n-best lists as the optimisers see them.
#pragma once

#include <span>
#include <vector>

#include "evaluate/bleu.hpp"

namespace smtflow::tune {

using Weights = std::vector<double>;

// Sentence s owns the rows from offsets[s] up to offsets[s + 1], and at least one.
struct Candidates {
  size_t dimensions;
  std::span<const float> features;      // Of the tuned features only, row by row.
  std::span<const float> fixed_scores;  // What the other features add to each row's score.
  std::span<const bleu::Statistics<int32_t>> statistics;
  std::span<const int64_t> offsets;

  size_t sentences() const { return offsets.size() - 1; }
  size_t rows() const { return statistics.size(); }

  double dot(size_t row, const Weights& weights) const {
    const float* values = features.data() + row * dimensions;
    double sum = 0;
    for (size_t column = 0; column < dimensions; ++column) sum += values[column] * weights[column];
    return sum;
  }
  double score(size_t row, const Weights& weights) const {
    return fixed_scores[row] + dot(row, weights);
  }

  // Corpus BLEU of the rows that the weights prefer.
  double bleu(const Weights& weights) const;
};

struct Optimum {
  Weights weights;
  double bleu;
};

// Scales the weights so that their absolute values sum to 1, unless all are zero.
Weights normalised(Weights weights);

}  // namespace smtflow::tune
