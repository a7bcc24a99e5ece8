// Three passes, each over buckets that fit in a processor's cache: occurrences are bucketed by
// target phrase; merged into pairs that know their target's totals and bucketed by source phrase;
// then scored and written. Finding occurrences is cheap and they are many, so where they do not fit
// in memory, the first two passes are made for one share of the target phrases at a time.
#include "phrase/training.hpp"

#include <cmath>
#include <tuple>

#include "phrase/phrase_pairs.hpp"
#include "support/buckets.hpp"

namespace smtflow::phrase {
namespace {

constexpr size_t kSentencesPerTask = 256;
constexpr size_t kMostShares = 4;
constexpr size_t kHarmlessSpillBytes = size_t{2} << 30;
constexpr size_t kSampledSentences = 2000;

// The occurrences of a pair that have one alignment.
struct Variant : Occurrence {  // The first of them in the corpus.
  uint32_t count;
  // Monotone and swap counts, to the previous phrase and to the next; the rest are discontinuous.
  std::array<std::array<uint32_t, 2>, 2> orientations;
};

struct CountedPair {
  uint64_t source_hash;
  uint64_t alignment_hash;
  Place place;
  uint32_t count;
  decltype(Variant::orientations) orientations;
  float inverse_lexical;
  float direct_lexical;
  uint32_t target_count;
  uint32_t target_partners;
};

struct ScoredBucket {
  std::vector<CountedPair> pairs;
  std::vector<TranslationScores> scores;
};

int bucket_bits(const AlignedCorpus& corpus) {
  const size_t words = corpus.target.sentences.items.size();
  return std::max<int>(std::clamp<int>(std::bit_width(words >> 12), 1, 11),
                       std::bit_width(words >> 15));
}

// The pairs in a sample of the sentences, scaled up. Their weights do not matter here.
size_t estimate_occurrences(const AlignedCorpus& corpus, int max_length) {
  const size_t step = corpus.links.size() / kSampledSentences + 1;
  PairFinder finder(corpus, nullptr, max_length, ReorderingModel::kNone);
  size_t found = 0;
  for (size_t sentence = 0; sentence < corpus.links.size(); sentence += step) {
    found += finder.find(sentence, {}).size();
  }
  return found * step;
}

size_t least_bytes(const AlignedCorpus& corpus, size_t occurrences, int threads) {
  const int bits = bucket_bits(corpus);
  // Waves of scored buckets, and the partners of the commonest phrase.
  const size_t held = (8 * threads * (occurrences >> bits) + occurrences / 500) * sizeof(Variant);
  return held + SharedValues::likely_bytes(occurrences / 2) +
         2 * Buckets<CountedPair>::least_bytes(bits, threads);
}

// For each word of one side, the words that it is linked to.
std::vector<std::vector<int>> partners_by_word(const AlignedCorpus& corpus, const Place& place,
                                               bool of_source) {
  std::vector<std::vector<int>> partners(of_source ? place.source_length : place.target_length);
  for (const Link link : links_within(corpus, place)) {
    partners[of_source ? link.source : link.target].push_back(of_source ? link.target
                                                                        : link.source);
  }
  return partners;
}

// The pair's commonest alignment. Ties fall as in Moses: to the greatest list of partners of the
// side that the lexical weight predicts.
const Variant& representative(const AlignedCorpus& corpus, std::span<const Variant> pair,
                              bool predicts_source) {
  return *std::ranges::max_element(pair, [&](const Variant& a, const Variant& b) {
    if (a.count != b.count) return a.count < b.count;
    return partners_by_word(corpus, a.place, predicts_source) <
           partners_by_word(corpus, b.place, predicts_source);
  });
}

CountedPair merge(const AlignedCorpus& corpus, std::span<const Variant> pair) {
  const Variant& direct = representative(corpus, pair, false);
  CountedPair counted{};
  counted.source_hash = direct.source_hash;
  counted.alignment_hash = direct.alignment_hash;
  counted.place = direct.place;
  counted.inverse_lexical = representative(corpus, pair, true).inverse_lexical;
  counted.direct_lexical = direct.direct_lexical;
  for (const Variant& variant : pair) {
    counted.count += variant.count;
    for (const int side : {0, 1}) {
      counted.orientations[side][kMonotone] += variant.orientations[side][kMonotone];
      counted.orientations[side][kSwap] += variant.orientations[side][kSwap];
    }
  }
  return counted;
}

// Adds occurrences up as they come, since a frequent pair has millions.
std::vector<Variant> take_variants(Buckets<Occurrence>& occurrences, size_t bucket) {
  std::vector<Variant> variants;
  FlatMap<uint32_t> places(4096);
  occurrences.drain(bucket, [&](const Occurrence& found) {
    const uint64_t key =
        hash_combine(hash_combine(found.target_hash, found.source_hash), found.alignment_hash);
    const auto [place, is_new] = places.insert(key >> 1, variants.size());
    if (is_new) variants.push_back({found, 0, {}});
    Variant& variant = variants[place];
    if (found.place < variant.place) static_cast<Occurrence&>(variant) = found;
    ++variant.count;
    if (found.previous != kDiscontinuous) ++variant.orientations[0][found.previous];
    if (found.next != kDiscontinuous) ++variant.orientations[1][found.next];
  });
  std::ranges::sort(variants, [](const Variant& a, const Variant& b) {
    if (a.target_hash != b.target_hash) return a.target_hash < b.target_hash;
    return std::tie(a.source_hash, a.alignment_hash) < std::tie(b.source_hash, b.alignment_hash);
  });
  return variants;
}

float floored_log(double probability) {
  return std::max(static_cast<float>(std::log(probability)), kLowestScore);
}

class Trainer {
 public:
  Trainer(const AlignedCorpus& corpus, const TrainingSettings& settings, const Workspace& workspace)
      : corpus_(corpus),
        settings_(settings),
        workspace_(workspace),
        pairs_(workspace, bucket_bits(corpus), settings.threads) {}

  CountOfCounts count_pairs(const LexicalTable& lexical, size_t expected_occurrences) {
    const size_t bytes = expected_occurrences * sizeof(Occurrence);
    const size_t room = std::max(workspace_.resident_bytes(), kHarmlessSpillBytes);
    const uint32_t shares = std::min(kMostShares, bytes / room + 1);
    std::vector<CountOfCounts> by_worker(settings_.threads);
    for (uint32_t share = 0; share < shares; ++share) {
      Buckets<Occurrence> occurrences = find_occurrences(lexical, {share, shares});
      parallel_for(occurrences.size(), settings_.threads, [&](size_t bucket, int worker) {
        by_worker[worker] += count(take_variants(occurrences, bucket), worker);
      });
    }
    pairs_.close();
    CountOfCounts total;
    for (const CountOfCounts& counts : by_worker) total += counts;
    return total;
  }

  TableCounts write_table(const CountOfCounts& counts, const Path& output) {
    TableWriter writer(output, corpus_.source, corpus_.target, settings_.reordering, workspace_);
    score_and_write(Smoother(settings_.smoothing, counts), writer);
    return writer.commit(shared_);
  }

 private:
  Buckets<Occurrence> find_occurrences(const LexicalTable& lexical, Share share) const {
    Buckets<Occurrence> occurrences(workspace_, bucket_bits(corpus_), settings_.threads);
    const size_t sentences = corpus_.links.size();
    const size_t tasks = (sentences + kSentencesPerTask - 1) / kSentencesPerTask;
    parallel_for(tasks, settings_.threads, [&](size_t task, int worker) {
      PairFinder finder(corpus_, &lexical, settings_.max_length, settings_.reordering);
      const size_t end = std::min(sentences, (task + 1) * kSentencesPerTask);
      for (size_t sentence = task * kSentencesPerTask; sentence < end; ++sentence) {
        for (const Occurrence& occurrence : finder.find(static_cast<uint32_t>(sentence), share)) {
          occurrences.add(occurrence.target_hash, occurrence, worker);
        }
      }
    });
    occurrences.close();
    return occurrences;
  }

  CountOfCounts count(std::span<const Variant> variants, int worker) {
    CountOfCounts counts;
    for_each_run(variants, &Variant::target_hash, [&](std::span<const Variant> target) {
      uint32_t partners = 0, total = 0;
      for_each_run(target, &Variant::source_hash, [&](auto) { ++partners; });
      for (const Variant& variant : target) total += variant.count;
      for_each_run(target, &Variant::source_hash, [&](auto same_pair) {
        CountedPair pair = merge(corpus_, same_pair);
        pair.target_count = total;
        pair.target_partners = partners;
        counts.add(pair.count);
        pairs_.add(pair.source_hash, pair, worker);
      });
    });
    return counts;
  }

  // One task of each wave writes the buckets that the wave before it scored.
  void score_and_write(const Smoother& smoother, TableWriter& writer) {
    const size_t wave = 4 * settings_.threads;
    std::vector<ScoredBucket> ready;
    for (size_t first = 0; first < pairs_.size() || !ready.empty(); first += wave) {
      std::vector<ScoredBucket> scored(first < pairs_.size() ? std::min(wave, pairs_.size() - first)
                                                             : 0);
      parallel_for(scored.size() + 1, settings_.threads, [&](size_t task, int) {
        if (task > 0) {
          scored[task - 1] = score(first + task - 1, smoother);
        } else {
          for (const ScoredBucket& bucket : ready) write(bucket, writer);
        }
      });
      ready = std::move(scored);
    }
  }

  ScoredBucket score(size_t bucket, const Smoother& smoother) {
    ScoredBucket scored{pairs_.take(bucket), {}};
    std::ranges::sort(scored.pairs, [](const CountedPair& a, const CountedPair& b) {
      if (a.source_hash != b.source_hash) return a.source_hash < b.source_hash;
      return std::tie(b.count, a.place) < std::tie(a.count, b.place);
    });
    scored.scores.reserve(scored.pairs.size());
    for_each_run(std::span(scored.pairs), &CountedPair::source_hash, [&](auto same_source) {
      Marginal source{0, static_cast<double>(same_source.size())};
      for (const CountedPair& pair : same_source) source.count += pair.count;
      for (const CountedPair& pair : same_source) {
        const Marginal target{static_cast<double>(pair.target_count),
                              static_cast<double>(pair.target_partners)};
        scored.scores.push_back({floored_log(smoother.probability(pair.count, target, source)),
                                 std::max(pair.inverse_lexical, kLowestScore),
                                 floored_log(smoother.probability(pair.count, source, target)),
                                 std::max(pair.direct_lexical, kLowestScore)});
      }
    });
    return scored;
  }

  void write(const ScoredBucket& bucket, TableWriter& writer) {
    for (size_t index = 0; index < bucket.pairs.size(); ++index) {
      const CountedPair& pair = bucket.pairs[index];
      const Place& place = pair.place;
      const auto run = [&](const Corpus& side, uint32_t start, uint32_t length) {
        return WordRun{static_cast<uint32_t>(side.sentences.offsets[place.sentence]) + start,
                       length};
      };
      const uint32_t alignment =
          shared_.alignment(pair.alignment_hash, [&] { return links_within(corpus_, place); });
      writer.add(
          pair.source_hash, run(corpus_.source, place.source_start, place.source_length),
          {bucket.scores[index], run(corpus_.target, place.target_start, place.target_length),
           alignment, reordering_id(pair)});
    }
  }

  uint32_t reordering_id(const CountedPair& pair) {
    if (settings_.reordering == ReorderingModel::kNone) {
      return shared_.reordering(mix(pair.count), [] { return ReorderingScores{}; }, pair.count);
    }
    uint64_t hash = pair.count;
    for (const auto [monotone, swap] : pair.orientations) {
      hash = hash_combine(hash, uint64_t{monotone} << 32 | swap);
    }
    return shared_.reordering(
        hash,
        [&] {
          const double prior = settings_.reordering_smoothing;
          ReorderingScores scores;
          auto score = scores.begin();
          for (const auto [monotone, swap] : pair.orientations) {
            for (const uint32_t count : {monotone, swap, pair.count - monotone - swap}) {
              *score++ = floored_log((count + prior) / (pair.count + kOrientations * prior));
            }
          }
          return scores;
        },
        pair.count);
  }

  const AlignedCorpus& corpus_;
  TrainingSettings settings_;
  Workspace workspace_;
  Buckets<CountedPair> pairs_;
  SharedValues shared_;
};

}  // namespace

TableCounts train_table(const AlignedCorpus& corpus, const TrainingSettings& settings,
                        const Workspace& workspace, const Path& output) {
  const size_t occurrences = estimate_occurrences(corpus, settings.max_length);
  const LexicalTable::Size size(corpus);
  workspace.reserve(size.bytes + least_bytes(corpus, occurrences, settings.threads));
  Trainer trainer(corpus, settings, workspace);
  const CountOfCounts counts = trainer.count_pairs(LexicalTable(corpus, size), occurrences);
  return trainer.write_table(counts, output);
}

}  // namespace smtflow::phrase
