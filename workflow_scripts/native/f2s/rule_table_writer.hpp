// Writes a rule table from parts that need not fit in memory together.
#pragma once

#include <mutex>

#include "f2s/rule_table.hpp"

namespace smtflow::f2s {

class RuleTableWriter {
 public:
  RuleTableWriter(const Path& path, size_t parts, const Workspace& workspace);

  // Indices are in order of the parts' keys. Threads may set different parts at once.
  void set_part(size_t index, TablePart part);
  // Returns how much the table holds. A `filter` takes the place of the parts' stretches.
  NamedCounts commit(const Vocabulary& target_words, Binarization binarization,
                     std::span<const uint64_t> filter = {});

 private:
  // How many items of each array precede a part.
  struct Offsets {
    size_t yields = 0, fragments = 0, choices = 0, rules = 0, symbols = 0;
  };
  enum Array { kYields, kFragments, kChoices, kRules, kSymbols, kArrays };
  struct Part {
    std::array<Block, kArrays> arrays;
    uint32_t max_gaps = 0;
    Offsets offsets = {};
  };

  Offsets place_parts();
  void write_arrays(ModelWriter& model, size_t yields);
  void write_filter(ModelWriter& model, size_t yields) const;

  Path path_;
  Workspace workspace_;
  std::array<std::shared_ptr<Scratch>, kArrays> scratches_;
  std::vector<Part> parts_;  // The last is for the entries that end the arrays.
  std::mutex stretches_mutex_;
  Column<uint64_t> stretches_;
};

}  // namespace smtflow::f2s
