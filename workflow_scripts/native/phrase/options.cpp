#include "phrase/options.hpp"

#include <algorithm>
#include <limits>

namespace smtflow::phrase {
namespace {

constexpr float kImpossible = -std::numeric_limits<float>::infinity();

float stateless_score(std::span<const float> weights, const PhraseEntry* entry,
                      size_t passed_words = 0) {
  float score = weights[column(kRules)];
  if (!entry)
    return score - weights[column(kWordPenalty)] * passed_words +
           kLowestScore * weights[column(kUnknownWord)];
  for (size_t index = 0; index < entry->scores.size(); ++index) {
    score += weights[kTranslation + index] * entry->scores[index];
  }
  return score - weights[column(kWordPenalty)] * entry->target.length;
}

// The pair's score without context, or kImpossible once it is certain to be below `floor`.
float isolated_score(const Model& model, std::span<const float> weights, const PhrasePair& pair,
                     float floor, std::byte* prepared) {
  float score = stateless_score(weights, pair.entry, pair.passed_words.size());
  for (const Model::Part& part : model.stateful) {
    if (score < floor) return kImpossible;
    const float weight = weights[part.column];
    const float value_floor =
        floor > kImpossible && weight > 0 ? (floor - score) / weight : kImpossible;
    const float value = part.feature->prepare(pair, value_floor, prepared + part.phrase_offset);
    if (value < value_floor) return kImpossible;
    score += weight * value;
  }
  return score;
}

// Whether a score can only fall as the stateful features are added to it.
bool stateful_scores_only_fall(const Model& model, std::span<const float> weights) {
  return std::ranges::all_of(model.stateful, [&](const Model::Part& part) {
    return weights[part.column] >= 0 && part.feature->highest_value() <= 0;
  });
}

OptionList make_options(const Model& model, std::span<const float> weights,
                        std::span<const PhrasePair> pairs) {
  OptionList list{{}, std::make_unique<std::byte[]>(pairs.size() * model.phrase_bytes), {}};
  list.options.reserve(pairs.size());
  std::byte* prepared = list.prepared.get();
  for (const PhrasePair& pair : pairs) {
    Option option{isolated_score(model, weights, pair, kImpossible, prepared),
                  {},
                  0,
                  pair.entry,
                  pair.target,
                  prepared};
    if (pair.entry && model.reorders()) {
      const ReorderingScores& scores = model.table.reordering(*pair.entry);
      uint64_t hash = 0;
      for (size_t index = 0; index < scores.size(); ++index) {
        option.reordering[index] = weights[kReordering + index] * scores[index];
        if (index >= kOrientations)
          hash = hash_combine(hash, std::bit_cast<uint32_t>(scores[index]));
      }
      option.next_scores_hash = static_cast<uint32_t>(hash);
    }
    list.options.push_back(option);
    prepared += model.phrase_bytes;
  }
  rank_options(list.options);
  return list;
}

std::vector<std::string_view> source_words(const PhraseTable& table, SourceId source) {
  std::vector<WordId> buffer;
  std::vector<std::string_view> words;
  for (const WordId word : table.source_words(source, buffer)) {
    words.push_back(table.source_vocabulary()[word]);
  }
  return words;
}

}  // namespace

void rank_options(std::vector<Option>& options) {
  std::ranges::stable_sort(options, std::greater(), &Option::score);
  std::array<float, kOrientations> ceilings = {kImpossible, kImpossible, kImpossible};
  for (auto option = options.rbegin(); option != options.rend(); ++option) {
    for (size_t previous = 0; previous < kOrientations; ++previous) {
      ceilings[previous] =
          std::max(ceilings[previous], option->score + option->reordering[previous]);
    }
    option->ceilings = ceilings;
  }
}

// A frequent word has tens of thousands of translations. The likeliest come first, so the score to
// beat rises early and most of the others are dropped after a word or two, or before the first.
void keep_best(const Model& model, std::span<const float> weights, SourceId source,
               const Translations& translations, size_t limit,
               std::vector<const PhraseEntry*>& entries) {
  if (entries.size() <= limit) return;
  const auto words = source_words(model.table, source);
  const bool bounded = stateful_scores_only_fall(model, weights);
  std::vector<std::byte> prepared(model.phrase_bytes);
  std::vector<std::pair<float, const PhraseEntry*>> costs;  // A heap with the worst on top.
  for (const PhraseEntry* entry : entries) {
    const float floor = bounded && costs.size() == limit ? -costs.front().first : kImpossible;
    if (stateless_score(weights, entry) < floor) continue;
    const PhrasePair pair{entry, words, translations.target(*entry), {}};
    const float cost = -isolated_score(model, weights, pair, floor, prepared.data());
    if (costs.size() == limit) {
      if (!(cost < costs.front().first)) continue;
      std::ranges::pop_heap(costs);
      costs.pop_back();
    }
    costs.emplace_back(cost, entry);
    std::ranges::push_heap(costs);
  }
  std::ranges::sort_heap(costs);
  entries.clear();
  for (const auto& [cost, entry] : costs) entries.push_back(entry);
}

OptionList best_options(const Model& model, std::span<const float> weights, SourceId source,
                        size_t limit) {
  Translations translations = model.table.translations(source);
  std::vector<const PhraseEntry*> entries;
  for (const PhraseEntry& entry : translations.entries()) entries.push_back(&entry);
  const size_t candidates = entries.size();
  keep_best(model, weights, source, translations, limit, entries);
  if (entries.size() < candidates) translations.keep_only(entries);
  const auto words = source_words(model.table, source);
  std::vector<PhrasePair> pairs;
  for (const PhraseEntry* entry : entries)
    pairs.push_back({entry, words, translations.target(*entry), {}});
  OptionList list = make_options(model, weights, pairs);
  list.translations = std::move(translations);
  list.candidates = candidates;
  return list;
}

OptionList pass_through_option(const Model& model, std::span<const float> weights,
                               std::string_view source, std::span<const std::string_view> words) {
  const PhrasePair pair{nullptr, {&source, 1}, {}, words};
  return make_options(model, weights, {&pair, 1});
}

OptionList offered_option(const Model& model, std::span<const float> weights,
                          std::span<const std::string_view> source, const Hints::Offer& offer) {
  const PhrasePair pair{nullptr, source, {}, offer.words, true};
  OptionList list = make_options(model, weights, {&pair, 1});
  Option& option = list.options.front();
  option.offer = &offer;
  option.score -= kLowestScore * weights[column(kUnknownWord)];
  for (size_t index = 0; index < offer.scores.size(); ++index) {
    option.score += weights[kTranslation + index] * offer.scores[index];
  }
  for (size_t index = 0; model.reorders() && index < kOfferReordering.size(); ++index) {
    option.reordering[index] = weights[kReordering + index] * kOfferReordering[index];
    option.next_scores_hash = 1;
  }
  return list;
}

FutureCost::FutureCost(const Rows<Span>& spans, int distortion_limit)
    : width_(distortion_limit + 1),
      gaps_((spans.size() + 1) * width_, kImpossible),
      suffixes_(spans.size() + 1, kImpossible) {
  suffixes_.back() = gaps_[spans.size() * width_] = 0;
  for (size_t start = spans.size(); start-- > 0;) {
    gaps_[start * width_] = 0;
    for (const Span& span : spans[start]) {
      const float best = span.options.front().score;
      suffixes_[start] = std::max(suffixes_[start], best + suffixes_[span.end]);
      const size_t length = span.end - start;
      for (size_t rest = 0; length + rest < width_; ++rest) {
        float& gap = gaps_[start * width_ + length + rest];
        gap = std::max(gap, best + gaps_[span.end * width_ + rest]);
      }
    }
  }
}

}  // namespace smtflow::phrase
