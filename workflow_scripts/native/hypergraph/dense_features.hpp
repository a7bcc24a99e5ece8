// The features that the decoders compute themselves. Each decoder reports a selection, and after it
// the values of its feature functions.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace smtflow::features {

enum Feature : uint8_t {
  kTargetGivenSource,
  kSourceGivenTarget,
  kLexicalTargetGivenSource,
  kLexicalSourceGivenTarget,
  kRules,
  kWordPenalty,  // As in Moses: -1 for each word,
  kUnknownWord,  // and -100 for each that stays untranslated.
  kGlue,
  kSingletons,
  kGaps,
  kReorderings,
  kTargetGivenYield,
  kLogCount,
  kBackoffs,
  kLoosePhrases,
  kDeletions,
  kParse,
  // The rest depend on the phrase before.
  kDistortion,  // Minus the source words jumped.
  kPreviousMonotone,
  kPreviousSwap,
  kPreviousDiscontinuous,
  kNextMonotone,
  kNextSwap,
  kNextDiscontinuous,
};
inline constexpr size_t kRuleFeatures = kDistortion;

inline constexpr std::array<std::string_view, kNextDiscontinuous + 1> kNames = {
    "phrase_direct",
    "phrase_inverse",
    "lexical_direct",
    "lexical_inverse",
    "phrase_penalty",
    "word_penalty",
    "unknown_word",
    "glue",
    "singletons",
    "gaps",
    "reorderings",
    "yield_direct",
    "log_count",
    "backoffs",
    "loose_phrases",
    "deletions",
    "parse",
    "distortion",
    "reordering_previous_monotone",
    "reordering_previous_swap",
    "reordering_previous_discontinuous",
    "reordering_next_monotone",
    "reordering_next_swap",
    "reordering_next_discontinuous"};

inline std::vector<std::string_view> names(std::span<const Feature> columns) {
  std::vector<std::string_view> found;
  for (const Feature feature : columns) found.push_back(kNames[feature]);
  return found;
}

}  // namespace smtflow::features
