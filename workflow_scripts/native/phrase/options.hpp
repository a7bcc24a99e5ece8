// Translation options: the phrase pairs that the search may use, with all that can be known of
// them out of context.
#pragma once

#include "hypergraph/hints.hpp"
#include "phrase/coverage.hpp"
#include "phrase/model.hpp"

namespace smtflow::phrase {

// Scores are weighted.
struct Option {
  float score;  // Of all features but distortion and reordering, without context.
  ReorderingScores reordering;
  uint32_t next_scores_hash;  // Of the unweighted scores towards the next phrase.
  const PhraseEntry* entry;   // Null where the word passes through, and for an offer.
  std::span<const WordId> target;
  const std::byte* prepared;  // What the stateful features made of it.
  const Hints::Offer* offer = nullptr;
  // For each orientation to the phrase before, the best that this option or a later one scores.
  std::array<float, kOrientations> ceilings = {};
};

// Sorts them best first, and sets their ceilings.
void rank_options(std::vector<Option>& options);

// The best translations of one source phrase, best first.
struct OptionList {
  std::vector<Option> options;
  std::unique_ptr<std::byte[]> prepared;
  Translations translations;
  size_t candidates = 0;  // How many translations the options were chosen from.
};

// Leaves the `limit` entries that score best without context.
void keep_best(const Model& model, std::span<const float> weights, SourceId source,
               const Translations& translations, size_t limit,
               std::vector<const PhraseEntry*>& entries);

OptionList best_options(const Model& model, std::span<const float> weights, SourceId source,
                        size_t limit);
OptionList pass_through_option(const Model& model, std::span<const float> weights,
                               std::string_view source, std::span<const std::string_view> words);
// A hint's phrase pair has no reordering scores of its own, and gets these.
inline constexpr ReorderingScores kOfferReordering = {-0.5f, -2, -1.4f, -0.5f, -2, -1.4f};
OptionList offered_option(const Model& model, std::span<const float> weights,
                          std::span<const std::string_view> source, const Hints::Offer& offer);

struct Span {
  int start;
  int end;
  std::span<const Option> options;
  uint32_t first_option;  // Numbers the sentence's options.
};

// The best score of translating what a hypothesis has left, if reordering were free and context did
// not matter (Koehn, Och and Marcu 2003, section 2.2).
class FutureCost {
 public:
  // Row i holds the spans that start at word i.
  FutureCost(const Rows<Span>& spans, int distortion_limit);

  float operator()(Coverage coverage) const {
    float total = 0;
    int position = coverage.first_gap;
    for (uint64_t window = coverage.window; window != 0;) {
      const int gap = std::countr_zero(window);
      total += gaps_[position * width_ + gap];
      const int step = gap + std::countr_one(window >> gap);
      position += step;
      window >>= step;
    }
    return total + suffixes_[position];
  }

 private:
  size_t width_;
  std::vector<float> gaps_;  // By start and length, up to the distortion limit.
  std::vector<float> suffixes_;
};

}  // namespace smtflow::phrase
