// Tree-to-string rules, by yield and then by fragment. It is a model file of the kind
// "tree-rules", version 1:
//
//   "binarization", "max_gaps"   one Binarization and one uint32
//   "target_words"               a vocabulary
//   "yields"                     a YieldEntry for each yield, by key, and one that ends the last
//   "fragments"                  a FragmentEntry for each fragment, by yield and then by shape, and
//                                one that ends the last
//   "choices", "rules"           the Choice and StoredRule arrays that these entries index
//   "symbols"                    the rules' target sides
//   "filter"                     a YieldFilter
//   "directory"                  the first yield for each value of a key's top bits, and the last
//                                one's end; where it is missing, opening works it out
//
// Source words and labels are present only in the hashes of fragment.hpp.
#pragma once

#include "f2s/forest.hpp"
#include "f2s/fragment.hpp"
#include "support/checked.hpp"

namespace smtflow::f2s {

inline constexpr std::string_view kRuleTableKind = "tree-rules";
inline constexpr uint32_t kRuleTableVersion = 1;

// A yield's rules hold p(target | yield). The first `shared_rules` apply to any fragment with the
// yield; the rest only to the fragments that choose them.
struct YieldEntry {
  uint64_t key;
  uint32_t first_rule;
  uint32_t first_fragment;
  uint32_t shared_rules;
  uint32_t gaps;
};

struct FragmentEntry {
  uint64_t shape;
  uint32_t first_choice;
  float backoff;  // p(target | fragment) / p(target | yield) for a target side never seen with it.
};

struct Choice {
  uint32_t rule;              // Counted from the yield's first.
  float target_given_source;  // log p(target | fragment)
};

// A Bloom filter of every stretch of every yield, which tells what fragments are worth extending.
// Its size is a power of two. A key sets three bits of one word.
struct YieldFilter {
  static size_t word_of(uint64_t key, size_t size) { return (key >> 18) & (size - 1); }
  static uint64_t bits_of(uint64_t key) {
    return uint64_t{1} << (key & 63) | uint64_t{1} << (key >> 6 & 63) |
           uint64_t{1} << (key >> 12 & 63);
  }
};

// Yields in ascending order of key, with their fragments and rules.
struct TablePart {
  // Adds the stretches of a yield, given as the symbols of Yield::of().
  void add_stretches(std::span<const uint64_t> yield);

  std::vector<YieldEntry> yields;
  std::vector<FragmentEntry> fragments;
  std::vector<Choice> choices;
  std::vector<chart::StoredRule> rules;
  std::vector<chart::Symbol> symbols;
  std::vector<uint64_t> stretches;
};

using NamedCounts = std::vector<std::pair<std::string, size_t>>;

// Writes the parts as one table, and returns how much it holds. They are in order of their keys.
NamedCounts write_rule_table(std::vector<TablePart> parts, const Vocabulary& target_words,
                             Binarization binarization, const Path& path);

class RuleTable {
 public:
  explicit RuleTable(const Path& path);

  // For a table with so many YieldEntry.
  static int directory_bits(size_t entries) { return std::bit_width(entries) - 1; }

  Binarization binarization() const { return binarization_; }
  uint32_t max_gaps() const { return max_gaps_; }
  const Vocabulary& target_words() const { return target_words_; }
  const Checked<chart::StoredRule>& rules() const { return rules_; }

  // False only if no rule's yield contains this one.
  bool may_contain(const Yield& yield) const { return may_contain(yield.key()); }
  bool may_contain(uint64_t key) const {
    const uint64_t bits = YieldFilter::bits_of(key);
    return (filter_[YieldFilter::word_of(key, filter_.size())] & bits) == bits;
  }
  // Both return null for what the table lacks.
  const YieldEntry* find(const Yield& yield, uint32_t gaps) const;
  const FragmentEntry* find(const YieldEntry& yield, uint64_t shape) const;

  // These check what they return, and the entry after it, which ends the last one's ranges.
  std::span<const YieldEntry> yields() const {
    return yields_.slice(0, yields_.size()).first(yields_.size() - 1);
  }
  std::span<const FragmentEntry> fragments(const YieldEntry& yield) const {
    const uint32_t begin = yield.first_fragment, end = (&yield + 1)->first_fragment;
    file_.require(begin <= end);
    return fragments_.slice(begin, size_t{end} + 1).first(end - begin);
  }
  std::span<const uint64_t> filter() const { return filter_.slice(0, filter_.size()); }

  std::span<const Choice> choices(const FragmentEntry& fragment) const {
    return choices_.slice(fragment.first_choice, (&fragment + 1)->first_choice);
  }
  // The rule's index in rules(). Its target side is checked here.
  uint32_t rule_index(const YieldEntry& yield, uint32_t rule) const;
  std::span<const chart::Symbol> target(const chart::StoredRule& rule) const {
    return symbols_.slice(rule.first_symbol, size_t{rule.first_symbol} + rule.length);
  }

 private:
  ModelReader file_;
  Binarization binarization_;
  uint32_t max_gaps_;
  Vocabulary target_words_;
  Checked<YieldEntry> yields_;
  Checked<FragmentEntry> fragments_;
  Checked<Choice> choices_;
  Checked<chart::StoredRule> rules_;
  Checked<chart::Symbol> symbols_;
  Checked<uint64_t> filter_;
  Checked<uint32_t> directory_;
  int directory_shift_;
};

}  // namespace smtflow::f2s
