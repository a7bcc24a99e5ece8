// Log probabilities of sentences, computed on the tree of their prefixes.
#pragma once

#include "rnnlm/network.hpp"
#include "support/corpus.hpp"

namespace smtflow::rnnlm {

// Each sentence ends in kBoundary. Returns the natural log probability of each of their items.
// Without `share_prefixes`, every sentence is computed whole.
std::vector<float> score_words(const Network& network, const Rows<WordId>& sentences,
                               bool share_prefixes, int threads);

}  // namespace smtflow::rnnlm
