// A Hiero model: the aligned corpus, with what on-demand extraction cannot learn from the
// occurrences of a source side alone. It is a model file of the kind "hiero", version 1:
//
//   "limits", "smoothing", "count_of_counts"    one Limits, uint32 (Smoothing) and CountOfCounts
//   "source_words", "target_words"              vocabularies
//   "source", "source_details"                  a SourceToken and a SourceDetail for each word, and
//                                               one more, with kNoWord, after each sentence
//   "target"                                    a TargetToken for each word, and one more
//   "pairs"                                     the initial phrase pairs, by source start and width
//   "target_slots", "target_rows"               a CountTable of all rules' target sides
//   "positions", "position_offsets"             each source word's places in "source", ascending;
//                                               where they are missing, opening works them out
//
// Version 2 is a packed one. Its "target" has zeros for the hashes, which opening works out.
#pragma once

#include "chart/aligned_sentence.hpp"
#include "chart/counting.hpp"
#include "support/checked.hpp"

namespace smtflow::hiero {

inline constexpr std::string_view kModelKind = "hiero";
inline constexpr uint32_t kModelVersion = 1, kPackedVersion = 2;
inline constexpr uint32_t kLargestSpan = 15;

// The limits of Chiang (2007), section 3.2. Gaps are never adjacent in the source, and a rule keeps
// at least one aligned word.
struct Limits {
  uint32_t max_span;     // Words on either side of an initial phrase pair.
  uint32_t max_symbols;  // Words and gaps in a source side.
  uint32_t max_gaps;     // At most 2.
  uint32_t min_gap;      // Source words that a gap replaces.
};

struct SourceToken {
  WordId word;
  uint16_t widths;  // Bit w is set if a phrase pair of w source words starts here.
  uint16_t aligned;
};

struct SourceDetail {
  uint32_t first_pair;    // Of those that start here or later.
  uint32_t first_target;  // Of the sentence.
  float lexical;          // The word's factor of log lex(source | target).
};

struct PhrasePair {
  uint8_t widths;  // The source's in the high four bits, and the target's in the low four.
  uint8_t target_start;
  uint16_t rules;  // How many rules share the pair's count of 1.

  uint32_t source_width() const { return widths >> 4; }
  chart::Span target() const {
    return {target_start, static_cast<uint8_t>(target_start + (widths & 15))};
  }
};

// Hands out the phrase pairs of one source start, for ever greater widths.
class PairCursor {
 public:
  explicit PairCursor(std::span<const PhrasePair> pairs)
      : next_(pairs.begin()), end_(pairs.end()) {}

  std::span<const PhrasePair> take(uint32_t width) {
    while (next_ != end_ && next_->source_width() < width) ++next_;
    const auto first = next_;
    while (next_ != end_ && next_->source_width() == width) ++next_;
    return {first, next_};
  }

 private:
  std::span<const PhrasePair>::iterator next_, end_;
};

struct TrainingCounts {
  size_t sentence_pairs = 0;
  size_t skipped = 0;
  size_t phrase_pairs = 0;
  size_t rule_instances = 0;
};

TrainingCounts train(const AlignedCorpus& corpus, const Limits& limits, Smoothing smoothing,
                     const chart::Resources& resources, const Path& output);

// Writes a model whose arrays compress well. It forgets the counts of the target sides that add up
// to less than `least_count`, so that their rules count as having no rivals.
void pack(const Path& model, float least_count, const Path& output);

struct IndexedCorpus {
  explicit IndexedCorpus(const Path& path);

  bool has_pair(uint32_t start, uint32_t width) const { return source[start].widths >> width & 1; }
  PairCursor pairs_from(uint32_t start) const {
    const uint32_t first = details[start].first_pair;
    return PairCursor(pairs.slice(first, details[start + 1].first_pair));
  }
  // The phrase pairs with this source span, which differ in their unaligned target words.
  std::span<const PhrasePair> pairs_at(uint32_t start, uint32_t width) const {
    return pairs_from(start).take(width);
  }

  // The tokens of a sentence, of which only those of the span and the one after it may be read.
  const chart::TargetToken* target_at(uint32_t first_target, chart::Span span) const {
    const size_t first = first_target;
    return target.slice(first + span.start, first + span.end + 1).data() - span.start;
  }
  std::span<const uint32_t> positions(WordId word) const {
    return positions_.slice(position_offsets_[word], position_offsets_[word + 1]);
  }

  ModelReader file;
  Limits limits;
  Smoother smoother;
  Vocabulary source_words;
  Vocabulary target_words;
  Checked<SourceToken> source;
  Checked<SourceDetail> details;
  Checked<chart::TargetToken> target;
  Checked<PhrasePair> pairs;
  chart::CountTable<Checked<uint32_t>> target_counts;

 private:
  Checked<uint32_t> positions_;
  std::vector<uint64_t> position_offsets_;
};

}  // namespace smtflow::hiero
