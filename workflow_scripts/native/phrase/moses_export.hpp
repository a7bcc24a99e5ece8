#pragma once

#include <optional>

#include "phrase/table.hpp"

namespace smtflow::phrase {

// Writes a table as Moses's phrase and reordering tables, in the order of `LC_ALL=C sort`.
class MosesExporter {
 public:
  // With `sentences`, only the source phrases that occur in them are written.
  MosesExporter(const Path& table, bool escape,
                const std::optional<std::vector<std::string>>& sentences);

  bool has_reordering() const { return table_.reordering_model() != ReorderingModel::kNone; }
  // The next lines of the two tables, which match line for line. Both are empty at the end.
  std::pair<std::string, std::string> next_lines();

 private:
  // Each word as it is written, with its space, and its place in the order of lines.
  struct Spellings {
    Spellings(const Vocabulary& vocabulary, bool escape, const Path& table);
    bool before(std::span<const WordId> first, std::span<const WordId> second) const;
    void append(std::span<const WordId> phrase, std::string& line) const;

    std::vector<std::string> texts;  // The last is the separator that ends a phrase.
    std::vector<uint32_t> ranks;
  };

  void write_source(SourceId source, std::string& phrases, std::string& reorderings) const;

  PhraseTable table_;
  Spellings source_spellings_;
  Spellings target_spellings_;
  std::vector<SourceId> sources_;
  size_t written_ = 0;
};

}  // namespace smtflow::phrase
