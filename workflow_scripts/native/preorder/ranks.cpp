#include "preorder/ranks.hpp"

#include <algorithm>
#include <limits>

namespace smtflow::preorder {
namespace {

struct Range {  // Both ends belong to it.
  int low = std::numeric_limits<int>::max();
  int high = -1;

  void include(int value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
};

void close_gaps(Ranks& ranks, int limit) {
  std::vector<int> used(limit + 1, 0);
  for (const int rank : ranks) {
    if (rank != kUnaligned) used[rank + 1] = 1;
  }
  for (int rank = 0; rank < limit; ++rank) used[rank + 1] += used[rank];
  for (int& rank : ranks) {
    if (rank != kUnaligned) rank = used[rank];
  }
}

}  // namespace

Ranks rank_aligned_words(size_t length, std::span<const Link> links) {
  std::vector<Range> targets(length);
  for (const Link link : links) targets[link.source].include(link.target);
  std::vector<int> words;
  for (size_t word = 0; word < length; ++word) {
    if (targets[word].high >= 0) words.push_back(static_cast<int>(word));
  }
  std::stable_sort(words.begin(), words.end(),
                   [&](int first, int second) { return targets[first].low < targets[second].low; });

  Ranks ranks(length, kUnaligned);
  int blocks = 0;
  for (size_t next = 0; next < words.size(); ++blocks) {
    Range source{words[next], words[next]};
    int reach = targets[words[next]].high;
    while (++next < words.size() && targets[words[next]].low <= reach) {
      while (source.low > words[next]) reach = std::max(reach, targets[--source.low].high);
      while (source.high < words[next]) reach = std::max(reach, targets[++source.high].high);
    }
    std::fill(ranks.begin() + source.low, ranks.begin() + source.high + 1, blocks);
  }
  close_gaps(ranks, blocks);  // A later block can swallow an earlier one.
  return ranks;
}

void attach_unaligned_words(Ranks& ranks) {
  const auto last =
      std::find_if(ranks.rbegin(), ranks.rend(), [](int rank) { return rank != kUnaligned; });
  int following = last == ranks.rend() ? 0 : *last;
  for (auto rank = ranks.rbegin(); rank != ranks.rend(); ++rank) {
    if (*rank == kUnaligned) *rank = following;
    following = *rank;
  }
}

bool is_itg_licensed(const Ranks& ranks) {
  std::vector<Range> stack;
  for (const int rank : ranks) {
    Range top{rank, rank};
    while (!stack.empty() && (!breaks_chunk(stack.back().high, top.low) ||
                              !breaks_chunk(top.high, stack.back().low))) {
      top.include(stack.back().low);
      top.include(stack.back().high);
      stack.pop_back();
    }
    stack.push_back(top);
  }
  return stack.size() <= 1;
}

void OrderLoss::add(const Ranks& ranks, const Permutation& permutation) {
  const int highest = ranks.empty() ? 0 : *std::max_element(ranks.begin(), ranks.end());
  if (highest == 0) return;  // Every order is right.
  int previous = -1;
  for (size_t place = 0; place < ranks.size(); ++place) {
    const int rank = ranks[permutation[place]];
    chunk_breaks += breaks_chunk(previous, rank);
    previous = rank;
    for (size_t later = place + 1; later < ranks.size(); ++later) {
      discordant_pairs += rank > ranks[permutation[later]];
      ranked_pairs += rank != ranks[permutation[later]];
    }
  }
  chunk_breaks += breaks_chunk(previous, highest + 1);
  boundaries += static_cast<int64_t>(ranks.size()) + 1;
}

}  // namespace smtflow::preorder
