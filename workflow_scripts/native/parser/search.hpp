// From the network's scores to a sentence's best parses.
#pragma once

#include "parser/model.hpp"

namespace smtflow::parser {

struct SearchSettings {
  size_t max_length;    // A longer sentence is cut into pieces, which no phrase crosses.
  size_t forest_size;   // The number of parses whose edges make the forest; 0 for no forest.
  float min_posterior;  // Of a labelled span.
  float min_tag_ratio;  // A tag's probability over that of the word's best tag.
};

// A tag over a word, or a chain of phrases over a span.
struct Constituent {
  uint32_t start, end;
  uint32_t symbol;
  bool is_tag;
  float score;
};

// Each parse lists indices of `constituents` in postorder. Its log weight is the sum of their
// scores. The root is implied.
struct Parses {
  std::vector<Constituent> constituents;
  Rows<uint32_t> best_first;
};

// Parses a sentence of the batch that `pass` last ran forward.
Parses search(Pass& pass, size_t sentence, size_t length, const SearchSettings& settings);

}  // namespace smtflow::parser
