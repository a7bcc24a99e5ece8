#pragma once

#include <algorithm>
#include <bit>
#include <span>
#include <vector>

#include "support/vocabulary.hpp"

namespace smtflow::align {

// Counts of words: a plain array where the caller can spare the memory, or else a hash table so
// sparse that the first slot settles nearly every lookup.
class CountTable {
 public:
  // A `dense_size` above zero must exceed every word that will be counted.
  explicit CountTable(size_t dense_size) : dense_(dense_size) { allocate(0); }

  int32_t operator[](WordId word) const {
    return dense_.empty() ? slots_[locate(word)].count : dense_[word];
  }

  // A loop of nothing but lookups lets the processor overlap their cache misses.
  void gather(std::span<const WordId> words, int32_t* __restrict counts) const {
    if (dense_.empty()) {
      for (const WordId word : words) *counts++ = slots_[locate(word)].count;
    } else {
      for (const WordId word : words) *counts++ = dense_[word];
    }
  }

  // Unless inlined, GCC takes a function that only prefetches for one without effect, and drops it.
  [[gnu::always_inline]] void prefetch(std::span<const WordId> words) const {
    if (dense_.empty()) {
      for (const WordId word : words) __builtin_prefetch(&slots_[home(word)]);
    } else {
      for (const WordId word : words) __builtin_prefetch(dense_.data() + word);
    }
  }

  void add(WordId word, int32_t amount) {
    if (!dense_.empty()) {
      dense_[word] += amount;
      return;
    }
    Slot& slot = slots_[locate(word)];
    slot.count += amount;
    if (slot.word == word) return;
    slot.word = word;
    if (++used_ * kSparseness > slots_.size()) compact();
  }

  // Forgets the words whose count fell to zero.
  void compact() {
    const size_t live = std::ranges::count_if(slots_, [](Slot slot) { return slot.count != 0; });
    if (live == used_ && used_ * kSparseness <= slots_.size()) return;
    const std::vector<Slot> old = std::move(slots_);
    allocate(live);
    for (const Slot& slot : old) {
      if (slot.count != 0) slots_[locate(slot.word)] = slot;
    }
  }

 private:
  static constexpr size_t kSparseness = 4;

  struct Slot {
    WordId word = kNoWord;
    int32_t count = 0;
  };

  size_t home(WordId word) const { return (word * 0x9E3779B1u) >> shift_; }

  size_t locate(WordId word) const {
    size_t index = home(word);
    // The minimum is zero for a match or a free slot: one well-predicted branch covers both.
    while (std::min(slots_[index].word ^ word, ~slots_[index].word) != 0) {
      index = (index + 1) & (slots_.size() - 1);
    }
    return index;
  }

  void allocate(size_t words) {
    slots_ = std::vector<Slot>(std::bit_ceil((2 * words + 2) * kSparseness));
    shift_ = 32 - std::countr_zero(slots_.size());
    used_ = words;
  }

  std::vector<int32_t> dense_;
  std::vector<Slot> slots_;
  uint32_t used_ = 0;
  int shift_ = 0;
};

}  // namespace smtflow::align
