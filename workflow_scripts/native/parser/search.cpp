#include "parser/search.hpp"

#include <cmath>

#include "hypergraph/k_best.hpp"
#include "parser/brackets.hpp"
#include "support/tokens.hpp"

namespace smtflow::parser {
namespace {

// Adds the best symbol, and the others whose log probability reaches `threshold`.
void add_symbols(Constituent base, std::span<const float> log_probabilities, float threshold,
                 std::vector<Constituent>& constituents) {
  threshold = std::min(threshold, *std::ranges::max_element(log_probabilities));
  for (uint32_t symbol = 0; symbol < log_probabilities.size(); ++symbol) {
    if (log_probabilities[symbol] < threshold) continue;
    constituents.push_back(
        {base.start, base.end, symbol, base.is_tag, base.score + log_probabilities[symbol]});
  }
}

// Appends the likely constituents of the piece: by end, then from narrow to wide, tags first.
void add_candidates(Pass& pass, const Span& piece, const SearchSettings& settings,
                    std::vector<Constituent>& constituents) {
  const size_t offset = piece.start;
  BracketChart chart;
  chart.compute(piece.end - offset, [&](size_t start, size_t end) {
    return pass.bracket_score({piece.sentence, offset + start, offset + end});
  });
  std::vector<Span> spans;
  for (size_t end = offset + 1; end <= piece.end; ++end) {
    for (size_t start = end; start-- > offset;) {
      if (chart.posterior(start - offset, end - offset) >= settings.min_posterior) {
        spans.push_back({piece.sentence, start, end});
      }
    }
  }
  if (!spans.empty()) pass.score_chains(spans);
  size_t next = 0;
  for (auto end = static_cast<uint32_t>(offset + 1); end <= piece.end; ++end) {
    const std::span tags = pass.tag_scores(piece.sentence, end - 1);
    log_softmax(tags);
    add_symbols({end - 1, end, 0, true, 0}, tags,
                *std::ranges::max_element(tags) + std::log(settings.min_tag_ratio), constituents);
    for (; next < spans.size() && spans[next].end == end; ++next) {
      const auto start = static_cast<uint32_t>(spans[next].start);
      const std::span chains = pass.chain_scores(next);
      log_softmax(chains);
      add_symbols({start, end, 0, false, chart.score(start - offset, end - offset)}, chains,
                  std::log(settings.min_posterior / chart.posterior(start - offset, end - offset)),
                  constituents);
    }
  }
}

// The grammar of BracketChart over the candidates alone. A derivation's yield is its parse: the
// indices of its constituents in postorder.
class GraphBuilder {
 public:
  GraphBuilder(std::span<const Constituent> candidates, uint32_t length)
      : candidates_(candidates), reach_(length), sequences_(length) {
    for (const Constituent& candidate : candidates) reach_[candidate.start] = candidate.end;
    reach_[0] = length;
  }

  Hypergraph build() && {
    for (uint32_t end = 1; end <= reach_.size(); ++end) {
      items_.clear();
      add_word(end - 1);
      for (uint32_t start = end - 1; start-- > 0;) {
        if (reach_[start] >= end) add_span(start, end);
      }
    }
    return std::move(graph_);
  }

 private:
  bool next_covers(uint32_t start, uint32_t end) const {
    return next_ < candidates_.size() && candidates_[next_].start == start &&
           candidates_[next_].end == end;
  }

  void add_edge(std::initializer_list<TargetSymbol> target, float score = 0) {
    graph_.add_edge(target, score);
  }

  void add_brackets(uint32_t start, uint32_t end, NodeId content) {
    for (; next_covers(start, end); ++next_) {
      add_edge({TargetSymbol::tail(content), TargetSymbol::word(next_)}, candidates_[next_].score);
    }
  }

  void add_word(uint32_t word) {
    for (; next_covers(word, word + 1) && candidates_[next_].is_tag; ++next_) {
      add_edge({TargetSymbol::word(next_)}, candidates_[next_].score);
    }
    const NodeId tagged = graph_.end_node();
    add_edge({TargetSymbol::tail(tagged)});
    add_brackets(word, word + 1, tagged);
    items_.emplace_back(word, graph_.end_node());
    sequences_[word].push_back(items_.back().second);
  }

  void add_span(uint32_t start, uint32_t end) {
    for (const auto& [middle, item] : items_) {
      add_edge(
          {TargetSymbol::tail(sequences_[start][middle - start - 1]), TargetSymbol::tail(item)});
    }
    NodeId sequence = graph_.end_node();
    if (next_covers(start, end)) {
      add_brackets(start, end, sequence);
      items_.emplace_back(start, graph_.end_node());
      add_edge({TargetSymbol::tail(items_.back().second)});
      add_edge({TargetSymbol::tail(sequence)});
      sequence = graph_.end_node();
    }
    sequences_[start].push_back(sequence);
  }

  std::span<const Constituent> candidates_;
  uint32_t next_ = 0;
  std::vector<uint32_t> reach_;                     // The last end that a start is needed for.
  std::vector<std::vector<NodeId>> sequences_;      // By start, then by width from 1.
  std::vector<std::pair<uint32_t, NodeId>> items_;  // With their starts; they share one end.
  Hypergraph graph_;
};

}  // namespace

Parses search(Pass& pass, size_t sentence, size_t length, const SearchSettings& settings) {
  Parses parses;
  const size_t pieces = (length + settings.max_length - 1) / settings.max_length;
  for (size_t piece = 0; piece < pieces; ++piece) {
    add_candidates(pass, {sentence, length * piece / pieces, length * (piece + 1) / pieces},
                   settings, parses.constituents);
  }
  const Hypergraph graph = GraphBuilder(parses.constituents, static_cast<uint32_t>(length)).build();
  Vocabulary numerals;
  while (numerals.size() < parses.constituents.size())
    numerals.add(std::to_string(numerals.size()));
  const NBest best = k_best(graph, std::max<size_t>(settings.forest_size, 1),
                            OutputVocabulary(numerals), 0, [](EdgeId, std::span<float>) {});
  for (const std::string& yield : best.texts) {
    for_each_token(yield, [&](std::string_view numeral) {
      parses.best_first.items.push_back(*parse_number<uint32_t>(numeral));
    });
    parses.best_first.end_row();
  }
  return parses;
}

}  // namespace smtflow::parser
