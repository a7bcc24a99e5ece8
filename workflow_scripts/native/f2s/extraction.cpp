// Goes through the corpus once to count yields and target sides, and then again, as often as the
// memory requires, to gather and score the instances of a range of yields.
#include "f2s/extraction.hpp"

#include <numeric>

#include "f2s/scorer.hpp"
#include "support/parallel.hpp"

namespace smtflow::f2s {
namespace {

constexpr size_t kParts = 256;
// A generous figure for the default limits. It serves only to plan the memory of the first pass.
constexpr size_t kEventsPerWord = 24;

size_t part_of(uint64_t yield_key) {
  return yield_key >> 56;
}

class Extractor {
 public:
  Extractor(const ParsedCorpus& corpus, const ExtractionSettings& settings,
            const chart::Resources& resources)
      : corpus_(corpus),
        settings_(settings),
        resources_(resources),
        factors_(corpus.text()),
        workers_(resources.threads, Worker{GhkmExtractor(settings.limits)}) {}

  std::vector<TablePart> run() {
    const size_t expected = kEventsPerWord * corpus_.text().source.sentences.items.size();
    chart::CountOfCountsSample sample(expected, resources_.threads);
    const Rows<uint32_t> counted = chart::CountTable::build(
        corpus_.size(), expected, resources_,
        [&](size_t sentence, bool first_pass, int worker, std::vector<chart::Event>& events) {
          count(sentence, worker, events, first_pass ? &sample : nullptr);
        });
    const chart::CountTable counts(counted.items, counted.offsets);
    const Scorer::Context context{corpus_.text(), factors_, counts,
                                  Smoother(settings_.smoothing, sample.finish()),
                                  settings_.rule_limit};

    std::vector<TablePart> parts(kParts);
    const size_t parts_per_pass = kParts / resources_.passes(instances() * sizeof(Instance));
    for (size_t first = 0; first < kParts; first += parts_per_pass) {
      parallel_for(corpus_.size(), resources_.threads, [&](size_t sentence, int worker) {
        gather(sentence, workers_[worker], counts, first, first + parts_per_pass);
      });
      parallel_for(parts_per_pass, resources_.threads,
                   [&](size_t part, int) { parts[first + part] = score(first + part, context); });
    }
    return parts;
  }

  size_t instances() const {
    size_t total = 0;
    for (const Worker& worker : workers_) total += worker.instances;
    return total;
  }

 private:
  struct Worker {
    GhkmExtractor ghkm;
    size_t instances = 0;
    std::array<std::vector<Instance>, kParts> gathered = {};
  };

  const chart::TargetToken* target_of(size_t sentence) const {
    return factors_.target.data() + corpus_.text().target.sentences.offsets[sentence];
  }

  void count(size_t sentence, int worker, std::vector<chart::Event>& events,
             chart::CountOfCountsSample* sample) {
    if (!chart::is_usable(corpus_.text(), sentence)) return;
    GhkmExtractor& ghkm = workers_[worker].ghkm;
    const chart::AlignedSentence links(corpus_.text(), sentence);
    for (const Extraction& extraction : ghkm.extract(corpus_.tree(sentence), links)) {
      if (extraction.counts_for_yield && is_long(extraction)) {
        events.push_back({extraction.yield.key(), 1});
      }
      ghkm.for_each_target(extraction, links, [&](const chart::RuleSide& target) {
        const chart::TargetSummary summary = summarize(target, target_of(sentence));
        if (extraction.counts_for_yield) events.push_back({summary.side, 1});
        if (!sample) return;
        ++workers_[worker].instances;
        if (!extraction.fragment) return;
        const uint64_t rule = mix(hash_combine(summary.rule, extraction.fragment->shape));
        if (sample->takes(rule)) sample->add(worker, {rule, 1});
      });
    }
  }

  bool is_long(const Extraction& extraction) const {
    return extraction.source.words() + extraction.source.gap_count >
           static_cast<int>(settings_.singleton_length);
  }

  void gather(size_t sentence, Worker& worker, const chart::CountTable& counts, size_t first_part,
              size_t end_part) const {
    if (!chart::is_usable(corpus_.text(), sentence)) return;
    const chart::AlignedSentence links(corpus_.text(), sentence);
    const float* lexical =
        factors_.source.data() + corpus_.text().source.sentences.offsets[sentence];
    const auto extractions = worker.ghkm.extract(corpus_.tree(sentence), links);
    for (const Extraction& extraction : extractions) counts.prefetch(extraction.yield.key());
    for (const Extraction& extraction : extractions) {
      const uint64_t key = extraction.yield.key();
      if (part_of(key) < first_part || part_of(key) >= end_part) continue;
      if (is_long(extraction) && counts.find(key) == 0) continue;
      float source_lexical = 0;
      extraction.source.for_each([&](uint32_t position) { source_lexical += lexical[position]; },
                                 [](uint32_t) {});
      worker.ghkm.for_each_target(extraction, links, [&](const chart::RuleSide& target) {
        const chart::TargetSummary summary = summarize(target, target_of(sentence));
        worker.gathered[part_of(key)].push_back(
            {key, summary.rule, extraction.fragment ? extraction.fragment->shape : 0,
             source_lexical, summary.lexical, static_cast<uint32_t>(sentence), extraction.source,
             target, extraction.counts_for_yield});
      });
    }
  }

  TablePart score(size_t part, const Scorer::Context& context) {
    std::vector<const std::vector<Instance>*> lists;
    for (const Worker& worker : workers_) lists.push_back(&worker.gathered[part]);
    TablePart scored = Scorer(context).score(lists);
    for (Worker& worker : workers_) worker.gathered[part] = std::vector<Instance>();
    return scored;
  }

  const ParsedCorpus& corpus_;
  const ExtractionSettings& settings_;
  chart::Resources resources_;
  chart::LexicalFactors factors_;
  std::vector<Worker> workers_;
};

}  // namespace

NamedCounts extract_rules(const ParsedCorpus& corpus, const ExtractionSettings& settings,
                          const chart::Resources& resources, const Path& output) {
  Extractor extractor(corpus, settings, resources);
  NamedCounts counts = write_rule_table(extractor.run(), corpus.text().target.vocabulary,
                                        settings.binarization, output);
  size_t skipped = 0;
  for (size_t pair = 0; pair < corpus.size(); ++pair) {
    skipped += !chart::is_usable(corpus.text(), pair);
  }
  counts.insert(counts.begin(), {{"sentence_pairs", corpus.size()},
                                 {"skipped", skipped},
                                 {"rule_instances", extractor.instances()}});
  return counts;
}

}  // namespace smtflow::f2s
