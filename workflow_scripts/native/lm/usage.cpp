#include "lm/usage.hpp"

#include <numeric>

namespace smtflow::lm {
namespace {

constexpr float kLeast = 1e-20f, kLeastBackoff = 1e-4f;

// The columns have one size. `change` takes an item of the first, and that of the second.
template <class Other, class Change>
Column<float> combined(const Workspace& workspace, const Column<float>& first,
                       const Column<Other>& second, int threads, Change change) {
  Column<float> result(workspace, first.size());
  result.update(threads, [&](Range range, std::vector<float>& values) {
    std::ranges::transform(first.read(range), second.read(range), values.begin(), change);
  });
  return result;
}

Column<float> copy_of(const Workspace& workspace, const Column<float>& column, int threads) {
  return combined(workspace, column, column, threads, [](float value, float) { return value; });
}

void add_to_suffixes(const NgramTrie& trie, size_t n, const Column<float>& values,
                     Column<float>& below) {
  scatter(trie.workspace, below, trie.levels[n].suffixes, values,
          [](float& sum, float value) { sum += value; });
}

// For each n-gram of level n, the value of its context.
Column<float> of_contexts(const NgramTrie& trie, size_t n, const Column<float>& values,
                          int threads) {
  return inherit(trie, n, values, threads, [](float value, WordId) { return value; });
}

// For each context in level n - 1, the sum over its n-grams.
Column<float> by_context(const NgramTrie& trie, size_t n, const Column<float>& values,
                         int threads) {
  Column<float> sums(trie.workspace, trie.levels[n - 1].size());
  for_each_family(trie.levels[n - 1], threads, [&](const Family& family) {
    const std::vector<float> own = values.read(family.children);
    std::vector<float> found(family.contexts.size());
    family.for_each([&](size_t context, Range children) {
      found[context] =
          std::accumulate(own.begin() + children.begin, own.begin() + children.end, 0.0);
    });
    sums.write(family.contexts.begin, found);
  });
  return sums;
}

std::vector<float> scaled_to(std::vector<float> values, double total) {
  const double sum = std::accumulate(values.begin(), values.end(), double{kLeast});
  for (float& value : values) value = std::max<float>(value * total / sum, kLeast);
  return values;
}

}  // namespace

// It takes the model as an interpolated one, and lets its states run until they forget their start.
Usage::Usage(const NgramTrie& trie, int threads)
    : draws_(trie.levels.size()), visits_(trie.levels.size()) {
  const Workspace& workspace = trie.workspace;
  const size_t order = trie.levels.size();
  const auto combine = [&](const Column<float>& first, const Column<float>& second, auto change) {
    return combined(workspace, first, second, threads, change);
  };
  // The share of a context's visits that draws each n-gram, and the share that backs off.
  std::vector<Column<float>> shares(order), backoffs(order);
  for (size_t n = 1; n < order; ++n) {
    const Level& contexts = trie.levels[n - 1];
    const auto lower = combine(trie.of_suffixes(n, contexts.log_probabilities, threads),
                               of_contexts(trie, n, contexts.backoffs, threads), std::multiplies());
    shares[n] = combine(trie.levels[n].log_probabilities, lower,
                        [](float own, float part) { return std::max(own - part, 0.0f); });
    const Column<float> drawn = by_context(trie, n, shares[n], threads);
    backoffs[n - 1] =
        combine(drawn, drawn, [](float sum, float) { return std::max(1 - sum, 0.0f); });
    draws_[n] = Column<float>(workspace, shares[n].size());
  }
  std::vector<float> unigrams = trie.levels[0].log_probabilities.read({0, trie.levels[0].size()});
  unigrams[kSentenceBegin] = 0;
  draws_[0] = Column<float>(workspace, scaled_to(unigrams, 1));

  for (size_t step = 0; step < order + 2; ++step) {
    Column<float> passed_down = std::move(draws_.back());
    for (size_t n = order - 1; n-- > 0;) {
      visits_[n] = std::move(draws_[n]);
      add_to_suffixes(trie, n + 1, passed_down, visits_[n]);
      if (n == 0) {  // After the end of a sentence, the next one begins.
        std::vector<float> words = visits_[0].read(visits_[0].all());
        words[kSentenceBegin] = std::exchange(words[kSentenceEnd], 0);
        visits_[0].write(0, words);
      }
      passed_down = combine(visits_[n], backoffs[n], std::multiplies());
      draws_[n + 1] =
          combine(of_contexts(trie, n + 1, visits_[n], threads), shares[n + 1], std::multiplies());
    }
    double without_context = 0;
    passed_down.for_each([&](size_t, float visits) { without_context += visits; });
    draws_[0] = Column<float>(workspace, scaled_to(unigrams, without_context));
  }
}

std::vector<Column<float>> Usage::reestimate(NgramTrie& trie,
                                             const std::vector<Column<uint8_t>>& dropped,
                                             int threads) const {
  const Workspace& workspace = trie.workspace;
  const size_t order = trie.levels.size();
  const auto combine = [&](const Column<float>& first, const Column<float>& second, auto change) {
    return combined(workspace, first, second, threads, change);
  };
  std::vector<Column<float>> draws(order), visits(order);
  draws.back() = copy_of(workspace, draws_.back(), threads);
  for (size_t n = order - 1; n > 0; --n) {
    visits[n - 1] = combine(
        by_context(trie, n, combine(draws[n], draws_[n], std::minus()), threads), visits_[n - 1],
        [](float gained, float own) { return std::max(gained + own, kLeast); });
    draws[n - 1] = copy_of(workspace, draws_[n - 1], threads);
    if (dropped.empty()) {
      add_to_suffixes(trie, n, draws[n], draws[n - 1]);
      continue;
    }
    Column<float> kept =
        combined(workspace, draws[n], dropped[n], threads,
                 [](float own, uint8_t is_dropped) { return is_dropped ? 0 : own; });
    add_to_suffixes(trie, n, combine(draws[n], kept, std::minus()), draws[n - 1]);
    draws[n] = std::move(kept);
  }

  std::vector<float> unigrams = scaled_to(draws[0].read(draws[0].all()), 1);
  unigrams[kSentenceBegin] = 1;
  trie.levels[0].log_probabilities = Column<float>(workspace, unigrams);
  for (size_t n = 1; n < order; ++n) {
    const auto shares =
        combine(draws[n], of_contexts(trie, n, visits[n - 1], threads), std::divides());
    const auto lower = combine(trie.of_suffixes(n, trie.levels[n - 1].log_probabilities, threads),
                               of_contexts(trie, n, by_context(trie, n, shares, threads), threads),
                               [](float probability, float drawn) {
                                 return probability * std::max(1 - drawn, kLeastBackoff);
                               });
    trie.levels[n].log_probabilities = combine(
        shares, lower, [](float own, float part) { return std::clamp(own + part, kLeast, 1.0f); });
  }
  return visits;
}

}  // namespace smtflow::lm
