#pragma once

#include <bit>
#include <cstdint>

namespace smtflow::phrase {

inline constexpr int kMaxDistortionLimit = 63;

// The source words translated so far. Under a distortion limit, those after the first gap lie
// within the limit of it, so one machine word serves a sentence of any length.
struct Coverage {
  bool covers(int position) const {
    const int offset = position - first_gap;
    return offset < 0 || (offset < 64 && (window >> offset & 1));
  }

  // The span must be free, and must start at the first gap or end within 63 words of it.
  Coverage with(int start, int end) const {
    if (start > first_gap) {
      return {window | ((uint64_t{1} << (end - start)) - 1) << (start - first_gap), first_gap};
    }
    const uint64_t rest = end - start < 64 ? window >> (end - start) : 0;
    const int skipped = std::countr_one(rest);
    return {rest >> skipped, end + skipped};
  }

  uint64_t window = 0;  // Bit i is the word first_gap + i.
  int first_gap = 0;
};

}  // namespace smtflow::phrase
