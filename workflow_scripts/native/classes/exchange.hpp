// Word classes by the exchange algorithm (Kneser and Ney 1993), under a class bigram model.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace smtflow::classes {

// The distinct pairs of adjacent words in a text. Word 0 is the sentence boundary; the others are
// numbered by falling frequency.
struct Bigrams {
  std::span<const uint32_t> first;
  std::span<const uint32_t> second;
  std::span<const int64_t> counts;
};

// Improves the class of every word but the boundary, which stays alone in class `class_count`.
// Stops after `passes` over the vocabulary, or after one that moves no word.
std::vector<uint32_t> exchange(const Bigrams& bigrams, std::span<const uint32_t> initial_classes,
                               uint32_t class_count, int passes, int threads);

}  // namespace smtflow::classes
