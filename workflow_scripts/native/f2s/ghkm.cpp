#include "f2s/ghkm.hpp"

namespace smtflow::f2s {
namespace {

// Nodes outside the frontier set add nothing to a rule's size, so their chains need a limit.
constexpr uint32_t kMaxUnaryEdges = 8;

chart::Span span_of(const Forest::Node& node) {
  return {static_cast<uint8_t>(node.start), static_cast<uint8_t>(node.end)};
}

}  // namespace

std::span<const Extraction> GhkmExtractor::extract(const Forest& tree,
                                                   const chart::AlignedSentence& links) {
  target_spans_.clear();
  fragments_.items.clear();
  fragments_.offsets.resize(1);
  extractions_.clear();
  for (uint32_t node = 0; node < tree.nodes.size(); ++node) {
    target_spans_.push_back(links.translation(span_of(tree.nodes[node])));
    expand(tree, node);
  }
  for (uint32_t node = 0; node < tree.nodes.size(); ++node) {
    if (target_spans_[node]) {
      add_rules(tree, node, *target_spans_[node]);
    } else if (tree.edges_of(node)[0].left == Forest::kNoNode &&
               !links.is_aligned(tree.nodes[node].start)) {
      add_rules(tree, node, {});
    }
  }
  add_phrases(tree, links);
  return extractions_;
}

// Lists the node's fragments. One holds a minimal rule for each frontier node that it expands.
void GhkmExtractor::expand(const Forest& tree, uint32_t node) {
  const Forest::Edge& edge = tree.edges_of(node)[0];
  const uint64_t label = tree.nodes[node].label_hash;
  const uint32_t own_rules = target_spans_[node].has_value();
  std::vector<Fragment>& all = fragments_.items;
  const auto keep = [&](Fragment fragment) {
    fragment.minimal_rules += own_rules;
    if (fragment.minimal_rules <= limits_.compose && fragment.unary_edges <= kMaxUnaryEdges &&
        fragment.words() <= static_cast<int>(limits_.max_words)) {
      all.push_back(fragment);
    }
  };
  const std::vector<uint64_t>& first = fragments_.offsets;
  if (edge.left == Forest::kNoNode) {
    keep(Fragment::preterminal(label, tree.word_hashes[tree.nodes[node].start]));
  } else {
    for (size_t left = first[edge.left]; left < first[edge.left + 1]; ++left) {
      if (edge.right == Forest::kNoNode) {
        keep(Fragment::unary(label, all[left]));
        continue;
      }
      for (size_t right = first[edge.right]; right < first[edge.right + 1]; ++right) {
        if (all[left].minimal_rules + all[right].minimal_rules + own_rules <= limits_.compose &&
            Fragment::fit(all[left], all[right], limits_.max_gaps)) {
          keep(Fragment::binary(label, all[left], all[right]));
        }
      }
    }
  }
  if (target_spans_[node]) all.push_back(Fragment::gap(label, node));
  fragments_.end_row();
}

void GhkmExtractor::add_rules(const Forest& tree, uint32_t node, chart::Span target_span) {
  for (const Fragment& fragment : fragments_[node]) {
    if (fragment.gap_count == 1 && fragment.gaps[0] == node) continue;
    chart::RuleSide source{span_of(tree.nodes[node]), fragment.gap_count};
    chart::RuleSide target{target_span, fragment.gap_count};
    for (uint32_t gap = 0; gap < fragment.gap_count; ++gap) {
      source.gaps[gap] = span_of(tree.nodes[fragment.gaps[gap]]);
      target.gaps[gap] = *target_spans_[fragment.gaps[gap]];
    }
    const bool is_phrase = fragment.gap_count == 0 && fragment.symbols <= limits_.phrase_length;
    add({fragment.yield, &fragment, node, fragment.is_canonical() && !is_phrase, source, target});
  }
}

void GhkmExtractor::add_phrases(const Forest& tree, const chart::AlignedSentence& links) {
  const auto length = static_cast<uint32_t>(tree.words.size());
  for (uint32_t start = 0; start < length; ++start) {
    Yield yield;
    for (uint32_t end = start + 1; end <= std::min(length, start + limits_.phrase_length); ++end) {
      yield = yield + Yield::of(tree.word_hashes[end - 1]);
      const chart::Span source{static_cast<uint8_t>(start), static_cast<uint8_t>(end)};
      const std::optional<chart::Span> target = links.translation(source);
      if (target || (source.width() == 1 && !links.is_aligned(start))) {
        add({yield, nullptr, Forest::kNoNode, true, {source}, {target.value_or(chart::Span())}});
      }
    }
  }
}

void GhkmExtractor::add(const Extraction& extraction) {
  if (extraction.target.words() <= static_cast<int>(limits_.max_words)) {
    extractions_.push_back(extraction);
  }
}

}  // namespace smtflow::f2s
