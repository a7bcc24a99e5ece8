#include "joint/affiliation.hpp"

#include <cmath>
#include <numeric>

#include "support/random.hpp"

namespace smtflow::joint {
namespace {

constexpr float kPriorWords = 4;  // How many occurrences the unigram probability counts for.
constexpr float kCopy = 0.1f;     // The least probability of a word given itself.

std::vector<int> positions_of(std::span<const Link> links, size_t length) {
  std::vector<std::vector<int>> linked(length);
  for (const Link link : links) linked[link.target].push_back(link.source);
  std::vector<int> positions(length);
  for (size_t word = 0; word < length; ++word) {
    size_t nearest = word;
    for (size_t distance = 1; linked[nearest].empty(); ++distance) {
      if (distance <= word) nearest = word - distance;
      if (word + distance < length && !linked[word + distance].empty()) nearest = word + distance;
    }
    positions[word] = linked[nearest][(linked[nearest].size() - 1) / 2];
  }
  return positions;
}

void append(const Corpus& side, size_t pair, bool reverse, Vocabulary& words,
            std::vector<WordId>& text) {
  const size_t start = text.size();
  for (const WordId word : side.sentences[pair]) text.push_back(words.add(side.vocabulary[word]));
  if (reverse) std::reverse(text.begin() + start, text.end());
  text.push_back(kEnd);
}

std::span<const WordId> sentence_at(std::span<const WordId> text, size_t start) {
  const auto end = std::find(text.begin() + start, text.end(), kEnd);
  if (end == text.end()) throw std::invalid_argument("a sentence has no end");
  return {text.begin() + start, end};
}

}  // namespace

LinkedText read_linked(const AlignedCorpus& corpus, double share, uint64_t seed, bool reverse) {
  LinkedText text;
  text.words.add("");
  Random random(seed);
  for (size_t pair = 0; pair < corpus.links.size(); ++pair) {
    if (random.uniform() >= share || corpus.links[pair].empty()) continue;
    const size_t start = text.source.size(), length = corpus.source.sentences[pair].size();
    append(corpus.source, pair, reverse, text.words, text.source);
    append(corpus.target, pair, reverse, text.words, text.target);
    auto positions = positions_of(corpus.links[pair], corpus.target.sentences[pair].size());
    if (reverse) std::ranges::reverse(positions);
    for (const int position : positions) {
      text.positions.push_back(start + (reverse ? length - 1 - position : position));
    }
    text.positions.push_back(start + length);
  }
  return text;
}

Hmm::Hmm(std::span<const uint64_t> pairs, std::span<const float> counts, size_t words,
         std::span<const float> jumps)
    : counts_(pairs.size()),
      source_counts_(words),
      unigrams_(words, 1),
      jumps_(jumps.begin(), jumps.end()) {
  if (pairs.size() != counts.size() || jumps.size() != 2 * kLongestJump + 1) {
    throw std::invalid_argument("the arrays do not fit");
  }
  double total = words;
  for (size_t index = 0; index < pairs.size(); ++index) {
    source_counts_.at(pairs[index] >> 32) += counts[index];
    unigrams_.at(static_cast<WordId>(pairs[index])) += counts[index];
    counts_[pairs[index]] = counts[index];
    total += counts[index];
  }
  rarest_ = 1 / total;
  hopeless_ = std::ranges::min(jumps) / std::ranges::max(jumps);
  for (float& unigram : unigrams_) unigram *= rarest_;
}

float Hmm::emission(WordId source, WordId target) const {
  const float* count = counts_.find(uint64_t{source} << 32 | target);
  const float unigram = target < unigrams_.size() ? unigrams_[target] : rarest_;
  const float seen = source < source_counts_.size() ? source_counts_[source] : 0;
  const float probability = ((count ? *count : 0) + kPriorWords * unigram) / (seen + kPriorWords);
  return source == target && seen < 1 / kCopy ? std::max(probability, kCopy) : probability;
}

// The Viterbi search of one pair after another. In an n-best list, each pair has one side in common
// with the pair before it and much of the other, so what is known of those is kept.
class Hmm::Trellis {
 public:
  explicit Trellis(const Hmm& hmm) : hmm_(hmm) {}

  std::vector<int> best_path(std::span<const WordId> source, std::span<const WordId> target) {
    const int length = static_cast<int>(source.size());
    std::vector<int> path(target.size() + 1, length);
    if (length == 0) return path;
    const size_t known_steps = start_pair(source, target);
    for (size_t step = known_steps; step < target.size(); ++step) fill_row(step);
    for (size_t step = target.size(); step-- > 0;) {
      const float *const row = &rows_[step * length], *const jumps = jumps_from(-path[step + 1]);
      float best = -1;
      int found = 0;  // It stays 0 if no score is a number.
      for (int from = 0; from < length; ++from) {
        const float score = row[from] * jumps[-from];
        found = score > best ? from : found;
        best = score > best ? score : best;
      }
      path[step] = found;
    }
    return path;
  }

 private:
  // The probabilities of reaching each position from this one.
  const float* jumps_from(int position) const {
    return by_distance_.data() + source_.size() - position;
  }

  // Finds each source position's emissions, and returns how many rows are still right.
  size_t start_pair(std::span<const WordId> source, std::span<const WordId> target) {
    const bool keeps_source = std::ranges::equal(source, source_);
    const size_t shared = std::ranges::mismatch(target, target_).in1 - target.begin();
    const bool keeps_target = shared == target.size() && shared == target_.size();
    if (keeps_source ? !is_by_target_ : !keeps_target || is_by_target_) {
      starts_ = FlatMap<uint32_t>(64);
      emissions_.clear();
    }
    is_by_target_ = keeps_source;
    source_ = source;
    target_ = target;
    lines_.clear();
    for (const WordId word : is_by_target_ ? target : source) {
      const auto [start, is_new] = starts_.insert(word, emissions_.size());
      lines_.push_back(start);
      if (!is_new) continue;
      for (const WordId other : is_by_target_ ? source : target) {
        emissions_.push_back(is_by_target_ ? hmm_.emission(other, word)
                                           : hmm_.emission(word, other));
      }
    }
    rows_.resize(target.size() * source.size());
    if (keeps_source) return shared;
    const int length = static_cast<int>(source.size());
    by_distance_.clear();
    for (int distance = -length; distance <= length; ++distance) {
      by_distance_.push_back(hmm_.jump(distance));
    }
    return 0;
  }

  // Each row is scaled so that its best is 1. The way back is found again from those.
  void fill_row(size_t step) {
    const int length = static_cast<int>(source_.size());
    float* const row = &rows_[step * length];
    for (int to = 0; to < length; ++to) row[to] = step == 0 ? jumps_from(-1)[to] : 0;
    for (int from = 0; step > 0 && from < length; ++from) {
      const float before = row[from - length];
      if (before < hmm_.hopeless_) continue;
      const float* const jumps = jumps_from(from);
      for (int to = 0; to < length; ++to) row[to] = std::max(row[to], before * jumps[to]);
    }
    float best = 0;
    for (int to = 0; to < length; ++to) {
      row[to] *= emissions_[is_by_target_ ? lines_[step] + to : lines_[to] + step];
      best = std::max(best, row[to]);
    }
    const float scale = 1 / best;
    for (int to = 0; to < length; ++to) row[to] *= scale;
  }

  const Hmm& hmm_;
  std::span<const WordId> source_, target_;
  std::vector<float> by_distance_, rows_;
  // A line of emissions is one word's with each word of the side that stays the same.
  bool is_by_target_ = false;
  std::vector<float> emissions_;
  FlatMap<uint32_t> starts_;     // Of each word's line.
  std::vector<uint32_t> lines_;  // The same, by position.
};

Affiliated Hmm::align(std::span<const WordId> source, std::span<const WordId> target) const {
  Affiliated result;
  Trellis trellis(*this);
  for (size_t start = 0; result.positions.size() < target.size();) {
    const auto given = sentence_at(source, start);
    const auto words = sentence_at(target, result.positions.size());
    std::vector<uint32_t> visits(given.size() + 3);  // From the position before the first.
    int previous = -1;
    for (const int position : trellis.best_path(given, words)) {
      const uint32_t distance = std::clamp(position - previous, -3, 5) + 3;
      const uint32_t met = std::min(visits[position + 1]++, 2u);
      result.moves.push_back(((distance * 3 + met) * 2 + (visits[position] > 0)) * 2 +
                             (visits[position + 2] > 0));
      result.positions.push_back(start + position);
      result.jump_scores.push_back(std::log(jump(position - previous)));
      previous = position;
    }
    start += given.size() + 1;
  }
  return result;
}

}  // namespace smtflow::joint
