// Word translation tables, and the lexical weights of Koehn, Och and Marcu (2003), section 4.4.
#pragma once

#include "support/corpus.hpp"
#include "support/flat_map.hpp"

namespace smtflow {

// Probabilities, not logs.
struct LexicalWeights {
  double source_given_target = 1;
  double target_given_source = 1;
};

// Relative frequencies of a corpus's links. An unaligned word counts as linked to NULL.
class LexicalTable {
 public:
  explicit LexicalTable(const AlignedCorpus& corpus);

  // w(source | target) and w(target | source). kNoWord on one side stands for NULL.
  LexicalWeights word_pair(WordId source, WordId target) const;

  // The weights of a phrase pair or rule. Links index the two spans. A kNoWord in a span is a
  // nonterminal: it adds no factor, and must have no link.
  LexicalWeights weigh(std::span<const WordId> source, std::span<const WordId> target,
                       std::span<const Link> links) const;

 private:
  struct Probabilities {
    float source_given_target = 0;
    float target_given_source = 0;
  };

  FlatMap<Probabilities> linked_;
  std::vector<Probabilities> unaligned_source_;
  std::vector<Probabilities> unaligned_target_;
};

}  // namespace smtflow
