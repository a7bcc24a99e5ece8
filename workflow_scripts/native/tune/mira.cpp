#include "tune/mira.hpp"

#include <limits>
#include <numeric>

#include "support/random.hpp"

namespace smtflow::tune {
namespace {

constexpr double kBackgroundDecay = 0.999;

// A sentence's BLEU is that of a pseudo-corpus of recent choices with the sentence added, scaled
// by the size of that corpus.
class Background {
 public:
  Background() { counts_.fill(1); }

  double gain(const bleu::Statistics<int32_t>& sentence) const {
    bleu::Statistics<double> sum = counts_;
    for (size_t index = 0; index < sum.size(); ++index) sum[index] += sentence[index];
    return bleu::score(sum) * sum[bleu::kReferenceLength];
  }
  void add(const bleu::Statistics<int32_t>& sentence) {
    for (size_t index = 0; index < counts_.size(); ++index) {
      counts_[index] = kBackgroundDecay * counts_[index] + sentence[index];
    }
  }

 private:
  bleu::Statistics<double> counts_;
};

struct Choice {
  size_t row = 0;
  double value = -std::numeric_limits<double>::infinity();

  void offer(size_t other_row, double other_value) {
    if (other_value > value) *this = {other_row, other_value};
  }
};

void update(const Candidates& candidates, size_t sentence, double largest_step, Weights& weights,
            Background& background) {
  const int64_t first = candidates.offsets[sentence];
  Choice hope{size_t(first)}, fear = hope, chosen = hope;
  for (int64_t row = first; row < candidates.offsets[sentence + 1]; ++row) {
    const double score = candidates.score(row, weights);
    const double gain = background.gain(candidates.statistics[row]);
    hope.offer(row, score + gain);
    fear.offer(row, score - gain);
    chosen.offer(row, score);
  }
  const double loss = background.gain(candidates.statistics[hope.row]) -
                      candidates.score(hope.row, weights) + fear.value;
  Weights difference(candidates.dimensions);
  for (size_t column = 0; column < difference.size(); ++column) {
    difference[column] = candidates.features[hope.row * difference.size() + column] -
                         candidates.features[fear.row * difference.size() + column];
  }
  const double squared_norm =
      std::inner_product(difference.begin(), difference.end(), difference.begin(), 0.0);
  if (loss > 0 && squared_norm > 0) {
    const double step = std::min(largest_step, loss / squared_norm);
    for (size_t column = 0; column < weights.size(); ++column) {
      weights[column] += step * difference[column];
    }
  }
  // The model's own choices keep the background's length ratio that of real output.
  background.add(candidates.statistics[chosen.row]);
}

}  // namespace

Optimum mira(const Candidates& candidates, const Weights& start, int epochs, double largest_step,
             uint64_t seed) {
  Random random(seed);
  Background background;
  std::vector<size_t> order(candidates.sentences());
  std::iota(order.begin(), order.end(), 0);
  Weights weights = start, sum(start.size());
  Optimum best{start, -1};
  for (int epoch = 0; epoch < epochs; ++epoch) {
    random.shuffle(std::span(order));
    for (const size_t sentence : order) {
      update(candidates, sentence, largest_step, weights, background);
      for (size_t column = 0; column < sum.size(); ++column) sum[column] += weights[column];
    }
    const Weights average = normalised(sum);
    if (const double bleu = candidates.bleu(average); bleu > best.bleu) best = {average, bleu};
  }
  return best;
}

}  // namespace smtflow::tune
