// The rules of one parsed sentence pair: minimal (Galley et al. 2004) and composed (Galley et al.
// 2006), and the phrase pairs that ignore the tree (Liu, Liu and Lin 2006).
#pragma once

#include "chart/aligned_sentence.hpp"
#include "f2s/forest.hpp"
#include "f2s/fragment.hpp"

namespace smtflow::f2s {

struct GhkmLimits {
  uint32_t compose;  // Minimal rules in a rule.
  uint32_t max_gaps;
  uint32_t max_words;      // On either side.
  uint32_t attach;         // Unaligned target words at either end.
  uint32_t phrase_length;  // Source words in a phrase pair.
};

// A source side in its sentence, with the tightest target side that goes with it.
struct Extraction {
  Yield yield;
  const Fragment* fragment;  // Null for a phrase pair.
  uint32_t root;             // The fragment's.
  // Of the extractions with one yield in one place, only one is counted for that yield.
  bool counts_for_yield;
  chart::RuleSide source;
  chart::RuleSide target;  // Empty for an unaligned word.
};

class GhkmExtractor {
 public:
  explicit GhkmExtractor(const GhkmLimits& limits) : limits_(limits) {}

  // The result lasts until the next call. Every node of `tree` has one edge.
  std::span<const Extraction> extract(const Forest& tree, const chart::AlignedSentence& links);

  // Calls visit(target side) for each way to attach unaligned words at the ends.
  template <class Visit>
  void for_each_target(const Extraction& extraction, const chart::AlignedSentence& links,
                       Visit visit) const {
    chart::RuleSide target = extraction.target;
    const int attach = target.span.width() == 0 ? 0 : static_cast<int>(limits_.attach);
    links.for_each_attachment(extraction.target.span, attach, [&](chart::Span span) {
      target.span = span;
      if (target.words() <= static_cast<int>(limits_.max_words)) visit(target);
    });
  }

 private:
  void expand(const Forest& tree, uint32_t node);
  void add_rules(const Forest& tree, uint32_t node, chart::Span target);
  void add_phrases(const Forest& tree, const chart::AlignedSentence& links);
  void add(const Extraction& extraction);

  GhkmLimits limits_;
  std::vector<std::optional<chart::Span>> target_spans_;  // Of the frontier nodes.
  Rows<Fragment> fragments_;  // By root. A frontier node's own gap is among them.
  std::vector<Extraction> extractions_;
};

}  // namespace smtflow::f2s
