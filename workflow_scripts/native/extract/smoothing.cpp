#include "extract/smoothing.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace smtflow {
namespace {

// Rounds up, but not for the error that a sum of fractions gathers.
int64_t whole_count(double count) {
  return static_cast<int64_t>(count + 0.99999);
}

}  // namespace

Smoothing parse_smoothing(std::string_view name) {
  if (name == "none") return Smoothing::kNone;
  if (name == "good_turing") return Smoothing::kGoodTuring;
  if (name == "kneser_ney") return Smoothing::kKneserNey;
  throw std::invalid_argument("unknown smoothing: " + std::string(name));
}

void CountOfCounts::add(double count) {
  ++pairs;
  if (whole_count(count) <= kLargest) ++with_count[whole_count(count)];
}

CountOfCounts& CountOfCounts::operator+=(const CountOfCounts& other) {
  pairs += other.pairs;
  for (int count = 0; count <= kLargest; ++count) with_count[count] += other.with_count[count];
  return *this;
}

Smoother::Smoother(Smoothing method, const CountOfCounts& counts)
    : method_(method), pairs_(static_cast<double>(counts.pairs)) {
  const auto n = [&](int count) { return static_cast<double>(counts.with_count[count]); };
  // c* / c = (c + 1) n(c + 1) / (c n(c)), kept rising and at most 1.
  good_turing_factors_[0] = 0.01;
  for (int count = 1; count < CountOfCounts::kLargest; ++count) {
    const double factor = (count + 1.0) / count * (n(count + 1) + 0.1) / (n(count) + 0.1);
    good_turing_factors_[count] = std::clamp(factor, good_turing_factors_[count - 1], 1.0);
  }
  // Chen and Goodman's three discounts. A tiny corpus may not determine them.
  for (int count = 1; count <= 3; ++count) {
    double discount = 0;
    if (n(1) > 0 && n(count) > 0) {
      discount = count - (count + 1) * n(1) / (n(1) + 2 * n(2)) * n(count + 1) / n(count);
    }
    kneser_ney_discounts_[count - 1] = discount > 0 ? std::min(discount, count - 0.1) : 0.5 * count;
  }
}

double Smoother::probability(double count, const Marginal& given, const Marginal& predicted) const {
  if (method_ == Smoothing::kGoodTuring && whole_count(count) < CountOfCounts::kLargest) {
    count *= good_turing_factors_[whole_count(count)];
  } else if (method_ == Smoothing::kKneserNey) {
    double discount = kneser_ney_discounts_[count < 2 ? 0 : count < 3 ? 1 : 2];
    if (discount >= count) discount = std::max(count - 0.01, count / 2);
    count += discount * (given.partners * predicted.partners / pairs_ - 1);
  }
  return count / given.count;
}

}  // namespace smtflow
