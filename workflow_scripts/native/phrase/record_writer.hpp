// Writes the arrays `records` and `directory` of packed_format.hpp and compact_format.hpp.
#pragma once

#include "phrase/packed_format.hpp"
#include "support/model_file.hpp"

namespace smtflow::phrase {

template <class Offset>
class RecordWriter {
 public:
  explicit RecordWriter(const Workspace& workspace) : places_(workspace) {}

  uint64_t bytes() const { return bytes_; }

  // Appends to the file's open array. Sources must come in the order of their hashes.
  void add(uint64_t source_hash, BitWriter& body, ModelWriter& file) {
    body.end_byte();
    head_.put_number(body.bytes.size(), packed::kBytesShift);
    head_.end_byte();
    places_.push_back({static_cast<uint32_t>(source_hash >> 32), static_cast<Offset>(bytes_)});
    for (BitWriter* part : {&head_, &body}) {
      pending_.insert(pending_.end(), part->bytes.begin(), part->bytes.end());
      bytes_ += part->bytes.size();
      part->bytes.clear();
    }
    if (pending_.size() >= kPendingBytes) flush(file);
  }

  void add_directory(ModelWriter& file) {
    flush(file);
    const size_t buckets = places_.size() / kSourcesPerBucket + 1;
    size_t started = 0;
    const auto start_up_to = [&](size_t bucket, Offset at) {
      for (; started <= bucket; ++started) file.append<Offset>({&at, 1});
    };
    file.begin("directory");
    places_.for_each([&](size_t, Place place) {
      start_up_to(packed::bucket_of(place.hash, buckets), place.offset);
    });
    start_up_to(buckets, bytes_);
  }

 private:
  static constexpr size_t kSourcesPerBucket = 6, kPendingBytes = 1 << 17;

  struct [[gnu::packed]] Place {
    uint32_t hash;
    Offset offset;
  };

  void flush(ModelWriter& file) {
    file.append<uint8_t>(pending_);
    pending_.clear();
  }

  Column<Place> places_;
  BitWriter head_;
  std::vector<uint8_t> pending_;
  uint64_t bytes_ = 0;
};

}  // namespace smtflow::phrase
