// Enumerates every rule of the corpus once, to count what on-demand extraction cannot.
#include "hiero/indexed_corpus.hpp"
#include "hiero/positions.hpp"

namespace smtflow::hiero {
namespace {

using chart::RuleSide;
using chart::Span;

// The initial phrase pairs of one sentence pair, and their rules.
class SentenceRules {
 public:
  struct Pair {
    Span source;
    Span target;
    int aligned_words;  // In the source.
  };

  explicit SentenceRules(const Limits& limits) : limits_(limits) {}

  void load(const AlignedCorpus& corpus, size_t index) {
    pairs_.clear();
    first_pair_.clear();
    if (!chart::is_usable(corpus, index)) return;
    const chart::AlignedSentence sentence(corpus, index);
    const uint32_t length = corpus.source.sentences[index].size();
    const int max_span = static_cast<int>(limits_.max_span);
    for (uint32_t start = 0; start < length; ++start) {
      first_pair_.push_back(pairs_.size());
      int aligned_words = 0;
      for (uint32_t end = start + 1; end <= std::min(length, start + limits_.max_span); ++end) {
        aligned_words += sentence.is_aligned(end - 1);
        const Span source{static_cast<uint8_t>(start), static_cast<uint8_t>(end)};
        const std::optional<Span> tight = sentence.translation(source);
        if (!tight || tight->width() > max_span) continue;
        sentence.for_each_attachment(*tight, max_span - tight->width(), [&](Span target) {
          if (target.width() <= max_span) pairs_.push_back({source, target, aligned_words});
        });
      }
    }
    first_pair_.push_back(pairs_.size());
  }

  // By source start, then by source width.
  std::span<const Pair> pairs() const { return pairs_; }

  // Calls visit(first gap, second gap) for each rule of the pair; a null stands for no gap.
  template <class Visit>
  void for_each_rule(const Pair& outer, Visit visit) const {
    const int max_symbols = static_cast<int>(limits_.max_symbols);
    if (outer.source.width() <= max_symbols) visit(nullptr, nullptr);
    if (limits_.max_gaps == 0) return;
    const int start = outer.source.start;
    for_each_gap(outer, start, start + max_symbols - 1, [&](const Pair& first) {
      const int aligned_words = outer.aligned_words - first.aligned_words;
      const int symbols = outer.source.width() - first.source.width() + 1;
      if (aligned_words == 0) return;
      if (symbols <= max_symbols) visit(&first, nullptr);
      if (limits_.max_gaps == 1) return;
      const int most_between = max_symbols - 2 - (first.source.start - start);
      const int end = first.source.end;
      for_each_gap(outer, end + 1, end + most_between, [&](const Pair& second) {
        if (symbols - second.source.width() + 1 <= max_symbols &&
            second.aligned_words < aligned_words && !first.target.overlaps(second.target)) {
          visit(&first, &second);
        }
      });
    });
  }

 private:
  // Visits the pairs inside `outer` that start from `first_start` up to `last_start`.
  template <class Visit>
  void for_each_gap(const Pair& outer, int first_start, int last_start, Visit visit) const {
    const int min_gap = static_cast<int>(limits_.min_gap);
    last_start = std::min(last_start, outer.source.end - min_gap);
    for (int start = first_start; start <= last_start; ++start) {
      for (uint32_t index = first_pair_[start]; index < first_pair_[start + 1]; ++index) {
        const Pair& gap = pairs_[index];
        if (gap.source.end > outer.source.end) break;
        if (gap.source.width() >= min_gap && outer.target.contains(gap.target)) visit(gap);
      }
    }
  }

  Limits limits_;
  std::vector<Pair> pairs_;
  std::vector<uint32_t> first_pair_;
};

using Pair = SentenceRules::Pair;

RuleSide side_of(Span Pair::* side, const Pair& outer, const Pair* first, const Pair* second) {
  RuleSide rule{outer.*side};
  if (first) rule.gaps[rule.gap_count++] = first->*side;
  if (second) rule.gaps[rule.gap_count++] = second->*side;
  return rule;
}

size_t estimate_rule_instances(const AlignedCorpus& corpus, const Limits& limits) {
  constexpr size_t kSampledSentences = 2000;
  const size_t step = corpus.links.size() / kSampledSentences + 1;
  SentenceRules rules(limits);
  size_t found = 0;
  for (size_t sentence = 0; sentence < corpus.links.size(); sentence += step) {
    rules.load(corpus, sentence);
    for (const Pair& pair : rules.pairs()) rules.for_each_rule(pair, [&](auto, auto) { ++found; });
  }
  return found * step;
}

void emit_events(SentenceRules& rules, const AlignedCorpus& corpus, size_t sentence,
                 std::vector<chart::Event>& events, chart::CountOfCountsSample& sample) {
  rules.load(corpus, sentence);
  std::vector<chart::TargetToken> source, target;
  chart::hash_words(corpus.source.sentences[sentence], source);
  chart::hash_words(corpus.target.sentences[sentence], target);
  std::vector<uint64_t> sampled;
  for (const Pair& outer : rules.pairs()) {
    const size_t first_event = events.size();
    sampled.clear();
    rules.for_each_rule(outer, [&](const Pair* first, const Pair* second) {
      const auto summary = summarize(side_of(&Pair::target, outer, first, second), target.data());
      events.push_back({summary.side, 0});
      // Rules are sampled one by one. A few target sides have so many of the repeated rules that a
      // sample of whole target sides would be far off.
      const uint64_t rule = mix(hash_combine(
          summary.rule,
          summarize(side_of(&Pair::source, outer, first, second), source.data()).side));
      if (sample.takes(rule)) sampled.push_back(rule);
    });
    const uint16_t sharers = std::min<size_t>(events.size() - first_event, 0xFFFF);
    for (chart::Event& event : std::span(events).subspan(first_event)) event.sharers = sharers;
    for (const uint64_t hash : sampled) sample.add({hash, sharers});
  }
}

// Writes the counts of the target sides, and the counts of counts.
void write_counts(const AlignedCorpus& corpus, const Limits& limits, size_t expected_events,
                  const chart::Resources& resources, ModelWriter& model) {
  std::vector<SentenceRules> workers(resources.threads, SentenceRules(limits));
  chart::CountOfCountsSample sample(expected_events);
  const GrowingRows<uint32_t> table =
      chart::count_events(corpus.links.size(), expected_events, resources,
                          [&](size_t sentence, int worker, std::vector<chart::Event>& events) {
                            emit_events(workers[worker], corpus, sentence, events, sample);
                          });
  model.add_array("target_slots", table.items);
  model.add_array("target_rows", table.offsets);
  model.add_value("count_of_counts", sample.finish());
}

void write_positions(const Corpus& source, const Workspace& workspace, ModelWriter& model) {
  const auto for_each_word = [&](auto visit) {
    uint32_t position = 0;
    for (size_t sentence = 0; sentence < source.sentences.size(); ++sentence, ++position) {
      for (const WordId word : source.sentences[sentence]) visit(position++, word);
    }
  };
  model.begin("positions");
  const std::vector<uint64_t> offsets =
      index_positions(workspace, source.vocabulary.size(), for_each_word,
                      [&](const std::vector<uint32_t>& part) { model.append<uint32_t>(part); });
  model.add_array("position_offsets", offsets);
}

// Writes the corpus and its phrase pairs.
class Indexer {
 public:
  Indexer(const AlignedCorpus& corpus, const Limits& limits, chart::LexicalFactors factors,
          const chart::Resources& resources, ModelWriter& model)
      : corpus_(corpus),
        threads_(resources.threads),
        model_(model),
        factors_(std::move(factors)),
        workers_(resources.threads, SentenceRules(limits)),
        source_(resources.workspace),
        details_(resources.workspace) {}

  TrainingCounts write() {
    constexpr size_t kBatch = 1024;
    corpus_.source.vocabulary.save(model_, "source_words");
    corpus_.target.vocabulary.save(model_, "target_words");
    model_.add_array("target", std::exchange(factors_.target, {}));
    model_.begin("pairs");
    const size_t sentences = counts_.sentence_pairs = corpus_.links.size();
    std::vector<std::vector<LocatedPair>> batch(kBatch);
    for (size_t first = 0; first < sentences; first += kBatch) {
      const size_t size = std::min(kBatch, sentences - first);
      parallel_for(size, threads_, [&](size_t offset, int worker) {
        batch[offset] = count_rules(workers_[worker], first + offset);
      });
      for (size_t offset = 0; offset < size; ++offset) append(first + offset, batch[offset]);
    }
    const size_t target_words = corpus_.target.sentences.items.size();
    if (std::max({counts_.phrase_pairs, source_.size(), target_words + 1}) > UINT32_MAX) {
      throw InputError("the corpus has too many phrase pairs for one Hiero model",
                       "Lower max_span, or select a part of the corpus.");
    }
    model_.add_array("source", std::exchange(source_, {}));
    model_.add_array("source_details", std::exchange(details_, {}));
    return counts_;
  }

 private:
  struct LocatedPair {
    uint8_t source_start;
    PhrasePair pair;
  };

  std::vector<LocatedPair> count_rules(SentenceRules& rules, size_t sentence) const {
    rules.load(corpus_, sentence);
    std::vector<LocatedPair> located;
    located.reserve(rules.pairs().size());
    for (const Pair& pair : rules.pairs()) {
      uint32_t count = 0;
      rules.for_each_rule(pair, [&](const Pair*, const Pair*) { ++count; });
      const auto widths = static_cast<uint8_t>(pair.source.width() << 4 | pair.target.width());
      const auto stored_count = static_cast<uint16_t>(std::min(count, 0xFFFFu));
      located.push_back({pair.source.start, {widths, pair.target.start, stored_count}});
    }
    return located;
  }

  void append(size_t sentence, std::span<const LocatedPair> located) {
    const auto words = corpus_.source.sentences[sentence];
    const float* lexical = factors_.source.data() + corpus_.source.sentences.offsets[sentence];
    const auto first_target = static_cast<uint32_t>(corpus_.target.sentences.offsets[sentence]);
    counts_.skipped += !chart::is_usable(corpus_, sentence);
    std::vector<bool> is_aligned(words.size() + 1);
    for (const Link link : corpus_.links[sentence]) is_aligned[link.source] = true;
    std::vector<PhrasePair> pairs;
    for (size_t position = 0; position <= words.size(); ++position) {
      const bool is_end = position == words.size();
      SourceToken token{is_end ? kNoWord : words[position], 0, is_aligned[position]};
      details_.push_back({static_cast<uint32_t>(counts_.phrase_pairs + pairs.size()), first_target,
                          is_end ? 0 : lexical[position]});
      for (; !located.empty() && located[0].source_start == position;
           located = located.subspan(1)) {
        token.widths |= 1 << located[0].pair.source_width();
        counts_.rule_instances += located[0].pair.rules;
        pairs.push_back(located[0].pair);
      }
      source_.push_back(token);
    }
    counts_.phrase_pairs += pairs.size();
    model_.append<PhrasePair>(pairs);
  }

  const AlignedCorpus& corpus_;
  int threads_;
  ModelWriter& model_;
  chart::LexicalFactors factors_;
  std::vector<SentenceRules> workers_;
  Column<SourceToken> source_;
  Column<SourceDetail> details_;
  TrainingCounts counts_;
};

}  // namespace

TrainingCounts train(const AlignedCorpus& corpus, const Limits& limits, Smoothing smoothing,
                     const chart::Resources& resources, const Path& output) {
  const Workspace& workspace = resources.workspace;
  const size_t expected = estimate_rule_instances(corpus, limits);
  const LexicalTable::Size size(corpus);
  workspace.reserve(size.bytes + chart::least_counting_bytes(expected, resources.threads));
  ModelWriter model(output, kModelKind, kModelVersion);
  model.add_value("limits", limits);
  model.add_value("smoothing", static_cast<uint32_t>(smoothing));
  // First, since it needs the most temporary space.
  write_counts(corpus, limits, expected, resources, model);
  chart::LexicalFactors factors(corpus, LexicalTable(corpus, size), workspace);
  const TrainingCounts counts =
      Indexer(corpus, limits, std::move(factors), resources, model).write();
  if (counts.rule_instances == 0) {
    throw InputError("the corpus gives no rules",
                     "Check that the text and its alignment are not empty.");
  }
  write_positions(corpus.source, workspace, model);
  model.commit();
  return counts;
}

}  // namespace smtflow::hiero
