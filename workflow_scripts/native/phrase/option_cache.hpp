// The options of source phrases with many translations, kept from one call to the next. Choosing
// them takes longer than the search, so without this a sentence alone would cost several in a
// batch.
#pragma once

#include <algorithm>
#include <mutex>

#include "phrase/options.hpp"

namespace smtflow::phrase {

class OptionCache {
 public:
  std::shared_ptr<const OptionList> get(const Model& model, std::span<const float> weights,
                                        SourceId source, size_t limit) {
    uint64_t settings = limit;
    for (const float weight : weights) {
      settings = hash_combine(settings, std::bit_cast<uint32_t>(weight));
    }
    const auto set = std::span(slots_).subspan(mix(source) % kSets * kWays, kWays);
    {
      const std::lock_guard lock(mutex_);
      for (const Slot& slot : set) {
        if (slot.list && slot.source == source && slot.settings == settings) return slot.list;
      }
    }
    auto list = std::make_shared<const OptionList>(best_options(model, weights, source, limit));
    const size_t cost = list->candidates;
    if (cost <= kFewTranslations) return list;
    const std::lock_guard lock(mutex_);
    const auto worth = [&](const Slot& slot) {
      return slot.settings == settings && slot.source != source ? slot.cost : 0;
    };
    *std::ranges::min_element(set, {}, worth) = {source, settings, cost, list};
    return list;
  }

 private:
  static constexpr size_t kFewTranslations = 20, kSets = 1 << 11, kWays = 8;

  struct Slot {
    SourceId source = 0;
    uint64_t settings = 0;
    size_t cost = 0;
    std::shared_ptr<const OptionList> list;
  };

  std::mutex mutex_;
  // A new list replaces the one of its set that is quickest to make again.
  std::vector<Slot> slots_ = std::vector<Slot>(kSets * kWays);
};

}  // namespace smtflow::phrase
