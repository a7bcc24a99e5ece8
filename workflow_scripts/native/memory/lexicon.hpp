// How often training linked two words. smtflow.stages.memory.lexicon writes the arrays.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <stdexcept>
#include <vector>

#include "support/hash.hpp"

namespace smtflow::memory {

// Words are given by their hash_text(). The empty word stands for any.
class Lexicon {
 public:
  // A count is stored as this many times its natural log.
  static constexpr float kSteps = 12;

  static uint32_t key(uint64_t source, uint64_t target) {
    return static_cast<uint32_t>(hash_combine(source, target));
  }

  // The keys are sorted.
  Lexicon(std::span<const uint32_t> keys, std::span<const uint8_t> counts, float ratio)
      : keys_(keys.begin(), keys.end()), counts_(counts.begin(), counts.end()), ratio_(ratio) {
    if (keys.size() != counts.size()) throw std::invalid_argument("a key has no count");
    for (size_t step = 0; step < values_.size(); ++step) values_[step] = std::exp(step / kSteps);
    total_ = count(any_, any_);
  }

  float count(uint64_t source, uint64_t target) const {
    const uint32_t wanted = key(source, target);
    const auto found = std::ranges::lower_bound(keys_, wanted);
    return found != keys_.end() && *found == wanted ? values_[counts_[found - keys_.begin()]] : 0;
  }
  float source_count(uint64_t word) const { return count(word, any_); }
  float target_count(uint64_t word) const { return count(any_, word); }
  // Target words for each source word.
  float length_ratio() const { return ratio_; }
  // The probability of a word with this count, on its own.
  float share(float count) const { return (count + 0.5f) / (total_ + 1000); }
  // Function words are common and short. A field's own terms, such as "document", are only common.
  // In a text of few distinct words, every word has a large share.
  bool is_function_word(std::string_view word, float count) const {
    const int letters =
        std::ranges::count_if(word, [](char byte) { return (byte & 0xC0) != 0x80; });
    const float length = std::max(1, letters - 2);
    return share(count) > std::max(0.002f * length * length, 60.0f / keys_.size());
  }

 private:
  const uint64_t any_ = hash_text("");
  std::vector<uint32_t> keys_;
  std::vector<uint8_t> counts_;
  std::array<float, 256> values_;
  float ratio_;
  float total_;
};

}  // namespace smtflow::memory
