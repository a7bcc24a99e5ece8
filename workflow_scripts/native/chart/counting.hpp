// Counting over all the rules of a corpus, which are too many to keep. Counts are summed as
// integers, so the results do not depend on threads or memory.
#pragma once

#include <deque>
#include <functional>
#include <mutex>
#include <vector>

#include "chart/count_table.hpp"
#include "extract/smoothing.hpp"
#include "support/corpus.hpp"

namespace smtflow::chart {

struct Resources {
  Workspace workspace;
  int threads;
};

// An event, named by a well-mixed hash. It counts for 1 / sharers.
struct Event {
  uint64_t hash;
  uint16_t sharers;
};

// Appends the events of one sentence. It is called once for each sentence.
using EventSource = std::function<void(size_t sentence, int worker, std::vector<Event>& events)>;

// The rows of a CountTable.
GrowingRows<uint32_t> count_events(size_t sentences, size_t expected_events,
                                   const Resources& resources, const EventSource& source);
// What that and a CountOfCountsSample need at least.
size_t least_counting_bytes(size_t expected_events, int threads);

// Estimates the counts of counts from the rules whose hash falls in one slice. Of a small corpus
// it takes all rules.
class CountOfCountsSample {
 public:
  explicit CountOfCountsSample(size_t expected_events);

  // All events of one rule must give the same hash here.
  bool takes(uint64_t hash) const { return (hash & mask_) == 0; }
  // May be called from several threads.
  void add(Event rule);
  CountOfCounts finish();

 private:
  uint64_t mask_;
  std::mutex mutex_;
  std::deque<uint64_t> events_;  // The high bits of each hash, and below them its sharers.
};

}  // namespace smtflow::chart
