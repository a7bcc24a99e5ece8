#include "phrase/packing.hpp"

#include <cmath>

#include "phrase/options.hpp"
#include "phrase/record_writer.hpp"
#include "phrase/significance.hpp"

namespace smtflow::phrase {
namespace {

using namespace packed;

constexpr size_t kGroupsPerTask = 1 << 12;

// A source phrase and the translations that stay.
struct Kept {
  std::vector<WordId> source;
  std::vector<PhraseEntry> entries;
  Rows<WordId> targets;
};

void put_phrase(BitWriter& bits, std::span<const WordId> words) {
  bits.put_number(words.size(), kLengthShift);
  for (const WordId word : words) bits.put_number(word, kWordShift);
}

class PackedWriter {
 public:
  PackedWriter(const PhraseTable& table, const Workspace& workspace, const Path& path)
      : table_(table), path_(path), file_(path, kTableKind, kPackedVersion), records_(workspace) {
    table.source_vocabulary().save(file_, "source_vocabulary");
    table.target_vocabulary().save(file_, "target_vocabulary");
    file_.add_value("reordering_model", table.reordering_model());
    file_.begin("records");
  }

  // Sources must come in the order of their hashes.
  void add(const Kept& kept) {
    BitWriter body;
    put_phrase(body, kept.source);
    body.put_number(kept.entries.size() - 1, kCountShift);
    for (size_t index = 0; index < kept.entries.size(); ++index) {
      put_phrase(body, kept.targets[index]);
      put_values(body, kept.entries[index]);
    }
    records_.add(phrase_hash(kept.source), body, file_);
    if (records_.bytes() >= UINT32_MAX) {
      throw InputError("would be over 4 GB", "Raise `significance`, or lower `options`.", path_);
    }
    ++counts_.source_phrases;
    counts_.phrase_pairs += kept.entries.size();
    longest_source_ = std::max<uint32_t>(longest_source_, kept.source.size());
  }

  TableCounts commit() {
    records_.add_directory(file_);
    file_.add_value("longest_source", longest_source_);
    shared_.save(file_);
    file_.commit();
    return counts_;
  }

 private:
  // Numbered anew, in order of first sight: the common values get the short numbers.
  void put_values(BitWriter& bits, const PhraseEntry& entry) {
    for (size_t index = 0; index < entry.scores.size(); ++index) {
      const float score = std::clamp(entry.scores[index], kLowestScore, 0.0f);
      bits.put_number(std::lround(-score / kScoreStep), kScoreShifts[index]);
    }
    bits.put_number(shared_.alignment(mix(entry.alignment), [&] { return table_.links(entry); }),
                    kAlignmentShift);
    bits.put_number(
        shared_.reordering(mix(entry.reordering), [&] { return table_.reordering(entry); }),
        kReorderingShift);
  }

  const PhraseTable& table_;
  Path path_;
  ModelWriter file_;
  RecordWriter<uint32_t> records_;
  SharedValues shared_;
  TableCounts counts_;
  uint32_t longest_source_ = 0;
};

struct Pruner {
  void prune(SourceId source, std::vector<Kept>& all_kept) const {
    const Translations translations = model.table.translations(source);
    std::vector<const PhraseEntry*> candidates;
    if (counts && translations.source_length() > settings.short_source) {
      counts->for_each(translations, [&](const PhraseEntry& entry, double margin) {
        if (margin > *settings.significance) candidates.push_back(&entry);
      });
    } else {
      for (const PhraseEntry& entry : translations.entries()) candidates.push_back(&entry);
    }
    if (candidates.empty()) return;
    keep_best(model, weights, source, translations, settings.option_limit, candidates);
    std::ranges::sort(candidates);
    std::vector<WordId> buffer;
    const std::span<const WordId> words = model.table.source_words(source, buffer);
    Kept& kept = all_kept.emplace_back(Kept{{words.begin(), words.end()}, {}, {}});
    for (const PhraseEntry* entry : candidates) {
      kept.entries.push_back(*entry);
      for (const WordId word : translations.target(*entry)) kept.targets.items.push_back(word);
      kept.targets.end_row();
    }
  }

  const Model& model;
  std::span<const float> weights;
  const PackingSettings& settings;
  std::optional<PairCounts> counts;
};

}  // namespace

bool has_counts(const PhraseTable& table) {
  return PairCounts::of(table).has_value();
}

TableCounts pack_table(const Model& model, std::span<const float> weights,
                       const PackingSettings& settings, const Workspace& workspace, int threads,
                       const Path& output) {
  const PhraseTable& table = model.table;
  workspace.reserve(table.source_vocabulary().bytes() + table.target_vocabulary().bytes() +
                    SharedValues::likely_bytes(table.entry_count()));
  const Pruner pruner{model, weights, settings,
                      settings.significance ? PairCounts::of(table) : std::nullopt};
  PackedWriter writer(table, workspace, output);
  const size_t wave = 8 * threads;
  for (size_t first = 0; first < table.groups(); first += wave * kGroupsPerTask) {
    std::vector<std::vector<Kept>> tasks(wave);
    parallel_for(wave, threads, [&](size_t task, int) {
      const size_t begin = std::min(first + task * kGroupsPerTask, table.groups());
      table.for_each_source({begin, std::min(begin + kGroupsPerTask, table.groups())},
                            [&](SourceId source) { pruner.prune(source, tasks[task]); });
    });
    for (const std::vector<Kept>& task : tasks) {
      for (const Kept& kept : task) writer.add(kept);
    }
  }
  return writer.commit();
}

}  // namespace smtflow::phrase
