#include "f2s/rule_table_writer.hpp"

#include <algorithm>
#include <bit>

namespace smtflow::f2s {

RuleTableWriter::RuleTableWriter(const Path& path, size_t parts, const Workspace& workspace)
    : path_(path), workspace_(workspace), parts_(parts + 1), stretches_(workspace) {
  for (auto& scratch : scratches_) scratch = std::make_shared<Scratch>(workspace);
}

void RuleTableWriter::set_part(size_t index, TablePart part) {
  Part& stored = parts_[index];
  stored.arrays = {Block(scratches_[kYields], part.yields),
                   Block(scratches_[kFragments], part.fragments),
                   Block(scratches_[kChoices], part.choices), Block(scratches_[kRules], part.rules),
                   Block(scratches_[kSymbols], part.symbols)};
  for (const YieldEntry& yield : part.yields) {
    stored.max_gaps = std::max(stored.max_gaps, yield.gaps);
  }
  std::ranges::sort(part.stretches);
  const auto end = std::unique(part.stretches.begin(), part.stretches.end());
  const std::lock_guard lock(stretches_mutex_);
  stretches_.append({part.stretches.begin(), end});
}

// Returns the totals.
RuleTableWriter::Offsets RuleTableWriter::place_parts() {
  Offsets offsets;
  for (Part& part : parts_) {
    part.offsets = offsets;
    offsets.yields += part.arrays[kYields].bytes() / sizeof(YieldEntry);
    offsets.fragments += part.arrays[kFragments].bytes() / sizeof(FragmentEntry);
    offsets.choices += part.arrays[kChoices].bytes() / sizeof(Choice);
    offsets.rules += part.arrays[kRules].bytes() / sizeof(chart::StoredRule);
    offsets.symbols += part.arrays[kSymbols].bytes() / sizeof(chart::Symbol);
  }
  return offsets;
}

// Makes each part's indices count from the start of the table.
void RuleTableWriter::write_arrays(ModelWriter& model, size_t yields) {
  const auto write = [&]<class T>(std::string_view name, Array array, std::vector<T> items,
                                  auto relocate) {
    model.begin(name);
    scratches_[array].reset();
    for (Part& part : parts_) {
      part.arrays[array].take(items);
      for (T& item : items) relocate(item, part.offsets);
      model.append<T>(items);
    }
  };
  const auto unchanged = [](const auto&, const Offsets&) {};
  const int bits = RuleTable::directory_bits(yields + 1);
  Column<uint32_t> directory(workspace_);
  uint32_t index = 0;
  write("yields", kYields, std::vector<YieldEntry>(), [&](YieldEntry& yield, const Offsets& at) {
    yield.first_rule += at.rules;
    yield.first_fragment += at.fragments;
    const size_t bucket = (yield.key >> (64 - bits)) + (index == yields);
    while (directory.size() <= bucket) directory.push_back(index);
    ++index;
  });
  model.add_array("directory", directory);
  write("fragments", kFragments, std::vector<FragmentEntry>(),
        [](FragmentEntry& fragment, const Offsets& at) { fragment.first_choice += at.choices; });
  write("choices", kChoices, std::vector<Choice>(), unchanged);
  write("rules", kRules, std::vector<chart::StoredRule>(),
        [](chart::StoredRule& rule, const Offsets& at) { rule.first_symbol += at.symbols; });
  write("symbols", kSymbols, std::vector<chart::Symbol>(), unchanged);
}

void RuleTableWriter::write_filter(ModelWriter& model, size_t yields) const {
  const size_t size = std::bit_ceil(yields / 2 + 1);
  model.begin("filter");
  for_each_window(workspace_, size, sizeof(uint64_t), [&](Range window) {
    std::vector<uint64_t> filter(window.size());
    stretches_.for_each([&](size_t, uint64_t key) {
      const size_t word = YieldFilter::word_of(key, size);
      if (window.contains(word)) filter[word - window.begin] |= YieldFilter::bits_of(key);
    });
    model.append<uint64_t>(filter);
  });
}

NamedCounts RuleTableWriter::commit(const Vocabulary& target_words, Binarization binarization,
                                    std::span<const uint64_t> filter) {
  const Offsets totals = place_parts();
  if (totals.rules == 0) {
    throw InputError("there are no rules to write", "Check that the input is not empty.", path_);
  }
  if (std::max({totals.rules, totals.choices, totals.symbols}) > UINT32_MAX) {
    throw InputError("there are too many rules for one table",
                     "Lower compose or singleton_length, or select a part of the corpus.", path_);
  }
  TablePart sentinel;
  sentinel.yields.push_back({UINT64_MAX, 0, 0, 0, 0});
  sentinel.fragments.push_back({0, 0, 0});
  set_part(parts_.size() - 1, std::move(sentinel));

  uint32_t max_gaps = 2;  // Those of the fallback rules.
  for (const Part& part : parts_) max_gaps = std::max(max_gaps, part.max_gaps);
  ModelWriter model(path_, kRuleTableKind, kRuleTableVersion);
  model.add_value("binarization", binarization);
  model.add_value("max_gaps", max_gaps);
  target_words.save(model, "target_words");
  filter.empty() ? write_filter(model, totals.yields) : model.add_array("filter", filter);
  stretches_ = {};
  write_arrays(model, totals.yields);
  model.commit();
  return {{"yields", totals.yields},
          {"fragments", totals.fragments},
          {"rules", totals.rules},
          {"fragment_rules", totals.choices}};
}

NamedCounts write_rule_table(std::vector<TablePart> parts, const Vocabulary& target_words,
                             Binarization binarization, const Path& path) {
  RuleTableWriter writer(path, parts.size(), Workspace::unlimited());
  for (size_t index = 0; index < parts.size(); ++index) {
    writer.set_part(index, std::move(parts[index]));
  }
  return writer.commit(target_words, binarization);
}

}  // namespace smtflow::f2s
