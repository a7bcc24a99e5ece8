// The memory-mapped phrase table: a model file of the kind "phrase-table". Training writes
// version 4, of compact_format.hpp, and packing version 2, of packed_format.hpp. Version 1 holds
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

#include "support/bits.hpp"
#include "support/checked.hpp"
#include "support/corpus.hpp"
#include "support/hash.hpp"

namespace smtflow::phrase {

inline constexpr std::string_view kTableKind = "phrase-table";
inline constexpr uint32_t kPlainVersion = 1;
inline constexpr uint32_t kPackedVersion = 2;
inline constexpr uint32_t kCompactVersion = 4;
// Stands for the logarithm of 0, as in Moses.
inline constexpr float kLowestScore = -100;

// The index of a source phrase in version 1, and the offset of its record in the others.
using SourceId = uint64_t;

enum class ReorderingModel : uint32_t { kNone, kWord, kHierarchical };
enum Orientation : uint8_t { kMonotone, kSwap, kDiscontinuous };
inline constexpr size_t kOrientations = 3;

// Natural logs of p(f|e), lex(f|e), p(e|f) and lex(e|f).
using TranslationScores = std::array<float, 4>;
// Natural logs of each orientation's probability: to the previous phrase, then to the next.
using ReorderingScores = std::array<float, 2 * kOrientations>;

struct WordRun {
  std::span<const WordId> in(const Checked<WordId>& pool) const {
    return pool.slice(offset, uint64_t{offset} + length);
  }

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

// The entries of one source phrase. They last as long as both this object and the table, and stay
// in place when it is moved.
class Translations {
 public:
  Translations() = default;
  Translations(Translations&&) = default;
  Translations& operator=(Translations&&) = default;

  std::span<const PhraseEntry> entries() const { return entries_; }
  std::span<const WordId> target(const PhraseEntry& entry) const {
    if (pool_) return entry.target.in(*pool_);
    return std::span(words_).subspan(entry.target.offset, entry.target.length);
  }
  uint32_t source_length() const { return source_length_; }
  // Frees the entries that are not among `kept`, and makes those point to their new places.
  void keep_only(std::span<const PhraseEntry*> kept);

 private:
  friend class PhraseTable;

  std::span<const PhraseEntry> entries_;
  uint32_t source_length_ = 0;
  const Checked<WordId>* pool_ = nullptr;
  std::vector<PhraseEntry> unpacked_;  // What was read from a record.
  std::vector<WordId> words_;          // A packed table has no pool.
};

class PhraseTable {
 public:
  static constexpr SourceId kNoSource = ~SourceId{0};

  explicit PhraseTable(const Path& path);

  const Vocabulary& source_vocabulary() const { return source_vocabulary_; }
  const Vocabulary& target_vocabulary() const { return target_vocabulary_; }
  ReorderingModel reordering_model() const { return reordering_model_; }
  uint32_t longest_source() const { return longest_source_; }
  bool is_packed() const { return file_.version() == kPackedVersion; }
  size_t entry_count() const { return entry_count_; }  // 0 if it is packed.

  // The source phrases come in so many groups, in the order of their hashes.
  size_t groups() const { return groups_; }
  void for_each_source(Range groups, const std::function<void(SourceId)>& visit) const;

  // The number of a source phrase, or kNoSource.
  SourceId find(std::span<const WordId> words) const;
  // Calls visit(start, end, source) for every span of the sentence that the table holds.
  template <class Visit>
  void match(std::span<const std::string_view> sentence, Visit visit) const {
    std::vector<WordId> words;
    for (const std::string_view word : sentence) words.push_back(source_vocabulary_.find(word));
    for (size_t start = 0; start < words.size(); ++start) {
      const size_t last_end = std::min<size_t>(words.size(), start + longest_source_);
      for (size_t end = start + 1; end <= last_end && words[end - 1] != kNoWord; ++end) {
        const SourceId source = find(std::span(words).subspan(start, end - start));
        if (source != kNoSource) visit(start, end, source);
      }
    }
  }

  // The result may lie in `buffer`.
  std::span<const WordId> source_words(SourceId source, std::vector<WordId>& buffer) const;
  Translations translations(SourceId source) const;
  std::span<const Link> links(const PhraseEntry& entry) const;
  const ReorderingScores& reordering(const PhraseEntry& entry) const {
    return reorderings_[entry.reordering];
  }
  std::span<const ReorderingScores> reorderings() const { return reorderings_.all(); }
  // How often the pairs with each `reordering` were seen. It is empty if the table does not say.
  std::span<const uint32_t> pair_counts() const {
    return file_.has("pair_counts") ? file_.array<uint32_t>("pair_counts") : std::span<uint32_t>();
  }

 private:
  bool has_records() const { return file_.version() > kPlainVersion; }
  uint64_t bucket_start(size_t bucket) const {
    return is_packed() ? directory_[bucket] : wide_directory_[bucket];
  }
  SourceId find_record(uint64_t hash, std::span<const WordId> words) const;
  Range body(size_t offset) const;
  WordRun read_phrase(BitReader& bits, const Vocabulary& vocabulary,
                      std::vector<WordId>& words) const;
  Translations unpack(SourceId source) const;
  Translations expand(SourceId source) const;

  ModelReader file_;
  Vocabulary source_vocabulary_;
  Vocabulary target_vocabulary_;
  Checked<WordId> source_words_;
  Checked<WordId> target_words_;
  Checked<SourcePhrase> sources_;
  Checked<PhraseEntry> entries_;
  Checked<uint8_t> records_;
  Checked<uint32_t> directory_;
  Checked<uint64_t> wide_directory_;
  std::span<const float> probabilities_;
  Checked<Link> links_;
  Checked<uint64_t> link_offsets_;
  Checked<ReorderingScores> reorderings_;
  ReorderingModel reordering_model_;
  uint32_t longest_source_;
  size_t groups_ = 0, entry_count_ = 0;
};

}  // namespace smtflow::phrase
