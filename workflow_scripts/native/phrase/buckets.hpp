// Records sorted into buckets, in memory while a budget lasts and on disk beyond it.
#pragma once

#include <atomic>
#include <cstring>
#include <memory>
#include <span>
#include <vector>

#include "support/error.hpp"

namespace smtflow::phrase {

// Holds blocks of bytes for any number of threads. Its file has no name, so that not even a killed
// process leaves it behind.
class BlockStore {
 public:
  struct Block {
    std::unique_ptr<char[]> memory;  // Null once the block is on disk.
    size_t bytes = 0;
    uint64_t file_offset = 0;
  };

  BlockStore(const Path& folder, size_t budget_bytes);
  BlockStore(BlockStore&&) = delete;
  ~BlockStore();

  size_t budget_bytes() const { return budget_bytes_; }
  uint64_t spilled_bytes() const { return file_bytes_; }
  // Takes the contents of `open`, which keeps its memory if they went to disk.
  Block seal(Block& open);
  // Copies a sealed block out and frees it.
  void take(Block& block, char* destination);

 private:
  [[noreturn]] void fail() const;

  Path folder_;
  size_t budget_bytes_;
  int file_;
  std::atomic<size_t> held_bytes_ = 0;
  std::atomic<uint64_t> file_bytes_ = 0;
};

// Buckets by the top bits of a hash, so sorting each by hash sorts them all. The order within a
// bucket depends on the threads: readers must sort by a total order.
template <class Record>
class Buckets {
 public:
  Buckets(BlockStore& store, int hash_bits, int workers)
      : store_(store), hash_bits_(hash_bits), lanes_(size() * workers) {
    // The blocks being filled take at most a quarter of the budget again.
    block_bytes_ = std::min<size_t>(store.budget_bytes() / (4 * lanes_.size()), 16 << 10);
    block_bytes_ = std::max(block_bytes_, 16 * sizeof(Record));
  }

  size_t size() const { return size_t{1} << hash_bits_; }

  void add(uint64_t hash, const Record& record, int worker) {
    Lane& lane = lanes_[worker * size() + (hash >> 1 >> (63 - hash_bits_))];
    if (lane.open.bytes + sizeof(Record) > block_bytes_) {
      lane.sealed.push_back(store_.seal(lane.open));
    }
    if (!lane.open.memory) lane.open.memory.reset(new char[block_bytes_]);
    std::memcpy(lane.open.memory.get() + lane.open.bytes, &record, sizeof(Record));
    lane.open.bytes += sizeof(Record);
  }

  // Empties a bucket, and calls visit(records) for each of its blocks.
  template <class Visit>
  void drain(size_t bucket, Visit visit) {
    std::vector<Record> records(block_bytes_ / sizeof(Record));
    char* const bytes = reinterpret_cast<char*>(records.data());
    for (size_t index = bucket; index < lanes_.size(); index += size()) {
      Lane lane = std::move(lanes_[index]);
      for (BlockStore::Block& block : lane.sealed) {
        store_.take(block, bytes);
        visit(std::span<const Record>(records).first(block.bytes / sizeof(Record)));
      }
      if (!lane.open.memory) continue;
      std::memcpy(bytes, lane.open.memory.get(), lane.open.bytes);
      visit(std::span<const Record>(records).first(lane.open.bytes / sizeof(Record)));
    }
  }

  std::vector<Record> take(size_t bucket) {
    size_t blocks = 0;
    for (size_t index = bucket; index < lanes_.size(); index += size()) {
      blocks += lanes_[index].sealed.size() + 1;
    }
    std::vector<Record> all;
    all.reserve(blocks * (block_bytes_ / sizeof(Record)));
    drain(bucket, [&](auto records) { all.insert(all.end(), records.begin(), records.end()); });
    return all;
  }

 private:
  // What one worker put into one bucket.
  struct Lane {
    BlockStore::Block open;
    std::vector<BlockStore::Block> sealed;
  };

  BlockStore& store_;
  int hash_bits_;
  std::vector<Lane> lanes_;
  size_t block_bytes_;
};

// Calls visit(run) for each longest run of records with the same key.
template <class Record, class Key, class Visit>
void for_each_run(std::span<Record> records, Key key, Visit visit) {
  for (size_t begin = 0, end = 0; begin < records.size(); begin = end) {
    while (end < records.size() && records[end].*key == records[begin].*key) ++end;
    visit(records.subspan(begin, end - begin));
  }
}

}  // namespace smtflow::phrase
