#include "lm/pruning.hpp"

#include <bit>
#include <cmath>

#include "lm/usage.hpp"

namespace smtflow::lm {
namespace {

constexpr double kLeastMass = 1e-7;

// A loss in 16 bits: the upper ones of a float that is not negative.
using Loss = uint16_t;

Loss rounded(double loss) {
  return loss > 0 ? std::bit_cast<uint32_t>(static_cast<float>(loss)) >> 15 : 0;
}

void take_powers(NgramTrie& trie, int threads) {
  for (Level& level : trie.levels) {
    for (Column<float>* column : {&level.log_probabilities, &level.backoffs}) {
      column->update(threads, [](Range, std::vector<float>& values) {
        for (float& value : values) value = std::max(std::exp(value * std::log(10.0f)), 1e-37f);
      });
    }
  }
}

// The relative entropy of dropping each n-gram of level n alone: Stolcke's Eq. 4. `histories` has
// the probability of each context, and gets that of each n-gram.
Column<Loss> measure_losses(const NgramTrie& trie, size_t n, Column<float>& histories,
                            int threads) {
  const Level &level = trie.levels[n], &contexts = trie.levels[n - 1];
  const Column<float> lower_order = trie.of_suffixes(n, contexts.log_probabilities, threads);
  Column<Loss> losses(trie.workspace, level.size());
  Column<float> longer(trie.workspace, level.size());
  for_each_family(contexts, threads, [&](const Family& family) {
    const auto history = histories.read(family.contexts);
    const auto lower = lower_order.read(family.children);
    auto own = level.log_probabilities.read(family.children);
    std::vector<Loss> found(own.size());
    family.for_each([&](size_t context, Range children) {
      double left = 1, left_below = 1;
      for (size_t i = children.begin; i < children.end; ++i) {
        left -= own[i];
        left_below -= lower[i];
      }
      left = std::max(left, kLeastMass);
      left_below = std::max(left_below, kLeastMass);
      for (size_t i = children.begin; i < children.end; ++i) {
        const double backoff = (left + own[i]) / (left_below + lower[i]);
        found[i] = rounded(history[context] * (own[i] * std::log(own[i] / (backoff * lower[i])) +
                                               left * std::log(left / left_below / backoff)));
        own[i] *= history[context];
      }
    });
    losses.write(family.children.begin, found);
    longer.write(family.children.begin, own);
  });
  histories = std::move(longer);
  return losses;
}

// An n-gram must stay as long as one that starts or ends with it does.
void raise_to_extensions(const NgramTrie& trie, size_t n, Column<Loss>& losses,
                         const Column<Loss>& above, int threads) {
  scatter(trie.workspace, losses, trie.levels[n + 1].suffixes, above,
          [](Loss& suffix, Loss longer) { suffix = std::max(suffix, longer); });
  for_each_family(trie.levels[n], threads, [&](const Family& family) {
    const auto longer = above.read(family.children);
    auto own = losses.read(family.contexts);
    family.for_each([&](size_t context, Range children) {
      for (size_t i = children.begin; i < children.end; ++i) {
        own[context] = std::max(own[context], longer[i]);
      }
    });
    losses.write(family.contexts.begin, own);
  });
}

}  // namespace

void prune_by_entropy(NgramTrie& trie, uint64_t kept, int threads, bool reestimates) {
  const size_t order = trie.levels.size();
  uint64_t total = 0;
  for (size_t n = 1; n < order; ++n) total += trie.levels[n].size();
  if (total <= kept) return;

  take_powers(trie, threads);
  std::optional<Usage> usage;
  std::vector<Column<float>> visits;
  if (reestimates) visits = usage.emplace(trie, threads).reestimate(trie, {}, threads);
  for (Level& level : trie.levels) level.backoffs = {};
  std::vector<float> unigrams = trie.levels[0].log_probabilities.read({0, trie.levels[0].size()});
  unigrams[kSentenceBegin] = unigrams[kSentenceEnd];
  Column<float> histories(trie.workspace, unigrams);
  std::vector<Column<Loss>> losses(order);
  for (size_t n = 1; n < order; ++n) {
    if (usage) histories = std::move(visits[n - 1]);
    losses[n] = measure_losses(trie, n, histories, threads);
  }
  histories = {};

  std::vector<uint64_t> with_loss(size_t{1} << 16);
  for (size_t n = order; n-- > 1;) {
    if (n + 1 < order) raise_to_extensions(trie, n, losses[n], losses[n + 1], threads);
    losses[n].for_each([&](size_t, Loss loss) { ++with_loss[loss]; });
  }
  size_t threshold = 0;
  while (total > kept) total -= with_loss[threshold++];

  std::vector<Column<uint8_t>> dropped(order);
  for (size_t n = 1; n < order; ++n) {
    dropped[n] = Column<uint8_t>(trie.workspace);
    losses[n].for_each([&](size_t, Loss loss) { dropped[n].push_back(loss < threshold); });
  }
  losses.clear();
  if (usage) usage->reestimate(trie, dropped, threads);
  usage.reset();
  remove_ngrams(trie, std::move(dropped), threads);
  normalise_backoffs(trie, threads);
  take_logarithms(trie, threads);
}

}  // namespace smtflow::lm
