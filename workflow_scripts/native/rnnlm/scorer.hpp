// Log probabilities of sentences, computed on the tree of their prefixes.
#pragma once

#include "rnnlm/network.hpp"
#include "support/corpus.hpp"

namespace smtflow::rnnlm {

// A network whose matrices are ready for scoring.
struct ScoringNetwork : Network {
  ScoringNetwork(const Network& network, Precision precision);

  Factor input_factor, recurrent_factor, class_factor;
  std::vector<Factor> word_factors;  // By class.
};

// `words` has kBoundary after each sentence, and `contexts` equally many values for each of them.
// Returns the natural log probability of each. Without `share_prefixes`, every sentence is computed
// whole.
std::vector<float> score_words(const ScoringNetwork& network, std::span<const WordId> words,
                               std::span<const uint32_t> contexts, bool share_prefixes,
                               int threads);

}  // namespace smtflow::rnnlm
