#pragma once

#include <cmath>

#include "phrase/record_writer.hpp"
#include "phrase/table.hpp"
#include "support/flat_map.hpp"

namespace smtflow::phrase {

// The distinct alignments and reordering scores of a table. Each is known by a hash, and is built
// only when that hash is new.
class SharedValues {
 public:
  // For a table of so many pairs. They grow about as the square root.
  static size_t likely_bytes(size_t pairs) {
    return std::min<size_t>(100 * pairs, 12'000 * std::sqrt(pairs));
  }

  template <class MakeLinks>
  uint32_t alignment(uint64_t hash, MakeLinks make_links) {
    const auto [id, is_new] = alignment_ids_.insert(hash >> 1, alignments_.size());
    if (is_new) {
      for (const Link link : make_links()) alignments_.items.push_back(link);
      alignments_.end_row();
    }
    return id;
  }

  // Training gives pairs that were seen differently often different hashes, and their `count`.
  template <class MakeScores>
  uint32_t reordering(uint64_t hash, MakeScores make_scores, uint32_t count = 0) {
    const auto [id, is_new] = reordering_ids_.insert(hash >> 1, reorderings_.size());
    if (is_new) reorderings_.push_back(make_scores());
    if (is_new && count > 0) pair_counts_.push_back(count);
    return id;
  }

  void save(ModelWriter& model) const {
    model.add_array("links", alignments_.items);
    model.add_array("link_offsets", alignments_.offsets);
    model.add_array("reorderings", reorderings_);
    if (!pair_counts_.empty()) model.add_array("pair_counts", pair_counts_);
  }

 private:
  FlatMap<uint32_t> alignment_ids_;
  FlatMap<uint32_t> reordering_ids_;
  Rows<Link> alignments_;
  std::vector<ReorderingScores> reorderings_;
  std::vector<uint32_t> pair_counts_;
};

struct TableCounts {
  uint64_t source_phrases = 0;
  uint64_t phrase_pairs = 0;
  uint64_t spilled_bytes = 0;
};

// Streams a table to disk. The phrases point into the words of `source` and `target`.
class TableWriter {
 public:
  TableWriter(const Path& path, const Corpus& source, const Corpus& target, ReorderingModel model,
              const Workspace& workspace);

  // Entries must come in the order of their source phrases' hashes.
  void add(uint64_t source_hash, WordRun source, const PhraseEntry& entry);
  TableCounts commit(const SharedValues& shared);

 private:
  void write_source();
  // In `probabilities_`, counted from 1; or 0 once that is full and lacks the value.
  uint32_t place_of(float probability);

  int source_bits_, target_bits_;
  ModelWriter file_;
  Workspace workspace_;
  RecordWriter<uint64_t> records_;
  std::vector<float> probabilities_;
  FlatMap<uint32_t> probability_places_;
  TableCounts counts_;
  uint32_t longest_source_ = 0;
  // The source phrase whose entries are arriving.
  uint64_t source_hash_ = 0;
  WordRun source_{};
  std::vector<PhraseEntry> entries_;
  BitWriter body_;
};

}  // namespace smtflow::phrase
