// Confusion networks (Rosti et al. 2008): hypotheses aligned word by word to a skeleton, so that a
// new one can take each word from another.
#pragma once

#include <span>
#include <string_view>

#include "hypergraph/nbest.hpp"
#include "support/flat_map.hpp"
#include "support/vocabulary.hpp"

namespace smtflow::combine {

struct Vote {
  std::string_view text;
  uint32_t system;
  float posterior;  // Within its system.
};

// One sentence's networks: one for each system, with that system's first text as the skeleton.
//
// A path's features are, for each system, the posteriors of its arcs; for each system, whether it
// gave the skeleton; the posteriors of its n-grams of each order; the number of its n-grams from 2
// up that no text has; and its length.
class ConfusionNetworks {
 public:
  static constexpr size_t kOrders = 4;
  static size_t feature_count(size_t systems) { return 2 * systems + 2 * kOrders; }

  // All votes count for the n-grams, and the first `aligned` of each system for the arcs.
  ConfusionNetworks(std::span<const Vote> votes, size_t systems, size_t aligned);

  // No path has a word less often than every text, or more often than any. That keeps what the
  // decoders were made to keep.
  NBest best(std::span<const float> weights, size_t size) const;

 private:
  using Words = std::vector<int32_t>;
  static constexpr int32_t kNothing = -1;

  struct Arc {
    int32_t word;
    std::vector<float> votes;  // By system.
  };
  using Column = std::vector<Arc>;
  using Network = std::vector<Column>;
  struct Path;

  void count(const Words& text, float posterior);
  void add(Network& network, const Words& text, size_t system, float posterior,
           std::vector<float>& total) const;
  float mismatch(const Column& column, int32_t word) const;
  void search(size_t skeleton, std::span<const float> weights, size_t beam,
              std::vector<Path>& complete) const;
  void rate(std::span<const int32_t> text, std::span<float> features) const;
  bool is_admitted(const Words& text) const;

  size_t systems_;
  Vocabulary words_;
  std::vector<Network> networks_;
  std::vector<Words> skeletons_;
  FlatMap<float> ngrams_;
  std::vector<std::pair<int, int>> bounds_;  // The least and the most of each word in a text.
};

}  // namespace smtflow::combine
