#include "classes/exchange.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/parallel.hpp"

namespace smtflow::classes {
namespace {

// Moves that gain less than this, in nats, are rounding noise.
constexpr double kLeastGain = 1e-6;

class XLogX {
 public:
  XLogX() : table_(kTabulated) {
    for (int64_t count = 1; count < kTabulated; ++count) table_[count] = compute(count);
  }
  double operator()(int64_t count) const {
    return count < kTabulated ? table_[count] : compute(count);
  }
  double growth(int64_t count, int64_t added) const {
    return (*this)(count + added) - (*this)(count);
  }

 private:
  static constexpr int64_t kTabulated = 1 << 17;
  static double compute(double count) { return count * std::log(count); }

  std::vector<double> table_;
};

// For each word, the other words on one side of it.
struct Neighbours {
  Neighbours(size_t word_count, std::span<const uint32_t> own, std::span<const uint32_t> other,
             std::span<const int64_t> bigram_counts)
      : offsets(word_count + 1), words(own.size()), counts(own.size()) {
    for (size_t pair = 0; pair < own.size(); ++pair) {
      offsets[own[pair] + 1] += own[pair] != other[pair];
    }
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    std::vector<size_t> next = offsets;
    for (size_t pair = 0; pair < own.size(); ++pair) {
      if (own[pair] == other[pair]) continue;
      const size_t slot = next[own[pair]]++;
      words[slot] = other[pair];
      counts[slot] = bigram_counts[pair];
    }
  }

  std::vector<size_t> offsets;
  std::vector<uint32_t> words;
  std::vector<int64_t> counts;
};

// How often each class stands on one side of a word.
struct ClassCounts {
  explicit ClassCounts(size_t size) : counts(size) {}

  void gather(const Neighbours& neighbours, uint32_t word, std::span<const uint32_t> classes) {
    for (const uint32_t other : seen) counts[other] = 0;
    seen.clear();
    for (size_t slot = neighbours.offsets[word]; slot < neighbours.offsets[word + 1]; ++slot) {
      const uint32_t other = classes[neighbours.words[slot]];
      if (counts[other] == 0) seen.push_back(other);
      counts[other] += neighbours.counts[slot];
    }
  }

  std::vector<int64_t> counts;
  std::vector<uint32_t> seen;
};

struct alignas(64) Context {
  explicit Context(size_t size) : before(size), after(size), gains(size) {}

  uint32_t word = 0;
  ClassCounts before;
  ClassCounts after;
  std::vector<double> gains;
};

// The log likelihood is, up to a constant, sum f(N(c, d)) - 2 sum f(N(c)) with f(x) = x log x.
class Clustering {
 public:
  Clustering(const Bigrams& bigrams, std::span<const uint32_t> classes, uint32_t class_count)
      : class_count_(class_count),
        size_(class_count + 1),
        classes_(classes.begin(), classes.end()),
        before_(classes.size(), bigrams.second, bigrams.first, bigrams.counts),
        after_(classes.size(), bigrams.first, bigrams.second, bigrams.counts),
        frequency_(classes.size()),
        repeats_(classes.size()),
        class_frequency_(size_),
        pairs_(size_ * size_),
        transposed_(size_ * size_),
        pair_growth_(size_ * size_),
        transposed_growth_(size_ * size_) {
    classes_[0] = class_count;
    for (size_t pair = 0; pair < bigrams.counts.size(); ++pair) {
      const uint32_t first = bigrams.first[pair], second = bigrams.second[pair];
      const int64_t count = bigrams.counts[pair];
      frequency_[first] += count;
      class_frequency_[classes_[first]] += count;
      if (first == second) repeats_[first] += count;
      add_pair(classes_[first], classes_[second], count);
    }
  }

  const std::vector<uint32_t>& classes() const { return classes_; }

  void gather(uint32_t word, Context& context) const {
    context.word = word;
    context.before.gather(before_, word, classes_);
    context.after.gather(after_, word, classes_);
  }

  uint32_t best_class(Context& context) const {
    const uint32_t word = context.word, own = classes_[word];
    std::vector<double>& gains = context.gains;
    for (uint32_t target = 0; target < class_count_; ++target) {
      gains[target] = -2 * f_.growth(class_frequency_[target], frequency_[word]);
    }
    add_gains(pairs_, pair_growth_, context.before, gains);
    add_gains(transposed_, transposed_growth_, context.after, gains);
    for (uint32_t target = 0; target < class_count_; ++target) {
      if (target == own) {
        gains[target] = gain(context, target);
      } else if (repeats_[word] || context.before.counts[target] || context.after.counts[target]) {
        gains[target] += correction(context, target);
      }
    }
    const auto best = std::max_element(gains.begin(), gains.begin() + class_count_);
    return *best > gains[own] + kLeastGain ? best - gains.begin() : own;
  }

  bool move_if_better(const Context& context, uint32_t target) {
    const uint32_t own = classes_[context.word];
    if (gain(context, target) <= gain(context, own) + kLeastGain) return false;
    add_word(context, own, -1);
    add_word(context, target, +1);
    classes_[context.word] = target;
    return true;
  }

 private:
  void add_gains(const std::vector<int64_t>& pairs, const std::vector<double>& growth_by_one,
                 const ClassCounts& side, std::vector<double>& gains) const {
    const size_t targets = class_count_;
    for (const uint32_t other : side.seen) {
      const size_t row = other * size_;
      if (const int64_t added = side.counts[other]; added == 1) {
        for (size_t target = 0; target < targets; ++target) {
          gains[target] += growth_by_one[row + target];
        }
      } else {
        for (size_t target = 0; target < targets; ++target) {
          gains[target] += f_.growth(pairs[row + target], added);
        }
      }
    }
  }

  // What add_gains() misses for another class than the word's own: the pairs of the two classes
  // still count the word, and both its sides add to the pair of `target` with itself.
  double correction(const Context& context, uint32_t target) const {
    const uint32_t own = classes_[context.word];
    const std::vector<int64_t>& before = context.before.counts;
    const std::vector<int64_t>& after = context.after.counts;
    const int64_t into = pairs_[own * size_ + target], from = transposed_[own * size_ + target];
    const int64_t within = pairs_[target * size_ + target];
    return f_.growth(into - after[target], before[own]) - f_.growth(into, before[own]) +
           f_.growth(from - before[target], after[own]) - f_.growth(from, after[own]) +
           f_.growth(within, before[target] + after[target] + repeats_[context.word]) -
           f_.growth(within, before[target]) - f_.growth(within, after[target]);
  }

  // The likelihood with the word in `target`, less that with the word in no class.
  double gain(const Context& context, uint32_t target) const {
    const uint32_t word = context.word, own = classes_[word];
    const std::vector<int64_t>& before = context.before.counts;
    const std::vector<int64_t>& after = context.after.counts;
    const auto without_word = [&](int64_t count, uint32_t first, uint32_t second) {
      return count - (second == own ? before[first] : 0) - (first == own ? after[second] : 0) -
             (first == own && second == own ? repeats_[word] : 0);
    };
    const int64_t *into = &transposed_[target * size_], *from = &pairs_[target * size_];
    double sum = f_.growth(without_word(from[target], target, target),
                           before[target] + after[target] + repeats_[word]);
    for (const uint32_t other : context.before.seen) {
      if (other != target)
        sum += f_.growth(without_word(into[other], other, target), before[other]);
    }
    for (const uint32_t other : context.after.seen) {
      if (other != target) sum += f_.growth(without_word(from[other], target, other), after[other]);
    }
    const int64_t others = class_frequency_[target] - (target == own ? frequency_[word] : 0);
    return sum - 2 * f_.growth(others, frequency_[word]);
  }

  void add_word(const Context& context, uint32_t target, int sign) {
    for (const uint32_t other : context.before.seen) {
      add_pair(other, target, sign * context.before.counts[other]);
    }
    for (const uint32_t other : context.after.seen) {
      add_pair(target, other, sign * context.after.counts[other]);
    }
    add_pair(target, target, sign * repeats_[context.word]);
    class_frequency_[target] += sign * frequency_[context.word];
  }

  void add_pair(uint32_t first, uint32_t second, int64_t count) {
    const size_t cell = first * size_ + second, mirrored = second * size_ + first;
    transposed_[mirrored] = pairs_[cell] += count;
    transposed_growth_[mirrored] = pair_growth_[cell] = f_.growth(pairs_[cell], 1);
  }

  XLogX f_;
  uint32_t class_count_;
  size_t size_;  // With the boundary's class.
  std::vector<uint32_t> classes_;
  Neighbours before_;
  Neighbours after_;
  std::vector<int64_t> frequency_;
  std::vector<int64_t> repeats_;  // How often the word follows itself.
  std::vector<int64_t> class_frequency_;
  std::vector<int64_t> pairs_;
  std::vector<int64_t> transposed_;
  // What one more occurrence of each pair would add; most words see a class only once.
  std::vector<double> pair_growth_;
  std::vector<double> transposed_growth_;
};

// Threads propose moves for a block of words against the same counts. The moves are then checked
// and made in order, so the likelihood never falls and the threads leave no trace.
size_t exchange_block(Clustering& clustering, size_t begin, size_t end,
                      std::vector<Context>& contexts) {
  std::vector<uint32_t> proposals(end - begin);
  parallel_for(end - begin, contexts.size(), [&](size_t item, int worker) {
    clustering.gather(begin + item, contexts[worker]);
    proposals[item] = clustering.best_class(contexts[worker]);
  });
  size_t moves = 0;
  for (size_t word = begin; word < end; ++word) {
    if (proposals[word - begin] == clustering.classes()[word]) continue;
    clustering.gather(word, contexts[0]);
    moves += clustering.move_if_better(contexts[0], proposals[word - begin]);
  }
  return moves;
}

}  // namespace

std::vector<uint32_t> exchange(const Bigrams& bigrams, std::span<const uint32_t> initial_classes,
                               uint32_t class_count, int passes, int threads) {
  Clustering clustering(bigrams, initial_classes, class_count);
  std::vector<Context> contexts(threads, Context(class_count + 1));
  const size_t word_count = initial_classes.size();
  for (int pass = 0; pass < passes; ++pass) {
    size_t moves = 0;
    // Blocks grow with the rank, since moving a rare word hardly changes the counts.
    for (size_t begin = 1, end; begin < word_count; begin = end) {
      end = std::min(word_count, begin + 1 + begin / 8);
      moves += exchange_block(clustering, begin, end, contexts);
    }
    if (moves == 0) break;
  }
  return clustering.classes();
}

}  // namespace smtflow::classes
