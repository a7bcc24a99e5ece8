// The hypotheses of one search, and the n-best list that they hold.
#pragma once

#include "hypergraph/input.hpp"
#include "hypergraph/nbest.hpp"
#include "phrase/contexts.hpp"

namespace smtflow::phrase {

// One phrase added to a hypothesis.
struct Step {
  uint32_t predecessor;
  uint32_t span;
  uint32_t option;  // Within the span.
  float score;      // Of this step alone.
};

// The source words that the next phrase's orientation is measured against: the last phrase, or in
// the hierarchical model the top of a stack of merged blocks (Galley and Manning 2008, section 4).
struct Block {
  int start = 0;
  int end = 0;
  uint32_t below = 0;  // The hypothesis whose block is next in the stack; 0 is the empty one.
  uint32_t hash = 0;   // Of the whole stack.
};

struct Hypothesis {
  float score = 0;
  ContextId context = Contexts::kBegin;
  std::array<float, kOrientations> next_scores = {};  // Of its last phrase; weighted.
  int end = 0;                                        // Of its last phrase.
  bool open_to_left = false;  // Whether the word before its last phrase is untranslated,
  bool open_to_right = true;  // and the word after it.
  Block block;
  Step step = {};
};

struct Orientations {
  Orientation previous;  // Of the new phrase to what came before it.
  Orientation next;      // Of the hypothesis's last phrase to the new one.
};

inline Orientations orientations(const Hypothesis& from, const Span& span, bool hierarchical) {
  const Orientation previous = span.start == from.block.end   ? kMonotone
                               : span.end == from.block.start ? kSwap
                                                              : kDiscontinuous;
  if (!hierarchical) return {previous, previous};
  // The blocks still to come are unknown: assume that the gap up to the new phrase becomes one.
  if (span.start >= from.end) return {previous, from.open_to_right ? kMonotone : kDiscontinuous};
  return {previous, from.open_to_left ? kSwap : kDiscontinuous};
}

struct Lattice {
  // A step that lost to a better one into the same hypothesis.
  struct Arc {
    uint32_t head;
    Step step;
  };

  std::vector<Hypothesis> hypotheses;  // The empty one first, the one complete one last.
  std::vector<Arc> arcs;               // Ordered by head.
};

struct Sentence {
  Input input;
  Rows<Span> spans;  // Row i holds those that start at word i, shortest first.
  const Hints* hints = nullptr;

  size_t feature_count(const Model& model) const {
    return model.feature_count + (hints ? kHintFeatures : 0);
  }
  // The target words that are not the table's.
  std::span<const std::string_view> passed_words(const Option& option, int start) const {
    if (option.entry) return {};
    return option.offer ? option.offer->words : input.passed_through(start);
  }
  // Leaves the hashes of the option's words in `target`.
  HintValues hint_values(const Model& model, SourceSpan span, const Option& option,
                         std::vector<uint64_t>& target) const;
};

NBest nbest_of(const Lattice& lattice, const Sentence& sentence, const Model& model,
               const Contexts& contexts, ListRequest request);

}  // namespace smtflow::phrase
