#include "hiero/decoder.hpp"

#include "support/tokens.hpp"

namespace smtflow::hiero {
namespace {

using chart::Cell;
using chart::Cube;
using chart::RuleList;

// There is only one glue cell for each word, and its items decide the result, so it gets this many
// times the pop limit.
constexpr uint32_t kGlueEffort = 4;

// Matches rules against one sentence at a time.
class Parser {
 public:
  Parser(chart::ChartSearch search, const Limits& limits, uint32_t max_span)
      : search_(std::move(search)), limits_(limits), max_span_(max_span) {}

  NBest translate(const Grammar& grammar, const Input& input, std::span<const WordId> words,
                  const Hints* hints) {
    search_.start_sentence(hints);
    if (words.empty()) return NBest::of_empty_sentence(search_.feature_count());
    grammar_ = &grammar;
    input_ = &input;
    words_ = words;
    glue_ = search_.glue(2);
    ranked_.clear();
    const auto length = static_cast<uint32_t>(words.size());
    spans_.resize(std::max(spans_.size(), size_t{length} * max_span_));
    for (size_t span = 0; span < size_t{length} * max_span_; ++span) spans_[span].clear();
    for (uint32_t start = 0; start < length; ++start) match_word({}, start, start, {});

    std::vector<Cell> prefixes = {search_.sentence_begin()};
    for (uint32_t end = 1; end <= length; ++end) {
      for (uint32_t start = first_start(end); hints && start < end; ++start)
        add_offers({start, end});
      if (at(end - 1, end).cubes.empty()) {
        at(end - 1, end).cubes.push_back({search_.pass_through(input.passed_through(end - 1))});
      }
      for (uint32_t start = end; start-- > first_start(end);) fill(start, end);
      prefixes.push_back(glue(prefixes, end));
    }
    return search_.finish(prefixes.back(), true);
  }

 private:
  struct SpanState {
    std::vector<Cube> cubes;
    // Matches that cover the span but for a gap before it, whose tail is still missing.
    std::vector<Cube> open_cubes;
    Cell cell;
    float cover = chart::kImpossible;  // The best sum over cells that tile the span.

    void clear() {
      cubes.clear();
      open_cubes.clear();
      cell = {};
    }
  };

  using Gaps = std::array<const Cell*, 2>;

  SpanState& at(uint32_t start, uint32_t end) {
    return spans_[size_t{start} * max_span_ + (end - start - 1)];
  }
  uint32_t first_start(uint32_t end) const { return end - std::min(end, max_span_); }
  uint32_t last_end(uint32_t start) const {
    return std::min<size_t>(words_.size(), start + max_span_);
  }

  // Extends the pattern that covers [start, position) by the word at `position`.
  void match_word(const Pattern& prefix, uint32_t start, uint32_t position, Gaps gaps) {
    if (words_[position] == kUnknownWord) return;
    const Pattern pattern = prefix.with_word(words_[position]);
    const std::optional<Grammar::PatternRules> rules = grammar_->find(pattern);
    if (!rules) return;
    const uint32_t end = position + 1;
    const size_t earlier = constraints_.size();
    input_->find_constraints(position, end, constraints_);
    add_matches(pattern, *rules, start, end, gaps);
    extend(pattern, start, end, gaps);
    constraints_.resize(earlier);
  }

  void extend(const Pattern& pattern, uint32_t start, uint32_t end, Gaps gaps) {
    if (pattern.symbols < limits_.max_symbols && end < last_end(start)) {
      match_word(pattern, start, end, gaps);
    }
    if (pattern.symbols + 2 > limits_.max_symbols || pattern.gaps == limits_.max_gaps) return;
    for (uint32_t next = end + 1; next < last_end(start); ++next) {
      gaps[pattern.gaps] = &at(end, next).cell;
      match_word(pattern.with_gap(), start, next, gaps);
    }
  }

  RuleList rank(const Pattern& pattern, const Grammar::PatternRules& rules, uint32_t variant) {
    const auto [list, is_new] = ranked_.insert(hash_combine(pattern.hash, variant) >> 1);
    if (is_new) {
      for (const GrammarRule& rule : rules.rules(variant)) search_.add_rule(rules.expand(rule));
      list = search_.end_rules();
    }
    return list;
  }

  void add_matches(const Pattern& pattern, const Grammar::PatternRules& rules, uint32_t start,
                   uint32_t end, const Gaps& gaps) {
    for (uint32_t variant = 0; variant < kVariants; ++variant) {
      const bool before = variant & kGapBefore, after = variant & kGapAfter;
      const uint32_t last = after ? last_end(start) : end;
      if (rules.rules(variant).empty() || (before && start == 0) || end + after > last) continue;
      const RuleList admitted =
          search_.admitted(rank(pattern, rules, variant), *input_, {start, end}, constraints_);
      Cube cube{search_.rewarded(admitted, {start, end}), before + pattern.gaps + after};
      if (cube.rules.size == 0) continue;
      std::copy_n(gaps.begin(), pattern.gaps, cube.tails.begin() + before);
      for (uint32_t outer_end = end + after; outer_end <= last; ++outer_end) {
        if (after) cube.tails[cube.arity - 1] = &at(end, outer_end).cell;
        SpanState& span = at(start, outer_end);
        (before ? span.open_cubes : span.cubes).push_back(cube);
      }
    }
  }

  void add_offers(SourceSpan span) {
    std::vector<Cube>& cubes = at(span.start, span.end).cubes;
    std::vector<uint32_t> constraints;
    input_->find_constraints(span.start, span.end, constraints);
    const RuleList rules =
        search_.admitted(search_.offered(span, cubes), *input_, span, constraints);
    if (rules.size > 0) cubes.push_back({rules});
  }

  // A span's cell is worth keeping only if it comes near to what glue makes of narrower cells.
  void fill(uint32_t start, uint32_t end) {
    SpanState& span = at(start, end);
    float rival = chart::kImpossible;
    for (uint32_t middle = start + 1; middle < end; ++middle) {
      rival = std::max(rival, at(start, middle).cell.best + at(middle, end).cover + glue_.best);
    }
    cubes_.assign(span.cubes.begin(), span.cubes.end());
    const float threshold = rival - search_.beam();
    for (uint32_t middle = start + 1; middle < end; ++middle) {
      const Cell& gap = at(start, middle).cell;
      if (gap.size == 0) continue;
      for (const Cube& cube : at(middle, end).open_cubes) {
        const float rest = cube.rules.best + (cube.arity == 2 ? cube.tails[1]->best : 0);
        if (gap.best + rest > threshold) cubes_.emplace_back(cube).tails[0] = &gap;
      }
    }
    if (!input_->structure().empty()) keep_structure({start, end});
    span.cell = search_.fill(cubes_, {start, end}, rival);
    span.cover = std::max(rival, span.cell.best);
  }

  // Drops the cubes that could tear a zone. Brackets are glued to what they hold instead, so that
  // other rules can move them as a whole.
  void keep_structure(SourceSpan span) {
    const Structure& structure = input_->structure();
    std::erase_if(cubes_, [&](const Cube& cube) {
      std::array<SourceSpan, 2> gaps;
      for (uint32_t gap = 0; gap < cube.arity; ++gap) gaps[gap] = span_of(cube.tails[gap], span);
      return !structure.allows_rule(span, std::span(gaps).first(cube.arity));
    });
    if (span.end - span.start < 2) return;
    const auto add_glue = [&](uint32_t middle) {
      cubes_.push_back({glue_, 2, {&at(span.start, middle).cell, &at(middle, span.end).cell}});
    };
    if (structure.is_frame(span)) add_glue(span.start + 1);
    if (structure.is_open_frame(span)) add_glue(span.end - 1);
  }

  SourceSpan span_of(const Cell* cell, SourceSpan within) {
    uint32_t start = within.start;
    while (start + 1 < within.end && cell >= &at(start + 1, start + 2).cell) ++start;
    uint32_t end = start + 1;
    while (cell != &at(start, end).cell) ++end;
    return {start, end};
  }

  Cell glue(std::span<const Cell> prefixes, uint32_t end) {
    cubes_.clear();
    for (uint32_t start = first_start(end); start < end; ++start) {
      cubes_.push_back({glue_, 2, {&prefixes[start], &at(start, end).cell}});
    }
    return search_.fill(cubes_, {0, end}, chart::kImpossible, kGlueEffort);
  }

  chart::ChartSearch search_;
  Limits limits_;
  uint32_t max_span_;
  const Grammar* grammar_ = nullptr;
  const Input* input_ = nullptr;
  std::span<const WordId> words_;
  std::vector<uint32_t> constraints_;  // The positions of those of the pattern being matched.
  RuleList glue_;
  FlatMap<RuleList> ranked_;
  std::vector<SpanState> spans_;
  std::vector<Cube> cubes_;
};

}  // namespace

Decoder::Decoder(const Path& model, std::span<const features::FeatureFunction* const> functions,
                 const GrammarSettings& grammar_settings,
                 const chart::SearchSettings& search_settings, size_t batch_words,
                 std::optional<Workspace> workspace)
    : corpus_(model),
      models_(functions, corpus_.target_words),
      grammar_settings_(grammar_settings),
      search_settings_(search_settings),
      batch_words_(batch_words),
      workspace_(std::move(workspace)) {
  if (workspace_) workspace_->reserve(corpus_.source_words.bytes() + corpus_.target_words.bytes());
}

WordId Decoder::find(std::string_view word) const {
  return std::min(corpus_.source_words.find(word), kUnknownWord);
}

std::shared_ptr<const Grammar> Decoder::grammar_for(size_t batch, std::vector<WordId> input,
                                                    int threads) {
  const auto place = [&] { return workspace_ ? std::min(batch, cache_.size()) : 0; };
  std::unique_lock lock(cache_mutex_);
  if (place() < cache_.size() && input == cache_[place()].input) return cache_[place()].grammar;
  cache_.resize(place());
  lock.unlock();  // A server's other threads go on with grammars of their own.
  auto grammar = std::make_shared<Grammar>(corpus_, models_, grammar_settings_, input, threads,
                                           workspace_.value_or(Workspace::unlimited()));
  lock.lock();
  cache_.resize(place());
  cache_.push_back({std::move(input), grammar});
  return grammar;
}

std::vector<NBest> Decoder::decode(std::span<const std::string> sentences,
                                   std::span<const float> weights, ListRequest request, int threads,
                                   HintsBySentence hints) {
  require_hints_for_all(hints, sentences.size());
  std::vector<std::optional<Parser>> parsers(threads);
  std::vector<NBest> lists;
  for (size_t batch = 0; !sentences.empty(); ++batch) {
    Rows<WordId> input;
    while (input.size() < sentences.size() && input.items.size() < batch_words_) {
      for_each_token(sentences[input.size()], [&](std::string_view word) {
        input.items.push_back(find(source_word(word)));
      });
      input.items.push_back(kNoWord);
      input.end_row();
    }
    const std::shared_ptr<const Grammar> grammar = grammar_for(batch, input.items, threads);
    const auto translate = [&](size_t index, int worker) {
      if (!parsers[worker]) {
        parsers[worker].emplace(
            chart::ChartSearch(models_, corpus_.target_words, kColumns, weights, search_settings_,
                               hints.empty() ? request : Hints::widened(request)),
            corpus_.limits, grammar_settings_.max_span);
      }
      const Input tokens(split_tokens(sentences[index]));
      const Hints* own = hints.empty() ? nullptr : hints[lists.size() + index];
      NBest list =
          parsers[worker]->translate(*grammar, tokens, input[index].first(tokens.size()), own);
      return own ? own->rerank(std::move(list), request.size) : list;
    };
    std::ranges::move(decode_batch(sentences.first(input.size()), threads, translate),
                      std::back_inserter(lists));
    sentences = sentences.subspan(input.size());
  }
  return lists;
}

std::vector<Decoder::ListedRule> Decoder::rules(std::span<const std::string> source) const {
  uint32_t variant = 0;
  if (!source.empty() && source.front().empty()) {
    variant |= kGapBefore;
    source = source.subspan(1);
  }
  if (!source.empty() && source.back().empty()) {
    variant |= kGapAfter;
    source = source.first(source.size() - 1);
  }
  Pattern pattern;
  std::vector<WordId> input;
  for (const std::string& word : source) {
    input.push_back(find(word));
    pattern = word.empty() ? pattern.with_gap() : pattern.with_word(input.back());
  }
  input.push_back(kNoWord);
  const Grammar grammar(corpus_, models_, grammar_settings_, input, 1);
  const std::optional<Grammar::PatternRules> found = grammar.find(pattern);
  if (!found) return {};

  std::vector<ListedRule> listed;
  for (const GrammarRule& stored : found->rules(variant)) {
    const chart::Rule rule = found->expand(stored);
    ListedRule& entry = listed.emplace_back();
    for (const chart::Symbol symbol : rule.target) {
      if (chart::is_gap(symbol)) {
        entry.target.emplace_back("", symbol - chart::kFirstGap);
      } else {
        entry.target.emplace_back(corpus_.target_words[symbol], -1);
      }
    }
    for (const chart::Feature feature : kColumns) entry.features.push_back(rule.features[feature]);
  }
  return listed;
}

}  // namespace smtflow::hiero
