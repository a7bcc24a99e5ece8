#include "chart/search.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "hypergraph/k_best.hpp"

namespace smtflow::chart {
namespace {

constexpr Symbol kBothGaps[] = {kFirstGap, kFirstGap + 1};
constexpr Symbol kWholeSentence[] = {kSentenceBegin, kFirstGap, kSentenceEnd};

}  // namespace

ChartSearch::ChartSearch(const LanguageModels& models, const Vocabulary& target_words,
                         std::span<const Feature> columns, std::span<const float> weights,
                         const SearchSettings& settings, ListRequest request)
    : models_(models),
      target_words_(target_words),
      columns_(columns),
      settings_(settings),
      request_(request),
      output_words_(target_words) {
  if (weights.size() != feature_count()) throw std::invalid_argument("wrong number of weights");
  for (size_t column = 0; column < columns.size(); ++column) {
    weights_[columns[column]] = weights[column];
  }
  for (size_t model = 0; model < models.size(); ++model) {
    lm_weights_.push_back(weights[columns.size() + model]);
    total_lm_weight_ += lm_weights_.back();
    scale_ += std::abs(lm_weights_.back());
    lm_word_ids_.emplace_back(models.word_ids(model).begin(), models.word_ids(model).end());
  }
  for (const Feature feature : {kTargetGivenSource, kSourceGivenTarget, kLexicalTargetGivenSource,
                                kLexicalSourceGivenTarget, kTargetGivenYield}) {
    scale_ += std::abs(weights_[feature]);
  }
  beam_ = scale_ > 0 ? settings.beam * scale_ : -kImpossible;
}

void ChartSearch::start_sentence(const Hints* hints) {
  hints_ = hints;
  output_words_ = OutputVocabulary(target_words_);
  for (std::vector<WordId>& ids : lm_word_ids_) ids.resize(target_words_.size());
  kept_targets_.clear();
  rules_.clear();
  choices_.clear();
  listed_choices_ = 0;
  items_.clear();
  item_lm_states_.clear();
  item_yields_.clear();
  item_lm_totals_.clear();
  rule_pieces_.clear();
  graph_ = {};
  edge_origins_.clear();
  edge_lm_scores_.clear();
  word_rules_.clear();
}

void ChartSearch::add_rule(const Rule& rule) {
  std::array<float, 4> sums = {};  // Independent sums, which the compiler may vectorise.
  for (size_t feature = 0; feature < kRuleFeatures; ++feature) {
    sums[feature % 4] += weights_[feature] * rule.features[feature];
  }
  const float score = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  choices_.push_back(
      {score + total_lm_weight_ * rule.lm_estimate, score, static_cast<uint32_t>(rules_.size())});
  rules_.push_back(rule);
}

RuleList ChartSearch::end_rules() {
  const uint32_t first = listed_choices_;
  std::sort(choices_.begin() + first, choices_.end(), [](const Choice& a, const Choice& b) {
    return a.estimate != b.estimate ? a.estimate > b.estimate : a.rule < b.rule;
  });
  const uint32_t size = std::min<size_t>(choices_.size() - first, settings_.rule_limit);
  listed_choices_ = first + size;
  choices_.resize(listed_choices_);
  return {first, size, size == 0 ? kImpossible : choices_[first].estimate};
}

RuleList ChartSearch::single_rule(const Rule& rule) {
  add_rule(rule);
  return end_rules();
}

std::span<const Symbol> ChartSearch::keep(std::span<const Symbol> target) {
  return kept_targets_.emplace_back(target.begin(), target.end());
}

RuleList ChartSearch::admitted(RuleList rules, const Input& input, SourceSpan span,
                               std::span<const uint32_t> constraints) {
  if (constraints.empty() && !input.checks_every_rule()) return rules;
  for (uint32_t rank = 0; rank < rules.size; ++rank) {
    const Choice choice = choices_[rules.first + rank];
    Input::Words target;
    for (const Symbol symbol : rules_[choice.rule].target) {
      target.push_back(is_word(symbol) ? output_words_[symbol] : std::string_view());
    }
    if (input.admits(constraints, span, std::move(target))) choices_.push_back(choice);
  }
  return end_rules();
}

std::span<const Symbol> ChartSearch::symbols_of(std::span<const std::string_view> words) {
  std::vector<Symbol> target;
  for (const std::string_view word : words) {
    target.push_back(output_words_.add(word));
    for (size_t model = 0; model < models_.size(); ++model) {
      std::vector<WordId>& ids = lm_word_ids_[model];
      if (target.back() == ids.size()) ids.push_back(models_[model].find(word));
    }
  }
  return keep(target);
}

RuleList ChartSearch::pass_through(std::span<const std::string_view> words) {
  Rule rule{.target = symbols_of(words)};
  rule.features[kRules] = 1;
  rule.features[kWordPenalty] = -static_cast<float>(words.size());
  rule.features[kUnknownWord] = -100;
  return single_rule(rule);
}

RuleList ChartSearch::glue(uint32_t arity) {
  Rule rule{.target = std::span(kBothGaps).first(arity)};
  rule.features[kRules] = rule.features[kGlue] = 1;
  return single_rule(rule);
}

Cell ChartSearch::fill(std::span<const Cube> cubes, Range span, float rival, uint32_t effort) {
  span_ = span;
  for (const Cube& cube : request_.has_links&& span.size() == 1 ? cubes : cubes.first(0)) {
    if (cube.arity == 0) word_rules_.emplace_back(span.begin, cube.rules);
  }
  return prune_cubes(cubes, rival, std::min(settings_.pop_limit * effort, 0xFFFFu), false);
}

Cell ChartSearch::sentence_begin() {
  const Cube cube{single_rule({.target = std::span(kWholeSentence).first(1)})};
  return fill({&cube, 1}, {});
}

NBest ChartSearch::finish(const Cell& cell, bool begun) {
  const Cube cube{single_rule({.target = std::span(kWholeSentence).subspan(begun)}), 1, {&cell}};
  prune_cubes({&cube, 1}, kImpossible, cell.size, true);
  const auto features = [&](EdgeId edge, std::span<float> row) {
    const Choice& choice = choices_[edge_origins_[edge].choice];
    if (hints_) std::ranges::copy(hint_values(choice), row.end() - kHintFeatures);
    Features values = rules_[choice.rule].features;
    values[kParse] = edge_origins_[edge].parse_score;
    for (size_t column = 0; column < columns_.size(); ++column) {
      row[column] = values[columns_[column]];
    }
    std::copy_n(edge_lm_scores_.begin() + edge * models_.size(), models_.size(),
                row.begin() + columns_.size());
  };
  const EdgeLinks links = [&](EdgeId edge, std::vector<RuleLink>& found) {
    find_links(edge, found);
  };
  return k_best(graph_, request_.size, output_words_, feature_count(), features,
                request_.has_links ? links : EdgeLinks());
}

// The candidate's score without the n-grams that cross the borders of its gaps. Candidates wait in
// the heap with this, so that only those that are popped cost language model queries.
float ChartSearch::estimate(const Cube& cube, const Candidate& candidate) const {
  float total = choices_[cube.rules.first + candidate.ranks[0]].estimate;
  for (uint32_t gap = 0; gap < cube.arity; ++gap) {
    total += items_[cube.tails[gap]->first + candidate.ranks[gap + 1]].score;
  }
  return total + weights_[kParse] * cube.parse_score;
}

Cell ChartSearch::prune_cubes(std::span<const Cube> cubes, float rival, uint32_t pop_limit,
                              bool is_goal) {
  const float beam = is_goal ? -kImpossible : beam_;
  float threshold = rival - beam;
  heap_.clear();
  for (uint32_t index = 0; index < cubes.size(); ++index) {
    const Cube& cube = cubes[index];
    float corner = cube.rules.best + weights_[kParse] * cube.parse_score;
    for (uint32_t gap = 0; gap < cube.arity; ++gap) corner += cube.tails[gap]->best;
    if (corner > threshold) heap_.push_back({corner, index});
  }
  if (heap_.empty()) return {};

  derivations_.clear();
  texts_.clear();
  text_lm_totals_.clear();
  text_lm_states_.clear();
  derivation_lm_scores_.clear();
  groups_.clear();
  group_of_state_.clear();
  if (settings_.sweeps && !is_goal) return commit(cubes, sweep(cubes, threshold, pop_limit));
  std::make_heap(heap_.begin(), heap_.end());
  while (!heap_.empty() && derivations_.size() < pop_limit && heap_[0].priority >= threshold) {
    std::pop_heap(heap_.begin(), heap_.end());
    const Candidate candidate = heap_.back();
    heap_.pop_back();
    const float score = evaluate(cubes[candidate.cube], candidate, is_goal);
    threshold = std::max(threshold, score - beam);
    push_successors(cubes[candidate.cube], candidate, threshold);
  }
  return commit(cubes, threshold);
}

// Scores the candidate in full, and files it under its language model states.
float ChartSearch::evaluate(const Cube& cube, const Candidate& candidate, bool is_goal) {
  const Choice& choice = choices_[cube.rules.first + candidate.ranks[0]];
  for (size_t model = 0; model < models_.size(); ++model) {
    lm::Fragment& text = text_lm_states_.emplace_back();
    derivation_lm_scores_.push_back(
        compose(model, cube, candidate, rules_[choice.rule].target, text));
  }
  const auto text = static_cast<uint32_t>(texts_.size());
  text_lm_totals_.resize(text_lm_states_.size());
  texts_.push_back({{}, group_of(text, is_goal)});
  return file(cube, candidate, text);
}

uint32_t ChartSearch::group_of(uint32_t text, bool is_goal) {
  uint64_t state = 0;
  for (size_t model = 0; model < models_.size(); ++model) {
    state = hash_combine(state, text_lm_states_[text * models_.size() + model].hash());
  }
  const auto [group, is_new] =
      group_of_state_.insert(is_goal ? 0 : state >> 1, static_cast<uint32_t>(groups_.size()));
  if (is_new) groups_.push_back({kImpossible, static_cast<uint32_t>(derivations_.size()), kNone});
  return group;
}

// Adds the derivation, whose language model scores are there already, to its text's group.
float ChartSearch::file(const Cube& cube, const Candidate& candidate, uint32_t text) {
  const auto index = static_cast<uint32_t>(derivations_.size());
  float edge_score =
      choices_[cube.rules.first + candidate.ranks[0]].score + weights_[kParse] * cube.parse_score;
  for (size_t model = 0; model < models_.size(); ++model) {
    edge_score += lm_weights_[model] * derivation_lm_scores_[index * models_.size() + model];
  }
  float score = edge_score;
  for (uint32_t gap = 0; gap < cube.arity; ++gap) {
    score += items_[cube.tails[gap]->first + candidate.ranks[gap + 1]].score;
  }
  Group& group = groups_[texts_[text].group];
  Derivation& derivation = derivations_.emplace_back();
  derivation.candidate = candidate;
  derivation.edge_score = edge_score;
  derivation.next_in_group = std::exchange(group.last, index);
  derivation.text = text;
  group.best = score > group.score ? index : group.best;
  group.score = std::max(group.score, score);
  return score;
}

// What one model adds, in natural log, when the candidate's items fill the target side.
float ChartSearch::compose(size_t model, const Cube& cube, const Candidate& candidate,
                           std::span<const Symbol> target, lm::Fragment& text) const {
  const lm::LanguageModel& language_model = models_[model];
  const WordId* word_ids = lm_word_ids_[model].data();
  float total = 0;
  for (const Symbol symbol : target) {
    if (is_gap(symbol)) {
      const uint32_t gap = symbol - kFirstGap;
      const size_t item = cube.tails[gap]->first + candidate.ranks[gap + 1];
      total += language_model.append(text, item_lm_states_[item * models_.size() + model]);
    } else if (symbol == kSentenceBegin) {
      text = language_model.begin_fragment();
    } else {
      total += language_model.append(text, is_word(symbol) ? word_ids[symbol] : lm::kSentenceEnd);
    }
  }
  return total * lm::kLn10;
}

// A rank advances only while all later ranks are zero, so each point has one predecessor and no
// set of visited points is needed.
void ChartSearch::push_successors(const Cube& cube, const Candidate& candidate, float threshold) {
  for (uint32_t axis = cube.arity + 1; axis-- > 0;) {
    Candidate next = candidate;
    if (++next.ranks[axis] < (axis == 0 ? cube.rules.size : cube.tails[axis - 1]->size)) {
      next.priority = estimate(cube, next);
      if (next.priority >= threshold) {
        heap_.push_back(next);
        std::push_heap(heap_.begin(), heap_.end());
      }
    }
    if (candidate.ranks[axis] != 0) break;
  }
}

// Turns the groups that reach the threshold into items, and into nodes of the hypergraph.
Cell ChartSearch::commit(std::span<const Cube> cubes, float threshold) {
  std::erase_if(groups_, [&](const Group& group) { return group.score < threshold; });
  if (groups_.empty()) return {};
  std::sort(groups_.begin(), groups_.end(), [](const Group& a, const Group& b) {
    return a.score != b.score ? a.score > b.score : a.best < b.best;
  });
  const Cell cell{static_cast<uint32_t>(items_.size()), static_cast<uint32_t>(groups_.size()),
                  groups_[0].score};
  for (const Group& group : groups_) {
    add_edge(cubes[derivations_[group.best].candidate.cube], group.best);
    for (uint32_t other = group.last; request_.size > 1 && other != kNone;
         other = derivations_[other].next_in_group) {
      if (other != group.best) add_edge(cubes[derivations_[other].candidate.cube], other);
    }
    items_.push_back({group.score, graph_.end_node()});
    const uint32_t text = derivations_[group.best].text;
    for (size_t model = 0; model < models_.size(); ++model) {
      item_lm_states_.push_back(text_lm_states_[text * models_.size() + model]);
      item_lm_totals_.push_back(text_lm_totals_[text * models_.size() + model]);
    }
    item_yields_.push_back(texts_[text].yield);
  }
  return cell;
}

void ChartSearch::add_edge(const Cube& cube, uint32_t derivation) {
  const auto& ranks = derivations_[derivation].candidate.ranks;
  const uint32_t rule = choices_[cube.rules.first + ranks[0]].rule;
  edge_target_.clear();
  for (const Symbol symbol : rules_[rule].target) {
    if (is_word(symbol)) {
      edge_target_.push_back(TargetSymbol::word(symbol));
    } else if (is_gap(symbol)) {
      const uint32_t gap = symbol - kFirstGap;
      const Item& item = items_[cube.tails[gap]->first + ranks[gap + 1]];
      edge_target_.push_back(TargetSymbol::tail(item.node));
    }
  }
  graph_.add_edge(edge_target_, derivations_[derivation].edge_score);
  edge_origins_.push_back({cube.rules.first + ranks[0], cube.parse_score, span_});
  for (size_t model = 0; model < models_.size(); ++model) {
    edge_lm_scores_.push_back(derivation_lm_scores_[derivation * models_.size() + model]);
  }
}

}  // namespace smtflow::chart
