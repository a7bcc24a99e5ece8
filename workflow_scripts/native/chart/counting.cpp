// Each worker gathers events by row. A full lane is sorted, added up and coded in a few bytes an
// event. A row is then made by merging its runs.
#include "chart/counting.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "support/bits.hpp"
#include "support/buckets.hpp"

namespace smtflow::chart {
namespace {

constexpr size_t kRows = CountLayout::kRows;
constexpr size_t kSentencesPerTask = 64;
constexpr uint32_t kUnit = 1 << 20;  // The integer that stands for a count of 1.
constexpr size_t kSampledEvents = 1 << 21;
constexpr uint64_t kSharersMask = 0xFFFF;
constexpr size_t kShortestLane = 64, kLongestLane = 1 << 17;
constexpr size_t kSliceEvents = 1 << 14;
constexpr int kSharersShift = 3, kUnitsShift = 17;

// Rounds down, so that a rule's fractions never sum to more than their true total.
uint32_t to_units(uint32_t sharers) {
  return static_cast<uint32_t>(1.0f / static_cast<float>(sharers) * kUnit);
}

// The sum of one key's events in one run.
struct Total {
  uint32_t key;
  bool is_repeated;
  uint64_t units;
};

// By radix, on the lowest `bits` of a key.
template <class T, class Key>
void sort_by_key(std::span<T> items, std::vector<T>& spare, int bits, Key key) {
  if (items.size() < 512) {
    std::ranges::sort(items, {}, key);
    return;
  }
  spare.resize(items.size());
  std::span<T> from = items, to = spare;
  for (int shift = 0; shift < bits; shift += 11, std::swap(from, to)) {
    std::array<uint32_t, 2048> starts = {};
    for (const T& item : from) ++starts[key(item) >> shift & 2047];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0u);
    for (const T& item : from) to[starts[key(item) >> shift & 2047]++] = item;
  }
  if (from.data() != items.data()) std::ranges::copy(from, items.begin());
}

// For each key: its distance from the last, whether it is repeated, and then its units or sharers.
struct Run {
  Block block;
  uint32_t keys;
  int key_shift;
};

// Events as their key above their sharers.
Run make_run(std::span<uint64_t> events, std::vector<uint64_t>& spare,
             const std::shared_ptr<Scratch>& scratch) {
  const auto key_of = [](uint64_t event) { return static_cast<uint32_t>(event >> 32); };
  sort_by_key(events, spare, 32, key_of);
  Run run{{}, 0, 33 - static_cast<int>(std::bit_width(events.size()))};
  BitWriter bits;
  bits.bytes.reserve(4 * events.size());
  uint32_t last = 0;
  for_each_run(events, key_of, [&](std::span<const uint64_t> same) {
    bits.put_number(key_of(same[0]) - std::exchange(last, key_of(same[0])), run.key_shift);
    bits.put(same.size() > 1, 1);
    ++run.keys;
    if (same.size() == 1) return bits.put_number(static_cast<uint32_t>(same[0]), kSharersShift);
    uint64_t units = 0;
    for (const uint64_t event : same) units += to_units(static_cast<uint32_t>(event));
    bits.put_number(units, kUnitsShift);
  });
  bits.end_byte();
  run.block = Block(scratch, bits.bytes);
  return run;
}

class RunReader {
 public:
  explicit RunReader(Run& run) : bits_({}), left_(run.keys), key_shift_(run.key_shift) {
    run.block.take(bytes_);
    bits_ = BitReader(bytes_);
    key_ = bits_.get_number(key_shift_);
  }

  void take_below(uint64_t end_key, std::vector<Total>& totals) {
    for (; left_ > 0 && key_ < end_key; --left_, key_ += bits_.get_number(key_shift_)) {
      const bool is_repeated = bits_.get(1);
      const uint64_t number = bits_.get_number(is_repeated ? kUnitsShift : kSharersShift);
      totals.push_back(
          {static_cast<uint32_t>(key_), is_repeated, is_repeated ? number : to_units(number)});
    }
  }

 private:
  std::vector<uint8_t> bytes_;
  BitReader bits_;
  uint32_t left_;
  int key_shift_;
  uint64_t key_;
};

// Merges a slice of the keys at a time, so that it sorts within the processor's cache.
std::vector<uint32_t> build_row(std::vector<Run> runs) {
  std::vector<RunReader> readers;
  readers.reserve(runs.size());
  size_t keys = 0;
  for (Run& run : runs) {
    keys += run.keys;
    readers.emplace_back(run);
  }
  const int bits = 32 - std::bit_width(keys / kSliceEvents);
  std::vector<Total> totals, spare;
  std::vector<std::pair<uint32_t, uint32_t>> repeated;  // Keys and their slots' contents.
  for (uint64_t slice = 1; slice << bits <= uint64_t{1} << 32; ++slice) {
    totals.clear();
    for (RunReader& reader : readers) reader.take_below(slice << bits, totals);
    sort_by_key(std::span(totals), spare, bits, [](const Total& total) { return total.key; });
    for_each_run(std::span(totals), &Total::key, [&](std::span<const Total> same) {
      if (same.size() == 1 && !same[0].is_repeated) return;
      uint64_t units = 0;
      for (const Total& total : same) units += total.units;
      const uint32_t key = same[0].key;
      repeated.emplace_back(key, CountLayout::slot_of(key, static_cast<double>(units) / kUnit));
    });
  }
  std::vector<uint32_t> slots(repeated.size() + repeated.size() / 4 + 1);
  for (const auto& [key, contents] : repeated) {
    size_t slot = CountLayout::home_of(key, slots.size());
    while (slots[slot] != 0) slot = slot + 1 == slots.size() ? 0 : slot + 1;
    slots[slot] = contents;
  }
  return slots;
}

// By worker, then by row.
std::vector<std::vector<Run>> gather_runs(size_t sentences, size_t expected_events,
                                          const Resources& resources, const EventSource& source) {
  const size_t lanes = kRows * resources.threads;
  const size_t lane_size =
      std::clamp(std::min(resources.workspace.working_bytes() / 8, 2 * expected_events) / lanes,
                 kShortestLane, kLongestLane) |
      8;  // An odd multiple spreads them over the cache.
  const auto open = std::make_unique_for_overwrite<uint64_t[]>(lanes * lane_size);
  std::vector<uint32_t> filled(lanes);
  std::vector<std::vector<Run>> runs(lanes);
  std::vector<std::vector<uint64_t>> spare(resources.threads);
  const Bands bands(resources.workspace, kRows);
  const auto seal = [&](size_t lane, int worker) {
    const std::span events(&open[lane * lane_size], std::exchange(filled[lane], 0));
    if (!events.empty()) runs[lane].push_back(make_run(events, spare[worker], bands[lane % kRows]));
  };
  const size_t tasks = (sentences + kSentencesPerTask - 1) / kSentencesPerTask;
  parallel_for(tasks, resources.threads, [&](size_t task, int worker) {
    std::vector<Event> events;
    const size_t end = std::min(sentences, (task + 1) * kSentencesPerTask);
    for (size_t sentence = task * kSentencesPerTask; sentence < end; ++sentence) {
      events.clear();
      source(sentence, worker, events);
      for (const Event& event : events) {
        const size_t lane = worker * kRows + CountLayout::row_of(event.hash);
        open[lane * lane_size + filled[lane]] =
            uint64_t{CountLayout::key_of(event.hash)} << 32 | event.sharers;
        if (++filled[lane] == lane_size) seal(lane, worker);
      }
    }
  });
  parallel_for(lanes, resources.threads, seal);
  return runs;
}

uint64_t sample_mask(size_t expected_events) {
  return std::bit_ceil(1 + expected_events / kSampledEvents) - 1;
}

}  // namespace

GrowingRows<uint32_t> count_events(size_t sentences, size_t expected_events,
                                   const Resources& resources, const EventSource& source) {
  std::vector<std::vector<Run>> runs = gather_runs(sentences, expected_events, resources, source);
  GrowingRows<uint32_t> table(resources.workspace);
  const size_t wave = 4 * resources.threads;
  for (size_t first = 0; first < kRows; first += wave) {
    std::vector<std::vector<uint32_t>> rows(std::min(wave, kRows - first));
    parallel_for(rows.size(), resources.threads, [&](size_t offset, int) {
      std::vector<Run> own;
      for (size_t lane = first + offset; lane < runs.size(); lane += kRows) {
        std::ranges::move(std::vector(std::move(runs[lane])), std::back_inserter(own));
      }
      rows[offset] = build_row(std::move(own));
    });
    for (const std::vector<uint32_t>& row : rows) {
      table.items.append(row);
      table.end_row();
    }
  }
  return table;
}

size_t least_counting_bytes(size_t expected_events, int threads) {
  const size_t sampled = expected_events / (sample_mask(expected_events) + 1);
  // For each thread, a row's coded events and the slots of a few rows.
  return sampled * sizeof(uint64_t) + threads * expected_events / kRows * 16;
}

CountOfCountsSample::CountOfCountsSample(size_t expected_events)
    : mask_(sample_mask(expected_events)) {}

void CountOfCountsSample::add(Event rule) {
  const std::lock_guard lock(mutex_);
  events_.push_back((rule.hash & ~kSharersMask) | rule.sharers);
}

CountOfCounts CountOfCountsSample::finish() {
  CountOfCounts counts;
  auto events = std::exchange(events_, {});
  std::ranges::sort(events);
  for (auto event = events.begin(); event != events.end();) {
    const uint64_t last_of_rule = *event | kSharersMask;
    uint64_t units = 0;
    for (; event != events.end() && *event <= last_of_rule; ++event) {
      units += to_units(*event & kSharersMask);
    }
    counts.add(static_cast<double>(units) / kUnit);
  }
  return counts;
}

}  // namespace smtflow::chart
