#include "combine/sub_losses.hpp"

#include <cmath>
#include <map>
#include <numeric>
#include <stdexcept>

#include "support/corpus.hpp"
#include "support/flat_map.hpp"
#include "support/tokens.hpp"

namespace smtflow::combine {
namespace {

// Clipping is linear if an n-gram's first, second and later occurrences in a hypothesis are
// different events: min(a, b) is the number of events that two hypotheses share.
class Events {
 public:
  // The events of one hypothesis must be added together. Returns the event's number.
  uint32_t add(uint64_t ngram_hash, size_t hypothesis, double share) {
    for (uint64_t key = ngram_hash;; key = mix(key + 1)) {
      const auto [number, is_new] = numbers_.insert(key >> 1, events_.size());
      if (is_new) events_.emplace_back();
      Event& event = events_[number];
      if (!is_new && event.last_hypothesis == hypothesis) continue;
      event = {event.share + share, hypothesis};
      return number;
    }
  }
  // The sum of the shares of the hypotheses that have the event.
  double share_with(uint32_t event) const { return events_[event].share; }

 private:
  struct Event {
    double share = 0;
    size_t last_hypothesis = 0;
  };

  FlatMap<uint32_t> numbers_{512};
  std::vector<Event> events_;
};

// Maps each length in the pool to its expected brevity loss.
std::map<size_t, double> brevity_losses(std::span<const size_t> lengths,
                                        std::span<const double> shares, double all_shares) {
  std::map<size_t, double> histogram;
  for (size_t index = 0; index < lengths.size(); ++index)
    histogram[lengths[index]] += shares[index];
  std::map<size_t, double> losses;
  for (auto own = histogram.begin(); own != histogram.end(); ++own) {
    const double length = own->first;
    double sum = 0;
    for (auto longer = std::next(own); longer != histogram.end(); ++longer) {
      sum += longer->second * (length == 0 ? 1 : 1 - std::exp(1 - longer->first / length));
    }
    losses[own->first] = sum / all_shares;
  }
  return losses;
}

}  // namespace

std::vector<double> expected_sub_losses(std::span<const std::string_view> pool,
                                        std::vector<double> shares) {
  if (shares.empty()) shares.assign(pool.size(), 1);
  if (shares.size() != pool.size()) throw std::invalid_argument("each text needs one share");
  const double all_shares = std::accumulate(shares.begin(), shares.end(), 0.0);
  Events events;
  Rows<uint32_t> event_rows;  // One row for each hypothesis and order.
  std::vector<size_t> lengths;
  std::vector<uint64_t> words, ngrams;
  for (size_t hypothesis = 0; hypothesis < pool.size(); ++hypothesis) {
    words.clear();
    for_each_token(pool[hypothesis],
                   [&](std::string_view word) { words.push_back(hash_text(word)); });
    lengths.push_back(words.size());
    ngrams.assign(words.size(), 0);
    for (size_t order = 0; order < kOrders; ++order) {
      for (size_t start = 0; start + order < words.size(); ++start) {
        ngrams[start] = hash_combine(ngrams[start], words[start + order]);
        event_rows.items.push_back(events.add(ngrams[start], hypothesis, shares[hypothesis]));
      }
      event_rows.end_row();
    }
  }

  const std::map<size_t, double> brevity = brevity_losses(lengths, shares, all_shares);
  std::vector<double> losses;
  for (size_t hypothesis = 0; hypothesis < pool.size(); ++hypothesis) {
    for (size_t order = 0; order < kOrders; ++order) {
      const auto row = event_rows[hypothesis * kOrders + order];
      double matches = 0;
      for (const uint32_t event : row) matches += events.share_with(event);
      const double smoothing = order > 0, total = row.size() + smoothing;
      losses.push_back(total == 0 ? 1 : 1 - (matches / all_shares + smoothing) / total);
    }
    losses.push_back(brevity.at(lengths[hypothesis]));
  }
  return losses;
}

}  // namespace smtflow::combine
