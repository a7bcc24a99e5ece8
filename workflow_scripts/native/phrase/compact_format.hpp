// Versions 3 and 4 of the phrase table. They hold exactly what version 1 does, in half the space.
// In place of `sources` and `entries` they have
//
//   records         as in packed_format.hpp, but with the bodies described below
//   directory       as there, but of uint64
//   probabilities   values of p(f|e) and p(e|f), which come from counts and so recur
//   entry_count     one uint64
//   pair_counts     for each of `reorderings`, how often its pairs were seen, as uint32; only in
//                   version 4, and not in an imported table
//
// A body is the lowest byte of the source's phrase_hash(), the source phrase, the number of its
// entries less one, and the entries. An entry is its target phrase, its four scores, its alignment
// and its reordering. A phrase is its offset in `source_words` or `target_words`, in as many bits
// as that array's size has, and its length. A lexical weight is the 32 bits of its float. A
// probability is its place in `probabilities` plus one, or else 0 and its 32 bits. The other fields
// are the numbers of support/bits.hpp, with the shifts below.
#pragma once

#include <cstddef>

namespace smtflow::phrase::compact {

inline constexpr int kMarkBits = 8, kFloatBits = 32;
inline constexpr int kLengthShift = 2, kCountShift = 0, kProbabilityShift = 3;
inline constexpr int kAlignmentShift = 7, kReorderingShift = 3;

// Of the four scores, the first and third are probabilities and the others lexical weights.
constexpr bool is_probability(size_t score) {
  return score % 2 == 0;
}

}  // namespace smtflow::phrase::compact
