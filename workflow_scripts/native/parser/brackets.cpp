#include "parser/brackets.hpp"

#include <algorithm>
#include <cmath>

namespace smtflow::parser {
namespace {

constexpr float kNegligibleLog = -12;
constexpr float kNegligible = 1e-7f;

// log(1 + exp(score))
float softplus(float score) {
  const float smaller = -std::fabs(score);
  return std::max(score, 0.0f) + (smaller > kNegligibleLog ? std::log(1 + std::exp(smaller)) : 0);
}

}  // namespace

void BracketChart::inside() {
  for (auto* table : {&items_, &sequences_, &splits_}) table->resize(scores_.size());
  for (size_t end = 1; end <= length_; ++end) {
    float* items = &items_[by_end(0, end)];
    items[end - 1] = sequences_[at(end - 1, end)] = softplus(score(end - 1, end));
    for (size_t start = end - 1; start-- > 0;) {
      const float* sequences = &sequences_[at(start, 0)];
      float best = sequences[end - 1] + items[end - 1], total = 0;
      for (size_t middle = start + 1; middle < end; ++middle) {
        best = std::max(best, sequences[middle] + items[middle]);
      }
      for (size_t middle = start + 1; middle < end; ++middle) {
        const float share = sequences[middle] + items[middle] - best;
        if (share > kNegligibleLog) total += std::exp(share);
      }
      const float split = splits_[at(start, end)] = best + std::log(total);
      items[start] = split + score(start, end);
      sequences_[at(start, end)] = split + softplus(score(start, end));
    }
  }
}

void BracketChart::outside() {
  for (auto* table : {&posteriors_, &item_posteriors_, &sequence_posteriors_}) {
    table->assign(scores_.size(), 0);
  }
  sequence_posteriors_[at(0, length_)] = 1;
  for (size_t end = length_; end > 0; --end) {
    for (size_t start = 0; start < end; ++start) {
      const float item = item_posteriors_[by_end(start, end)];
      const float sequence = sequence_posteriors_[at(start, end)], either = item + sequence;
      if (either < kNegligible) continue;
      const float bracketed = std::exp(-softplus(-score(start, end)));
      posteriors_[at(start, end)] =
          end - start == 1 ? either * bracketed : item + sequence * bracketed;
      for (size_t middle = start + 1; middle < end; ++middle) {
        const float share =
            sequences_[at(start, middle)] + items_[by_end(middle, end)] - splits_[at(start, end)];
        if (share <= kNegligibleLog) continue;
        const float posterior = either * std::exp(share);
        sequence_posteriors_[at(start, middle)] += posterior;
        item_posteriors_[by_end(middle, end)] += posterior;
      }
    }
  }
}

}  // namespace smtflow::parser
