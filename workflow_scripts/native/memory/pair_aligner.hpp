// Aligns one new pair with the counts of training: the HMM of Vogel, Ney and Tillmann (1996) in
// both directions, with the mean of their posteriors (Liang, Taskar and Klein 2006).
#pragma once

#include "memory/lexicon.hpp"
#include "support/corpus.hpp"

namespace smtflow::memory {

using Words = std::span<const std::string_view>;

// A longer pair gets no links.
inline constexpr size_t kLongestAligned = 200;

// If the target `is_prefix` of a translation, most of the source may have no counterpart.
std::vector<Link> align_pair(const Lexicon& lexicon, Words source, Words target, bool is_prefix);

}  // namespace smtflow::memory
