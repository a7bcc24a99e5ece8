// The expected sub-losses of generalised minimum Bayes risk (NTT-NAIST, Eq. 5).
#pragma once

#include <span>
#include <string_view>
#include <vector>

namespace smtflow::combine {

inline constexpr size_t kOrders = 4;
inline constexpr size_t kSubLosses = kOrders + 1;

// For each hypothesis, the mean over the whole pool, taken in turn as its reference, of one minus
// each clipped n-gram precision and of one minus the brevity penalty. Precisions beyond unigrams
// add one above and below the line. Exact, and linear in the size of the pool.
// `shares` weigh the references in that mean; without them, all count alike.
std::vector<double> expected_sub_losses(std::span<const std::string_view> pool,
                                        std::vector<double> shares = {});

}  // namespace smtflow::combine
