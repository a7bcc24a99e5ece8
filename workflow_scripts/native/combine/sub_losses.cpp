#include "combine/sub_losses.hpp"

#include <cmath>
#include <map>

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
  uint32_t add(uint64_t ngram_hash, size_t hypothesis) {
    for (uint64_t key = ngram_hash;; key = mix(key + 1)) {
      const auto [number, is_new] = numbers_.insert(key >> 1, events_.size());
      if (is_new) events_.emplace_back();
      Event& event = events_[number];
      if (!is_new && event.last_hypothesis == hypothesis) continue;
      event = {event.hypotheses + 1, hypothesis};
      return number;
    }
  }
  size_t hypotheses_with(uint32_t event) const { return events_[event].hypotheses; }

 private:
  struct Event {
    size_t hypotheses = 0;
    size_t last_hypothesis = 0;
  };

  FlatMap<uint32_t> numbers_{512};
  std::vector<Event> events_;
};

// Maps each length in the pool to its expected brevity loss.
std::map<size_t, double> brevity_losses(std::span<const size_t> lengths) {
  std::map<size_t, size_t> histogram;
  for (const size_t length : lengths) ++histogram[length];
  std::map<size_t, double> losses;
  for (auto own = histogram.begin(); own != histogram.end(); ++own) {
    const double length = own->first;
    double sum = 0;
    for (auto longer = std::next(own); longer != histogram.end(); ++longer) {
      sum += longer->second * (length == 0 ? 1 : 1 - std::exp(1 - longer->first / length));
    }
    losses[own->first] = sum / lengths.size();
  }
  return losses;
}

}  // namespace

std::vector<double> expected_sub_losses(std::span<const std::string_view> pool) {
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
        event_rows.items.push_back(events.add(ngrams[start], hypothesis));
      }
      event_rows.end_row();
    }
  }

  const std::map<size_t, double> brevity = brevity_losses(lengths);
  std::vector<double> losses;
  for (size_t hypothesis = 0; hypothesis < pool.size(); ++hypothesis) {
    for (size_t order = 0; order < kOrders; ++order) {
      const auto row = event_rows[hypothesis * kOrders + order];
      double matches = 0;
      for (const uint32_t event : row) matches += events.hypotheses_with(event);
      const double smoothing = order > 0, total = row.size() + smoothing;
      losses.push_back(total == 0 ? 1 : 1 - (matches / pool.size() + smoothing) / total);
    }
    losses.push_back(brevity.at(lengths[hypothesis]));
  }
  return losses;
}

}  // namespace smtflow::combine
