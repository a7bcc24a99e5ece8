// Synchronous rules, as Hiero and the tree decoder both store and apply them.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "hypergraph/dense_features.hpp"
#include "support/vocabulary.hpp"

namespace smtflow::chart {

inline constexpr uint32_t kMaxGaps = 4;

// An item of a rule's target side: a WordId, a sentence boundary, or a gap. Gaps are numbered in
// source order.
using Symbol = uint32_t;
inline constexpr Symbol kSentenceBegin = 0xFFFFFFE0;
inline constexpr Symbol kSentenceEnd = kSentenceBegin + 1;
inline constexpr Symbol kFirstGap = kSentenceBegin + 2;

constexpr bool is_word(Symbol symbol) {
  return symbol < kSentenceBegin;
}
constexpr bool is_gap(Symbol symbol) {
  return symbol >= kFirstGap;
}

using features::Feature;
using features::kRuleFeatures;
using enum features::Feature;
using Features = std::array<float, kRuleFeatures>;

// A rule in a grammar. Its layout is part of the tree rule format. Logs are natural.
struct StoredRule {
  float target_given_source;
  float source_given_target;
  float lexical_target_given_source;
  float lexical_source_given_target;
  float log_count;
  uint32_t first_symbol;  // Of the target side, in the grammar's pool of symbols.
  uint16_t length;
  uint16_t singleton;  // 1 if the rule was extracted only once.
};

// A rule during search.
struct Rule {
  Features features = {};
  std::span<const Symbol> target;
  float lm_estimate = 0;  // See LanguageModels::estimate().
};

// Fills the features that follow from the stored values and the target side.
inline Rule make_rule(const StoredRule& stored, std::span<const Symbol> target, float lm_estimate) {
  Rule rule{.target = target, .lm_estimate = lm_estimate};
  uint32_t gaps = 0;
  bool reorders = false;
  for (const Symbol symbol : target) {
    if (is_gap(symbol)) reorders |= symbol != kFirstGap + gaps++;
  }
  rule.features[kTargetGivenSource] = stored.target_given_source;
  rule.features[kSourceGivenTarget] = stored.source_given_target;
  rule.features[kLexicalTargetGivenSource] = stored.lexical_target_given_source;
  rule.features[kLexicalSourceGivenTarget] = stored.lexical_source_given_target;
  rule.features[kRules] = 1;
  rule.features[kWordPenalty] = -static_cast<float>(target.size() - gaps);
  rule.features[kSingletons] = stored.singleton;
  rule.features[kGaps] = static_cast<float>(gaps);
  rule.features[kReorderings] = reorders;
  rule.features[kLogCount] = stored.log_count;
  rule.features[kDeletions] = target.empty();
  return rule;
}

}  // namespace smtflow::chart
