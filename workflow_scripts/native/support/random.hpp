#pragma once

#include <span>
#include <utility>

#include "support/hash.hpp"

namespace smtflow {

// Seeded numbers that, unlike the standard distributions, are the same with every C++ library.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(mix(seed + 1)) {}

  uint64_t next() { return mix(state_ += 0x9E3779B97F4A7C15ULL); }
  uint64_t below(uint64_t bound) { return next() % bound; }
  // In [0, 1).
  double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }

  template <class T>
  void shuffle(std::span<T> items) {
    for (size_t size = items.size(); size > 1; --size) {
      std::swap(items[size - 1], items[below(size)]);
    }
  }

 private:
  uint64_t state_;
};

}  // namespace smtflow
