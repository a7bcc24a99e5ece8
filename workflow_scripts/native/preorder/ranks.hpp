// The target order of source words, and how far a permutation is from it. The definitions are those
// of Neubig, Watanabe and Mori (2012), with the default options of their program lader.
#pragma once

#include <span>
#include <vector>

#include "support/corpus.hpp"

namespace smtflow::preorder {

// Old positions in their new order.
using Permutation = std::vector<int>;
// Each source word's place in the target order, numbered from 0 without gaps. Words may tie.
using Ranks = std::vector<int>;

inline constexpr int kUnaligned = -1;

// Words whose target spans overlap form one block with all the words between them.
Ranks rank_aligned_words(size_t length, std::span<const Link> links);
// An unaligned word takes the rank of the next aligned one or, failing that, of the last.
void attach_unaligned_words(Ranks& ranks);
// Whether straight and inverted joins of neighbouring spans can sort the ranks.
bool is_itg_licensed(const Ranks& ranks);

// Whether a chunk ends between two words that are neighbours in the new order.
inline bool breaks_chunk(int left_rank, int right_rank) {
  return static_cast<unsigned>(right_rank - left_rank) > 1;
}

// Losses and their maxima; a score is 1 - loss / maximum, each summed over the sentences.
struct OrderLoss {
  int64_t discordant_pairs = 0;
  int64_t ranked_pairs = 0;
  int64_t chunk_breaks = 0;
  int64_t boundaries = 0;

  void add(const Ranks& ranks, const Permutation& permutation);
};

}  // namespace smtflow::preorder
