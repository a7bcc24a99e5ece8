// Three passes, each over buckets that fit in a processor's cache: occurrences are bucketed by
// target phrase; merged into pairs that know their target's totals and bucketed by source phrase;
// then scored and written.
#include "phrase/training.hpp"

#include <cmath>
#include <tuple>

#include "phrase/phrase_pairs.hpp"
#include "support/parallel.hpp"

namespace smtflow::phrase {
namespace {

constexpr size_t kSentencesPerTask = 256;

struct CountedPair {
  uint64_t source_hash;
  uint64_t alignment_hash;
  Place place;
  uint32_t count;
  // Monotone and swap counts, to the previous phrase and to the next; the rest are discontinuous.
  std::array<std::array<uint32_t, 2>, 2> orientations;
  float inverse_lexical;
  float direct_lexical;
  uint32_t target_count;
  uint32_t target_partners;
};

struct ScoredBucket {
  std::vector<CountedPair> pairs;
  std::vector<TranslationScores> scores;
};

size_t corpus_bytes(const AlignedCorpus& corpus) {
  const size_t words = corpus.source.sentences.items.size() + corpus.target.sentences.items.size();
  const size_t types = corpus.source.vocabulary.size() + corpus.target.vocabulary.size();
  // A word type costs its string, and about eight slots of the lexical table.
  return 4 * (words + corpus.links.items.size()) + 24 * corpus.links.size() + 256 * types;
}

// Half of what the corpus and the interpreter leave; the rest is for buckets being filled or
// sorted.
size_t block_budget(const AlignedCorpus& corpus, size_t memory_bytes) {
  const size_t taken = corpus_bytes(corpus) + (size_t{80} << 20);
  return memory_bytes > taken ? (memory_bytes - taken) / 2 : 0;
}

int bucket_bits(const AlignedCorpus& corpus) {
  return std::clamp<int>(std::bit_width(corpus.target.sentences.items.size() >> 12), 1, 12);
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

// An occurrence with the pair's commonest alignment. Ties fall as in Moses: to the greatest list of
// partners of the side that the lexical weight predicts.
const Occurrence& representative(const AlignedCorpus& corpus, std::span<const Occurrence> pair,
                                 bool predicts_source) {
  if (pair.front().alignment_hash == pair.back().alignment_hash) return pair.front();
  std::span<const Occurrence> best;
  for_each_run(pair, &Occurrence::alignment_hash, [&](std::span<const Occurrence> run) {
    if (run.size() > best.size() ||
        (run.size() == best.size() &&
         partners_by_word(corpus, run[0].place, predicts_source) >
             partners_by_word(corpus, best[0].place, predicts_source))) {
      best = run;
    }
  });
  return best.front();
}

CountedPair merge(const AlignedCorpus& corpus, std::span<const Occurrence> pair) {
  const Occurrence& direct = representative(corpus, pair, false);
  CountedPair counted{};
  counted.source_hash = direct.source_hash;
  counted.alignment_hash = direct.alignment_hash;
  counted.place = direct.place;
  counted.count = static_cast<uint32_t>(pair.size());
  counted.inverse_lexical = representative(corpus, pair, true).inverse_lexical;
  counted.direct_lexical = direct.direct_lexical;
  for (const Occurrence& occurrence : pair) {
    if (occurrence.previous != kDiscontinuous) ++counted.orientations[0][occurrence.previous];
    if (occurrence.next != kDiscontinuous) ++counted.orientations[1][occurrence.next];
  }
  return counted;
}

float floored_log(double probability) {
  return std::max(static_cast<float>(std::log(probability)), kLowestScore);
}

class Trainer {
 public:
  Trainer(const AlignedCorpus& corpus, const TrainingSettings& settings, const Path& output)
      : corpus_(corpus),
        settings_(settings),
        store_(output.parent_path(), block_budget(corpus, settings.memory_bytes)),
        occurrences_(store_, bucket_bits(corpus), settings.threads),
        pairs_(store_, bucket_bits(corpus), settings.threads),
        writer_(output, corpus.source, corpus.target, settings.reordering, store_) {}

  TableCounts run() {
    find_occurrences();
    score_and_write(Smoother(settings_.smoothing, count_pairs()));
    return writer_.commit(shared_);
  }

 private:
  void find_occurrences() {
    const LexicalTable lexical(corpus_);
    const size_t sentences = corpus_.links.size();
    const size_t tasks = (sentences + kSentencesPerTask - 1) / kSentencesPerTask;
    parallel_for(tasks, settings_.threads, [&](size_t task, int worker) {
      PairFinder finder(corpus_, lexical, settings_.max_length, settings_.reordering);
      const size_t end = std::min(sentences, (task + 1) * kSentencesPerTask);
      for (size_t sentence = task * kSentencesPerTask; sentence < end; ++sentence) {
        for (const Occurrence& occurrence : finder.find(static_cast<uint32_t>(sentence))) {
          occurrences_.add(occurrence.target_hash, occurrence, worker);
        }
      }
    });
  }

  CountOfCounts count_pairs() {
    std::vector<CountOfCounts> by_bucket(occurrences_.size());
    parallel_for(occurrences_.size(), settings_.threads,
                 [&](size_t bucket, int worker) { by_bucket[bucket] = count(bucket, worker); });
    CountOfCounts total;
    for (const CountOfCounts& counts : by_bucket) total += counts;
    return total;
  }

  CountOfCounts count(size_t bucket, int worker) {
    std::vector<Occurrence> occurrences = occurrences_.take(bucket);
    std::ranges::sort(occurrences, [](const Occurrence& a, const Occurrence& b) {
      if (a.target_hash != b.target_hash) return a.target_hash < b.target_hash;
      return std::tie(a.source_hash, a.alignment_hash, a.place) <
             std::tie(b.source_hash, b.alignment_hash, b.place);
    });
    CountOfCounts counts;
    for_each_run(std::span(occurrences), &Occurrence::target_hash, [&](auto target) {
      uint32_t partners = 0;
      for_each_run(target, &Occurrence::source_hash, [&](auto) { ++partners; });
      for_each_run(target, &Occurrence::source_hash, [&](auto same_pair) {
        CountedPair pair = merge(corpus_, same_pair);
        pair.target_count = static_cast<uint32_t>(target.size());
        pair.target_partners = partners;
        counts.add(pair.count);
        pairs_.add(pair.source_hash, pair, worker);
      });
    });
    return counts;
  }

  // One task of each wave writes the buckets that the wave before it scored.
  void score_and_write(const Smoother& smoother) {
    const size_t wave = 4 * settings_.threads;
    std::vector<ScoredBucket> ready;
    for (size_t first = 0; first < pairs_.size() || !ready.empty(); first += wave) {
      std::vector<ScoredBucket> scored(first < pairs_.size() ? std::min(wave, pairs_.size() - first)
                                                             : 0);
      parallel_for(scored.size() + 1, settings_.threads, [&](size_t task, int) {
        if (task > 0) {
          scored[task - 1] = score(first + task - 1, smoother);
        } else {
          for (const ScoredBucket& bucket : ready) write(bucket);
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

  void write(const ScoredBucket& bucket) {
    for (size_t index = 0; index < bucket.pairs.size(); ++index) {
      const CountedPair& pair = bucket.pairs[index];
      const Place& place = pair.place;
      const auto run = [&](const Corpus& side, uint32_t start, uint32_t length) {
        return WordRun{static_cast<uint32_t>(side.sentences.offsets[place.sentence]) + start,
                       length};
      };
      const uint32_t alignment =
          shared_.alignment(pair.alignment_hash, [&] { return links_within(corpus_, place); });
      writer_.add(
          pair.source_hash, run(corpus_.source, place.source_start, place.source_length),
          {bucket.scores[index], run(corpus_.target, place.target_start, place.target_length),
           alignment, reordering_id(pair)});
    }
  }

  uint32_t reordering_id(const CountedPair& pair) {
    if (settings_.reordering == ReorderingModel::kNone) {
      return shared_.reordering(0, [] { return ReorderingScores{}; });
    }
    uint64_t hash = pair.count;
    for (const auto [monotone, swap] : pair.orientations) {
      hash = hash_combine(hash, uint64_t{monotone} << 32 | swap);
    }
    return shared_.reordering(hash, [&] {
      const double prior = settings_.reordering_smoothing;
      ReorderingScores scores;
      auto score = scores.begin();
      for (const auto [monotone, swap] : pair.orientations) {
        for (const uint32_t count : {monotone, swap, pair.count - monotone - swap}) {
          *score++ = floored_log((count + prior) / (pair.count + kOrientations * prior));
        }
      }
      return scores;
    });
  }

  const AlignedCorpus& corpus_;
  TrainingSettings settings_;
  BlockStore store_;
  Buckets<Occurrence> occurrences_;
  Buckets<CountedPair> pairs_;
  SharedValues shared_;
  TableWriter writer_;
};

}  // namespace

TableCounts train_table(const AlignedCorpus& corpus, const TrainingSettings& settings,
                        const Path& output) {
  return Trainer(corpus, settings, output).run();
}

}  // namespace smtflow::phrase
