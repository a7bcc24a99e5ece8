// The discriminative reordering parser of POSTECH section 2.1.
#pragma once

#include <string>

#include "preorder/chart.hpp"

namespace smtflow::preorder {

// A long inversion swaps many pairs of words, which would drown its other features at full value.
inline constexpr float kSwapValue = 0.25F;

// Sums the weights of each span's features (equation 3).
void score_spans(SentenceFeatures& features, std::span<const Row> weights,
                 std::vector<Row>& scores);

// Moves the kSwap scores into the roles of inverted edges, which are all that the chart reads. The
// pairs that an edge swaps are those within its span less those within each child.
void fold_swaps(int length, std::span<Row> scores);

class Parser {
 public:
  Parser(std::shared_ptr<const FeatureGenerator> generator, std::span<const float> weights,
         int max_terminal, int max_length);

  // Equation 1, with `straight_bias` taken off the score of every inverted edge. `tags` is empty
  // or has a line for each of `lines`.
  std::vector<Permutation> reorder(const std::vector<std::string>& lines,
                                   const std::vector<std::string>& tags, float straight_bias,
                                   int threads) const;

 private:
  size_t piece_length(std::span<const Token> rest) const;

  std::shared_ptr<const FeatureGenerator> generator_;
  std::vector<Row> weights_;
  int max_terminal_;
  size_t max_length_;
};

}  // namespace smtflow::preorder
