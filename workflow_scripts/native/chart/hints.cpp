// A translation memory's offers and rewards, as rules of the chart.
#include "chart/search.hpp"

namespace smtflow::chart {

HintValues ChartSearch::hint_values(const Choice& choice) {
  hinted_target_.clear();
  if (choice.hinted.end == 0) return {};
  for (const Symbol symbol : rules_[choice.rule].target) {
    hinted_target_.push_back(is_word(symbol) ? hash_text(output_words_[symbol]) : Hints::kGap);
  }
  return hints_->values(choice.hinted, hinted_target_, choice.is_offer);
}

RuleList ChartSearch::rewarded(RuleList rules, SourceSpan span) {
  if (!hints_) return rules;
  for (uint32_t rank = 0; rank < rules.size; ++rank) {
    Choice choice = choices_[rules.first + rank];
    choice.hinted = span;
    const float reward = hints_->score(hint_values(choice));
    choice.estimate += reward;
    choice.score += reward;
    choices_.push_back(choice);
  }
  return end_rules();
}

RuleList ChartSearch::offered(SourceSpan span, std::span<const Cube> cubes) {
  if (!hints_) return {};
  for (const Hints::Offer& offer : hints_->offers(span)) {
    const auto target = symbols_of(offer.words);
    const auto has_it = [&](const Cube& cube) {
      const auto choices = std::span(choices_).subspan(cube.rules.first, cube.rules.size);
      return cube.arity == 0 && std::ranges::any_of(choices, [&](const Choice& choice) {
               return std::ranges::equal(rules_[choice.rule].target, target);
             });
    };
    if (std::ranges::any_of(cubes, has_it)) continue;
    const auto [inverse, lexical_inverse, direct, lexical_direct] = offer.scores;
    const StoredRule stored{direct, inverse, lexical_direct, lexical_inverse, 0, 0, 0, 0};
    // The models' own estimate knows only the grammar's words. A low one would bar the rule.
    add_rule(make_rule(stored, target, -3.0f * target.size()));
    choices_.back().is_offer = true;
  }
  return rewarded(end_rules(), span);
}

}  // namespace smtflow::chart
