// Tree fragments, the source sides of rules. Extraction, matching and the Travatar reader all
// build them bottom-up with these functions, and the hashes are part of the rule table format.
#pragma once

#include "chart/rule.hpp"
#include "support/hash.hpp"

namespace smtflow::f2s {

inline constexpr uint32_t kMaxSymbols = 32;

// A sequence of words and unlabelled gaps. Its hash is a polynomial, so two can be joined.
struct Yield {
  uint64_t hash = 0;
  uint64_t power = 1;

  // `symbol` is kGapSymbol, or the hash_text() of a word.
  static Yield of(uint64_t symbol) { return {symbol, 0xD6E8FEB86659FD93ULL}; }
  Yield operator+(const Yield& right) const {
    return {hash * right.power + right.hash, power * right.power};
  }
  uint64_t key() const { return mix(hash); }
};

inline constexpr uint64_t kGapSymbol = 0x8F1BBCDCCA62C1D6ULL;

struct Fragment {
  uint64_t shape = 0;  // Hashes the labels, the structure and the words.
  Yield yield;
  Yield phrase;           // The words alone.
  uint32_t gap_mask = 0;  // Bit i is set if symbol i of the yield is a gap.
  float score = 0;        // The sum over the forest edges inside.
  uint8_t symbols = 0;
  uint8_t gap_count = 0;
  uint8_t minimal_rules = 0;  // Extraction counts these.
  uint8_t unary_edges = 0;    // In a row, from the root down.
  bool has_detour = false;    // Whether a unary edge below the root leads to a gap.
  std::array<uint32_t, chart::kMaxGaps> gaps = {};  // Their nodes, from left to right.

  int words() const { return symbols - gap_count; }
  bool is_wrapped_gap() const { return unary_edges > 0 && symbols == 1 && gap_count == 1; }
  // Unary chains give one yield over one span several fragments. This is the smallest of them.
  bool is_canonical() const { return !has_detour && (unary_edges == 0 || is_wrapped_gap()); }

  static Fragment gap(uint64_t label, uint32_t node) {
    Fragment fragment;
    fragment.shape = hash_combine(label, 0);
    fragment.yield = Yield::of(kGapSymbol);
    fragment.gap_mask = fragment.symbols = fragment.gap_count = 1;
    fragment.gaps[0] = node;
    return fragment;
  }

  static Fragment preterminal(uint64_t label, uint64_t word) {
    Fragment fragment;
    fragment.shape = hash_combine(hash_combine(label, 1), word);
    fragment.yield = fragment.phrase = Yield::of(word);
    fragment.symbols = 1;
    return fragment;
  }

  static Fragment unary(uint64_t label, const Fragment& child) {
    Fragment fragment = child;
    fragment.shape = hash_combine(hash_combine(label, 2), child.shape);
    fragment.unary_edges = std::min(child.unary_edges + 1, 255);
    fragment.has_detour |= child.is_wrapped_gap();
    return fragment;
  }

  static bool fit(const Fragment& left, const Fragment& right, uint32_t max_gaps) {
    return uint32_t{left.gap_count} + right.gap_count <= max_gaps &&
           uint32_t{left.symbols} + right.symbols <= kMaxSymbols;
  }

  // The two must fit().
  static Fragment binary(uint64_t label, const Fragment& left, const Fragment& right) {
    Fragment fragment = left;
    fragment.shape = hash_combine(hash_combine(hash_combine(label, 3), left.shape), right.shape);
    fragment.yield = left.yield + right.yield;
    fragment.phrase = left.phrase + right.phrase;
    fragment.gap_mask |= right.gap_mask << left.symbols;
    fragment.score += right.score;
    fragment.symbols += right.symbols;
    fragment.minimal_rules += right.minimal_rules;
    fragment.unary_edges = 0;
    fragment.has_detour |= right.has_detour || left.is_wrapped_gap() || right.is_wrapped_gap();
    for (uint32_t gap = 0; gap < right.gap_count; ++gap) {
      fragment.gaps[fragment.gap_count++] = right.gaps[gap];
    }
    return fragment;
  }
};

}  // namespace smtflow::f2s
