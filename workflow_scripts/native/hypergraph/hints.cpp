#include "hypergraph/hints.hpp"

#include <numeric>

#include "support/tokens.hpp"

namespace smtflow {

void Hints::reward(SourceSpan span, Target target, HintFeature feature, float value) {
  uint64_t hash = 0;
  uint32_t* first = nullptr;
  for (const uint64_t word : target) {
    hash = hash_combine(hash, word);
    first = &first_reward_.insert(hash >> 1, kNone).first;
  }
  if (!first) return;
  for (uint32_t at = *first; at != kNone; at = rewards_[at].next) {
    Reward& known = rewards_[at];
    if (known.feature == feature && key(known.span) == key(span)) {
      known.value = std::max(known.value, value);
      return;
    }
  }
  rewards_.push_back({span, feature, value, *first});
  *first = static_cast<uint32_t>(rewards_.size() - 1);
}

void Hints::offer(SourceSpan span, std::span<const std::string_view> words,
                  const std::array<float, 4>& scores) {
  std::vector<Offer>& known = offers_[key(span)];
  const auto is_same = [&](const Offer& offer) { return std::ranges::equal(offer.words, words); };
  if (words.empty() || std::ranges::any_of(known, is_same)) return;
  Offer& offer = known.emplace_back(Offer{{}, {}, scores});
  for (const std::string_view word : words) {
    offer.words.push_back(text_.emplace_back(word));
    offer.target.push_back(hash_text(word));
  }
  longest_offer_ = std::max(longest_offer_, span.end - span.start);
}

std::span<const Hints::Offer> Hints::offers(SourceSpan span) const {
  const std::vector<Offer>* found = offers_.find(key(span));
  return found ? std::span<const Offer>(*found) : std::span<const Offer>();
}

HintValues Hints::values(SourceSpan span, Target target, bool is_offer) const {
  HintValues values = {};
  values[kNovelRule] = is_offer;
  add_values(span, target, values);
  if (shared_) shared_->add_values(span, target, values);
  return values;
}

void Hints::add_values(SourceSpan span, Target target, HintValues& values) const {
  const auto words = static_cast<float>(target.size() - std::ranges::count(target, kGap));
  for (size_t at = 0; at < kHintFeatures; ++at) values[at] += words * each_word_[at];
  for (size_t start = 0; start < target.size(); ++start) {
    uint64_t hash = 0;
    for (size_t end = start; end < target.size(); ++end) {
      hash = hash_combine(hash, target[end]);
      const uint32_t* first = first_reward_.find(hash >> 1);
      if (!first) break;
      // Saying a word twice must not earn its reward twice.
      const Target part = target.subspan(start, end - start + 1);
      if (!std::ranges::search(target.first(end), part).empty()) continue;
      for (uint32_t at = *first; at != kNone; at = rewards_[at].next) {
        if (span.holds(rewards_[at].span)) values[rewards_[at].feature] += rewards_[at].value;
      }
    }
  }
}

float Hints::score(const HintValues& values) const {
  return std::inner_product(values.begin(), values.end(), weights_.begin(), 0.0f);
}

NBest Hints::rerank(NBest list, size_t size) const {
  const size_t width = list.feature_count;
  std::vector<uint64_t> target;
  for (size_t row = 0; row < list.texts.size(); ++row) {
    target.clear();
    for_each_token(list.texts[row], [&](auto word) { target.push_back(hash_text(word)); });
    const HintValues whole = values(kWhole, target, false);
    for (size_t feature = kWholeMatch; feature < kHintFeatures; ++feature) {
      list.features[(row + 1) * width - kHintFeatures + feature] = whole[feature];
      list.scores[row] += weights_[feature] * whole[feature];
    }
  }
  std::vector<size_t> rows(list.texts.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, std::greater(), [&](size_t row) { return list.scores[row]; });
  NBest best;
  best.feature_count = width;
  for (const size_t row : std::span(rows).first(std::min(size, rows.size()))) {
    best.texts.push_back(std::move(list.texts[row]));
    best.scores.push_back(list.scores[row]);
    std::copy_n(&list.features[row * width], width, std::back_inserter(best.features));
    if (!list.links.empty()) best.links.push_back(std::move(list.links[row]));
  }
  return best;
}

}  // namespace smtflow
