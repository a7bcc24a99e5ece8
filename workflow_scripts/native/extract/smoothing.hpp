// Smoothed translation probabilities of phrase pairs and rules (Foster, Kuhn and Johnson 2006), in
// the variants whose values Moses's tables hold. Counts may be fractional.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace smtflow {

enum class Smoothing { kNone, kGoodTuring, kKneserNey };

// From "none", "good_turing" or "kneser_ney".
Smoothing parse_smoothing(std::string_view name);

// How many distinct pairs were seen once, twice and so on. Fractional counts are rounded up.
struct CountOfCounts {
  static constexpr int kLargest = 9;

  void add(double count);
  CountOfCounts& operator+=(const CountOfCounts& other);

  uint64_t pairs = 0;
  std::array<uint64_t, kLargest + 1> with_count = {};
};

// The totals of one side of a pair.
struct Marginal {
  double count = 0;
  double partners = 0;  // The distinct other sides seen with it. Only Kneser-Ney reads this.
};

class Smoother {
 public:
  Smoother(Smoothing method, const CountOfCounts& counts);

  // p(predicted | given), for a pair that was seen `count` times.
  double probability(double count, const Marginal& given, const Marginal& predicted) const;

 private:
  Smoothing method_;
  double pairs_;
  std::array<double, CountOfCounts::kLargest> good_turing_factors_;
  std::array<double, 3> kneser_ney_discounts_;
};

}  // namespace smtflow
