// The rules that a batch of sentences can use, extracted from the indexed corpus on demand, as in
// Lopez (2007). A source side's rules depend on the corpus alone, never on the batch.
#pragma once

#include "chart/language_models.hpp"
#include "hiero/indexed_corpus.hpp"

namespace smtflow::hiero {

// In input, a word that the corpus lacks. kNoWord ends a sentence.
inline constexpr WordId kUnknownWord = kNoWord - 1;

struct GrammarSettings {
  uint32_t max_span;     // Input words that one rule may cover.
  uint32_t sample_size;  // Occurrences of a pattern to extract from.
  uint32_t rule_limit;   // The most frequent target sides to keep for a source side.
};

// A source side that starts and ends with a word. It stands for up to four source sides: with or
// without a gap before it, and with or without one after it.
struct Pattern {
  uint64_t hash = 1;
  uint32_t symbols = 0;
  uint32_t gaps = 0;

  Pattern with_word(WordId word) const { return {hash_combine(hash, word), symbols + 1, gaps}; }
  Pattern with_gap() const { return {hash_combine(hash, chart::kFirstGap), symbols + 1, gaps + 1}; }
  uint64_t key() const { return hash >> 1; }
};

enum OuterGaps : uint32_t { kGapBefore = 1, kGapAfter = 2, kVariants = 4 };

struct GrammarRule {
  chart::StoredRule stored;
  float lm_estimate;
};

// The rules of some patterns.
struct GrammarPart {
  struct Entry {
    uint64_t key;
    std::array<uint32_t, kVariants + 1> first_rule;  // For each combination of OuterGaps.
  };

  std::vector<Entry> entries;
  std::vector<GrammarRule> rules;
  std::vector<chart::Symbol> symbols;
};

class Grammar {
 public:
  class PatternRules {
   public:
    PatternRules() = default;
    PatternRules(const GrammarPart* part, const GrammarPart::Entry* entry)
        : part_(part), entry_(entry) {}

    std::span<const GrammarRule> rules(uint32_t variant) const {
      const GrammarRule* all = part_->rules.data();
      return {all + entry_->first_rule[variant], all + entry_->first_rule[variant + 1]};
    }
    chart::Rule expand(const GrammarRule& rule) const {
      const auto target =
          std::span(part_->symbols).subspan(rule.stored.first_symbol, rule.stored.length);
      return chart::make_rule(rule.stored, target, rule.lm_estimate);
    }

   private:
    const GrammarPart* part_ = nullptr;
    const GrammarPart::Entry* entry_ = nullptr;
  };

  // `input` holds the sentences one after another, each followed by kNoWord.
  Grammar(const IndexedCorpus& corpus, const chart::LanguageModels& models,
          const GrammarSettings& settings, std::span<const WordId> input, int threads);
  Grammar(const Grammar&) = delete;

  // Null if the corpus lacks the pattern, and so lacks every pattern that extends it.
  const PatternRules* find(const Pattern& pattern) const { return index_.find(pattern.key()); }

 private:
  std::vector<GrammarPart> parts_;
  FlatMap<PatternRules> index_;
};

}  // namespace smtflow::hiero
