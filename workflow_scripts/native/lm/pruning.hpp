// Pruning by relative entropy (Stolcke 1998), which needs only the model.
#pragma once

#include "lm/ngram_trie.hpp"

namespace smtflow::lm {

// Keeps all unigrams, and about the `kept` other n-grams whose loss would change the model most.
// If it `reestimates`, the n-grams that stay get new probabilities; see usage.hpp.
void prune_by_entropy(NgramTrie& trie, uint64_t kept, int threads, bool reestimates);

}  // namespace smtflow::lm
