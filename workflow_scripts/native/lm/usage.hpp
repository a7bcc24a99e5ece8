// Giving the lower orders of a model what pruning takes from the higher ones.
//
// Kneser-Ney's lower orders describe only what the higher ones leave over, so they are poor models
// on their own, and plain pruning harms such a model badly (Chelba et al. 2010). Revised Kneser
// pruning (Siivola, Hirsimäki and Virpioja 2007) adds a pruned n-gram's count to its suffix's. A
// stored model has no counts. These stand in for them: how often the model, writing text of its
// own, would draw a word from each n-gram and not from a lower order.
#pragma once

#include "lm/ngram_trie.hpp"

namespace smtflow::lm {

class Usage {
 public:
  // The trie must hold plain probabilities and backoff weights.
  Usage(const NgramTrie& trie, int threads);

  // Sets each probability as if the n-grams marked in `dropped` were gone. With no marks at all, it
  // sets those of each order as if all higher orders were gone. Returns how often each context is
  // then used.
  std::vector<Column<float>> reestimate(NgramTrie& trie,
                                        const std::vector<Column<uint8_t>>& dropped,
                                        int threads) const;

 private:
  std::vector<Column<float>> draws_;   // By level, of each n-gram.
  std::vector<Column<float>> visits_;  // The same, as a context.
};

}  // namespace smtflow::lm
