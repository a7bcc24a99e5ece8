#include "chart/count_table.hpp"

#include <cmath>
#include <numeric>

#include "support/flat_map.hpp"
#include "support/parallel.hpp"

namespace smtflow::chart {
namespace {

constexpr size_t kRows = 1024;
constexpr size_t kSentencesPerChunk = 512;
constexpr uint32_t kCountMask = 0xFFF;
constexpr double kStepsPerOctave = 96;
constexpr uint32_t kUnit = 1 << 20;  // The integer that stands for a count of 1.

size_t row_of(uint64_t hash) {
  return hash >> 54;
}
uint32_t key_of(uint64_t hash) {
  return static_cast<uint32_t>(hash >> 22);
}
size_t home_of(uint32_t key, size_t row_size) {
  return uint64_t{key} * row_size >> 32;
}

// Rounds down, so that a rule's fractions never sum to more than their true total.
uint32_t to_units(float count) {
  return std::max(1u, static_cast<uint32_t>(count * kUnit));
}

uint32_t quantize(uint64_t units) {
  const double steps = kStepsPerOctave * (std::log2(static_cast<double>(units) / kUnit) + 16);
  return static_cast<uint32_t>(std::clamp<long>(1 + std::lround(steps), 1, kCountMask));
}

struct Record {
  uint32_t key;
  uint32_t units;
};

// Groups by row the events that fall in the rows of this pass.
Rows<Record> group_by_row(std::span<const Event> events, size_t first_row, size_t rows) {
  Rows<Record> chunk;
  chunk.offsets.assign(rows + 1, 0);
  for (const Event& event : events) {
    const size_t row = row_of(event.hash) - first_row;
    if (row < rows) ++chunk.offsets[row + 1];
  }
  std::partial_sum(chunk.offsets.begin(), chunk.offsets.end(), chunk.offsets.begin());
  chunk.items.resize(chunk.offsets.back());
  std::vector<uint64_t> next = chunk.offsets;
  for (const Event& event : events) {
    const size_t row = row_of(event.hash) - first_row;
    if (row < rows) chunk.items[next[row]++] = {key_of(event.hash), to_units(event.count)};
  }
  return chunk;
}

class RowBuilder {
 public:
  std::vector<uint32_t> build(std::span<const Rows<Record>> chunks, size_t row) {
    totals_.clear();
    repeated_.clear();
    for (const Rows<Record>& chunk : chunks) {
      for (const Record record : chunk[row]) {
        const auto [total, is_new] = totals_.insert(record.key);
        if (!is_new && (total & kRepeated) == 0) {
          repeated_.push_back(record.key);
          total |= kRepeated;
        }
        total += record.units;
      }
    }
    std::vector<uint32_t> slots(repeated_.size() + repeated_.size() / 4 + 1);
    for (const uint32_t key : repeated_) {
      size_t slot = home_of(key, slots.size());
      while (slots[slot] != 0) slot = slot + 1 == slots.size() ? 0 : slot + 1;
      slots[slot] = key << 12 | quantize(*totals_.find(key) & ~kRepeated);
    }
    return slots;
  }

 private:
  static constexpr uint64_t kRepeated = uint64_t{1} << 63;

  FlatMap<uint64_t> totals_;
  std::vector<uint32_t> repeated_;
};

}  // namespace

size_t Resources::passes(size_t bytes) const {
  // Half of the memory is left for the corpus and the result.
  return std::min<size_t>(256, std::bit_ceil(1 + bytes / (memory_mb << 19)));
}

Rows<uint32_t> CountTable::build(size_t sentences, size_t expected_events,
                                 const Resources& resources, const Source& source) {
  const size_t rows_per_pass = kRows / resources.passes(expected_events * sizeof(Record));
  std::vector<std::vector<Event>> events(resources.threads);
  std::vector<RowBuilder> builders(resources.threads);
  Rows<uint32_t> table;
  for (size_t first_row = 0; first_row < kRows; first_row += rows_per_pass) {
    std::vector<Rows<Record>> chunks((sentences + kSentencesPerChunk - 1) / kSentencesPerChunk);
    parallel_for(chunks.size(), resources.threads, [&](size_t chunk, int worker) {
      events[worker].clear();
      const size_t end = std::min(sentences, (chunk + 1) * kSentencesPerChunk);
      for (size_t sentence = chunk * kSentencesPerChunk; sentence < end; ++sentence) {
        source(sentence, first_row == 0, worker, events[worker]);
      }
      chunks[chunk] = group_by_row(events[worker], first_row, rows_per_pass);
    });
    std::vector<std::vector<uint32_t>> rows(rows_per_pass);
    parallel_for(rows.size(), resources.threads,
                 [&](size_t row, int worker) { rows[row] = builders[worker].build(chunks, row); });
    chunks.clear();
    for (const std::vector<uint32_t>& row : rows) {
      table.items.insert(table.items.end(), row.begin(), row.end());
      table.end_row();
    }
  }
  return table;
}

bool CountTable::is_well_formed() const {
  return row_offsets_.size() == kRows + 1 && row_offsets_.back() == slots_.size() &&
         std::ranges::adjacent_find(row_offsets_, std::greater_equal()) == row_offsets_.end();
}

float CountTable::find(uint64_t hash) const {
  const uint64_t* offsets = &row_offsets_[row_of(hash)];
  const auto row = slots_.subspan(offsets[0], offsets[1] - offsets[0]);
  const uint32_t key = key_of(hash);
  size_t slot = home_of(key, row.size());
  for (size_t probes = 0; probes < row.size() && row[slot] != 0; ++probes) {
    if ((row[slot] & ~kCountMask) == key << 12) {
      return std::exp2(static_cast<float>(((row[slot] & kCountMask) - 1) / kStepsPerOctave - 16));
    }
    if (++slot == row.size()) slot = 0;
  }
  return 0;
}

void CountTable::prefetch(uint64_t hash) const {
  const uint64_t* offsets = &row_offsets_[row_of(hash)];
  __builtin_prefetch(&slots_[offsets[0] + home_of(key_of(hash), offsets[1] - offsets[0])]);
}

CountOfCountsSample::CountOfCountsSample(size_t expected_events, int threads)
    : mask_(std::bit_floor(1 + (expected_events >> 20)) - 1), events_(threads) {}

CountOfCounts CountOfCountsSample::finish() {
  FlatMap<uint64_t> totals;
  for (const std::vector<Event>& events : std::exchange(events_, {})) {
    for (const Event& event : events) totals[event.hash >> 1] += to_units(event.count);
  }
  CountOfCounts counts;
  totals.for_each(
      [&](uint64_t, uint64_t units) { counts.add(static_cast<double>(units) / kUnit); });
  return counts;
}

}  // namespace smtflow::chart
