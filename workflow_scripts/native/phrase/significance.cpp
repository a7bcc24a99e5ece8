#include "phrase/significance.hpp"

#include <cmath>

#include "support/platform.hpp"

namespace smtflow::phrase {
namespace {

constexpr size_t kSampledGroups = 20'000;
// Scores are too coarse to tell higher counts apart, and such pairs pass any test.
constexpr int kHighestCount = 200;

double log_factorial(double count) {
  return log_gamma(count + 1);
}

// The least count n for which every probability is (a whole number + prior) / (n + 3 prior).
float count_behind(const ReorderingScores& scores, double prior) {
  std::array<double, 2 * kOrientations> probabilities;
  std::ranges::transform(scores, probabilities.begin(), [](double log) { return std::exp(log); });
  for (int count = 1; count < kHighestCount; ++count) {
    if (std::ranges::all_of(probabilities, [&](double probability) {
          const double seen = probability * (count + kOrientations * prior) - prior;
          return seen > -0.5 && std::abs(seen - std::round(seen)) < 2e-3;
        })) {
      return count;
    }
  }
  return std::max<double>(kHighestCount, prior / std::ranges::min(probabilities));
}

// For a table that holds no counts. The commonest scores are those of a pair seen once, which gives
// away the prior. The result is empty if the scores are no smoothed counts.
std::vector<float> counts_behind(const PhraseTable& table) {
  if (table.reordering_model() == ReorderingModel::kNone) return {};
  const std::span<const ReorderingScores> reorderings = table.reorderings();
  std::vector<uint32_t> uses(reorderings.size());
  size_t sampled = 0;
  table.for_each_source({0, std::min(table.groups(), kSampledGroups)}, [&](SourceId source) {
    ++sampled;
    const Translations translations = table.translations(source);
    ++uses[&table.reordering(translations.entries().back()) - reorderings.data()];
  });
  if (sampled == 0) return {};
  const auto [least, most] = std::ranges::minmax(
      std::span(reorderings[std::ranges::max_element(uses) - uses.begin()]).first(kOrientations));
  const double prior = 1 / std::expm1(most - least);
  if (!(prior > 0 && prior < 1e4)) return {};

  std::vector<float> counts;
  size_t explained = 0;
  for (size_t index = 0; index < reorderings.size(); ++index) {
    counts.push_back(count_behind(reorderings[index], prior));
    explained += counts.back() < kHighestCount ? uses[index] : 0;
  }
  if (2 * explained < sampled) return {};
  return counts;
}

}  // namespace

double significance(double both, double first, double second, double total) {
  const double neither = total - first - second + both;
  if (neither < 0 || both * total <= first * second) return 0;
  const double log_chance = log_factorial(first) + log_factorial(second) +
                            log_factorial(total - first) + log_factorial(total - second) -
                            log_factorial(total) - log_factorial(both) - log_factorial(neither) -
                            log_factorial(first - both) - log_factorial(second - both);
  double sum = 1, term = 1;  // In units of that chance of exactly `both`.
  for (double more = 0; term > 1e-4 * sum; ++more, sum += term) {
    term *=
        (first - both - more) * (second - both - more) / (both + more + 1) / (neither + more + 1);
  }
  return -log_chance - std::log(sum);
}

std::optional<PairCounts> PairCounts::of(const PhraseTable& table) {
  if (table.is_packed()) return std::nullopt;
  PairCounts counts;
  const std::span<const uint32_t> stored = table.pair_counts();
  counts.by_reordering_ =
      stored.empty() ? counts_behind(table) : std::vector<float>(stored.begin(), stored.end());
  if (counts.by_reordering_.empty()) return std::nullopt;
  table.for_each_source({0, table.groups()}, [&](SourceId source) {
    const Translations translations = table.translations(source);
    for (const PhraseEntry& entry : translations.entries()) counts.total_ += counts.count(entry);
  });
  return counts;
}

double PairCounts::count(const PhraseEntry& entry) const {
  return entry.reordering < by_reordering_.size() ? by_reordering_[entry.reordering] : 1;
}

double PairCounts::margin(const PhraseEntry& entry, double source_count) const {
  const double both = count(entry);
  // p(e|f) / p(f|e) = c(e) / c(f)
  const double ratio = std::exp(double{entry.scores[2]} - entry.scores[0]);
  const double target_count = std::max(both, std::round(source_count * ratio));
  return significance(both, source_count, target_count, total_) - std::log(total_);
}

}  // namespace smtflow::phrase
