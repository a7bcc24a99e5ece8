// The log-linear model. Features are defined as in Moses, so that its weights carry over.
#pragma once

#include <algorithm>

#include "hypergraph/dense_features.hpp"
#include "phrase/stateful_feature.hpp"

namespace smtflow::phrase {

using enum features::Feature;

// The stateful features follow the reordering scores, which a table without a reordering model does
// not have.
inline constexpr features::Feature kColumns[] = {kSourceGivenTarget,
                                                 kLexicalSourceGivenTarget,
                                                 kTargetGivenSource,
                                                 kLexicalTargetGivenSource,
                                                 kWordPenalty,
                                                 kRules,
                                                 kUnknownWord,
                                                 kDistortion,
                                                 kPreviousMonotone,
                                                 kPreviousSwap,
                                                 kPreviousDiscontinuous,
                                                 kNextMonotone,
                                                 kNextSwap,
                                                 kNextDiscontinuous};

consteval size_t column(features::Feature feature) {
  return std::ranges::find(kColumns, feature) - kColumns;
}
// Where TranslationScores and ReorderingScores start.
inline constexpr size_t kTranslation = column(kSourceGivenTarget);
inline constexpr size_t kReordering = column(kPreviousMonotone);

struct Model {
  // A stateful feature, its column, and where its bytes lie among those of all such features.
  struct Part {
    std::unique_ptr<StatefulFeature> feature;
    size_t column;
    size_t state_offset;
    size_t phrase_offset;
  };

  explicit Model(const Path& table_path)
      : table(table_path), feature_count(kReordering + (reorders() ? 2 * kOrientations : 0)) {}

  Model(Model&&) = delete;  // Translations refer to the table.

  bool reorders() const { return table.reordering_model() != ReorderingModel::kNone; }

  void add(std::unique_ptr<StatefulFeature> feature) {
    stateful.push_back({std::move(feature), feature_count++, state_bytes, phrase_bytes});
    state_bytes += stateful.back().feature->state_bytes();
    phrase_bytes += stateful.back().feature->phrase_bytes();
  }

  PhraseTable table;
  size_t feature_count;
  std::vector<Part> stateful;
  size_t state_bytes = 0;
  size_t phrase_bytes = 0;
};

}  // namespace smtflow::phrase
