#include "tune/candidates.hpp"

namespace smtflow::tune {

double Candidates::bleu(const Weights& weights) const {
  bleu::Statistics<int64_t> total{};
  for (size_t sentence = 0; sentence < sentences(); ++sentence) {
    int64_t best = offsets[sentence];
    double best_score = score(best, weights);
    for (int64_t row = best + 1; row < offsets[sentence + 1]; ++row) {
      if (const double value = score(row, weights); value > best_score) {
        best = row;
        best_score = value;
      }
    }
    for (size_t index = 0; index < total.size(); ++index) total[index] += statistics[best][index];
  }
  return bleu::score(total);
}

Weights normalised(Weights weights) {
  double norm = 0;
  for (const double weight : weights) norm += std::abs(weight);
  if (norm == 0) return weights;
  for (double& weight : weights) weight /= norm;
  return weights;
}

}  // namespace smtflow::tune
