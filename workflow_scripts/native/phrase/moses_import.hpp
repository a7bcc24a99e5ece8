#pragma once

#include "phrase/table_writer.hpp"

namespace smtflow::phrase {

// Builds a table from Moses's text tables, whose lines may come in any order. A pair without a line
// in the reordering table gets no reordering scores, as in Moses.
class MosesImporter {
 public:
  MosesImporter(const Path& output, bool unescape, size_t memory_bytes);

  // Each takes the next whole lines of the file at `path`.
  void add_phrase_lines(std::string_view lines, const Path& path);
  void add_reordering_lines(std::string_view lines, const Path& path);
  TableCounts commit(ReorderingModel model);

 private:
  struct Record {
    uint64_t source_hash;
    uint64_t target_hash;
    uint64_t line;  // In the phrase table; 0 for a line of the reordering table.
    WordRun source;
    PhraseEntry entry;
  };

  void split_fields(std::string_view line);
  void read_words(std::string_view field, Vocabulary& vocabulary, std::vector<WordId>& words);
  Record read_pair(std::string_view line);
  template <size_t Size>
  std::array<float, Size> read_scores() const;
  uint32_t read_alignment();
  void write_source(std::span<Record> records, TableWriter& writer, uint32_t no_reordering);
  [[noreturn]] void fail(const std::string& problem, const std::string& remedy) const;

  Path output_;
  bool unescape_;
  BlockStore store_;
  Buckets<Record> records_;
  Corpus source_, target_;  // Their words are the table's pools; they have no sentences.
  SharedValues shared_;
  uint64_t phrase_lines_ = 0, reordering_lines_ = 0;
  WordRun last_source_ = {};

  // Of the line being read.
  Path path_;
  uint64_t line_ = 0;
  std::vector<std::string_view> fields_;
  std::vector<WordId> source_words_, target_words_;
};

}  // namespace smtflow::phrase
