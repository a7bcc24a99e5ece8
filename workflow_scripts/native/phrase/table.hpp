// The memory-mapped phrase table: a model file of the kind "phrase-table", version 1.
//
//   source_vocabulary, target_vocabulary
//   source_words, target_words   runs of word ids that the phrases point into
//   sources                      SourcePhrase, ordered by phrase_hash()
//   entries                      PhraseEntry, grouped by source, likeliest translation first
//   links, link_offsets          the distinct word alignments within phrase pairs
//   reorderings                  the distinct ReorderingScores
//   reordering_model             one ReorderingModel
//   longest_source               one uint32, in words
#pragma once

#include <array>

#include "support/corpus.hpp"
#include "support/hash.hpp"

namespace smtflow::phrase {

inline constexpr std::string_view kTableKind = "phrase-table";
inline constexpr uint32_t kTableVersion = 1;
// Stands for the logarithm of 0, as in Moses.
inline constexpr float kLowestScore = -100;

enum class ReorderingModel : uint32_t { kNone, kWord, kHierarchical };
enum Orientation : uint8_t { kMonotone, kSwap, kDiscontinuous };
inline constexpr size_t kOrientations = 3;

// Natural logs of p(f|e), lex(f|e), p(e|f) and lex(e|f).
using TranslationScores = std::array<float, 4>;
// Natural logs of each orientation's probability: to the previous phrase, then to the next.
using ReorderingScores = std::array<float, 2 * kOrientations>;

struct WordRun {
  uint32_t offset;
  uint32_t length;
};

struct SourcePhrase {
  uint32_t hash;  // The upper half of phrase_hash().
  uint32_t first_entry;
  WordRun words;
};

struct PhraseEntry {
  TranslationScores scores;
  WordRun target;
  uint32_t alignment;
  uint32_t reordering;
};

inline uint64_t phrase_hash(std::span<const WordId> words) {
  uint64_t hash = words.size();
  for (const WordId word : words) hash = hash_combine(hash, word);
  return mix(hash);
}

// Indexes are checked as they are followed, since checking all of them would delay the first
// translation.
class PhraseTable {
 public:
  static constexpr uint32_t kNoSource = ~uint32_t{0};

  explicit PhraseTable(const Path& path);

  const Vocabulary& source_vocabulary() const { return source_vocabulary_; }
  const Vocabulary& target_vocabulary() const { return target_vocabulary_; }
  ReorderingModel reordering_model() const { return reordering_model_; }
  uint32_t longest_source() const { return longest_source_; }
  size_t source_count() const { return sources_.size(); }

  // The number of a source phrase, or kNoSource.
  uint32_t find(std::span<const WordId> words) const;
  // Calls visit(start, end, source) for every span of the sentence that the table holds.
  template <class Visit>
  void match(std::span<const std::string_view> sentence, Visit visit) const {
    std::vector<WordId> words;
    for (const std::string_view word : sentence) words.push_back(source_vocabulary_.find(word));
    for (size_t start = 0; start < words.size(); ++start) {
      const size_t last_end = std::min<size_t>(words.size(), start + longest_source_);
      for (size_t end = start + 1; end <= last_end && words[end - 1] != kNoWord; ++end) {
        const uint32_t source = find(std::span(words).subspan(start, end - start));
        if (source != kNoSource) visit(start, end, source);
      }
    }
  }

  std::span<const WordId> source_words(uint32_t source) const;
  std::span<const PhraseEntry> entries(uint32_t source) const;
  std::span<const WordId> target_words(const PhraseEntry& entry) const;
  std::span<const Link> links(const PhraseEntry& entry) const;
  const ReorderingScores& reordering(const PhraseEntry& entry) const;

 private:
  template <class T>
  std::span<const T> slice(std::span<const T> values, uint64_t begin, uint64_t end) const;
  std::span<const WordId> words(std::span<const WordId> pool, WordRun run,
                                const Vocabulary& vocabulary) const;

  ModelReader file_;
  Vocabulary source_vocabulary_;
  Vocabulary target_vocabulary_;
  std::span<const WordId> source_words_;
  std::span<const WordId> target_words_;
  std::span<const SourcePhrase> sources_;
  std::span<const PhraseEntry> entries_;
  std::span<const Link> links_;
  std::span<const uint64_t> link_offsets_;
  std::span<const ReorderingScores> reorderings_;
  ReorderingModel reordering_model_;
  uint32_t longest_source_;
};

}  // namespace smtflow::phrase
