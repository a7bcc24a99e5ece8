// The container of every binary model: named arrays that are used in place once mapped.
//
// Layout, little-endian: "SMTFLOW\n", the kind in 20 bytes, a 32-bit format version; the arrays,
// each aligned to 64 bytes; a directory of (name in 48 bytes, offset, size); the number of
// arrays; a checksum of all that precedes it.
//
// So that opening need not read a large file, its last array is "block_checksums": one for each
// block of the bytes before that array, and one for the directory and the number of arrays.
//
// A packed model has kPackedFlag in its version, and some arrays that opening expands in memory.
// ".q8" after a name means floats as in support/quantised.hpp, then ".planes" means records as in
// support/planes.hpp, and then ".zst" means Zstandard.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <type_traits>
#include <vector>

#include "support/column.hpp"
#include "support/files.hpp"

namespace smtflow {

inline constexpr size_t kChecksumBlockBytes = 4096;
inline constexpr uint32_t kPackedFlag = 1 << 16;

struct ModelSection {
  char name[48];
  uint64_t offset;
  uint64_t bytes;
};

// Detects damage, not forgery. The result does not depend on how the bytes are cut into calls.
class Checksum {
 public:
  void add(std::string_view bytes);
  uint64_t value() const;

 private:
  static constexpr size_t kLanes = 8;
  static constexpr size_t kBlockBytes = 8 * kLanes;

  void add_blocks(std::string_view blocks);

  uint64_t lanes_[kLanes] = {};
  std::string pending_;
};

class ModelWriter {
 public:
  ModelWriter(const Path& path, std::string_view kind, uint32_t version);

  // Starts an array that append() then fills, for data that is never in memory at once.
  void begin(std::string_view name);
  // Padding inside T would be written too: use types without any, so that files are reproducible.
  template <class T>
  void append(std::span<const T> values) {
    static_assert(std::is_trivially_copyable_v<T>);
    sections_.back().bytes += values.size_bytes();
    write({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
  }
  template <class Range>
  void add_array(std::string_view name, const Range& values) {
    begin(name);
    append(std::span<const typename Range::value_type>(values));
  }
  template <class T>
  void add_array(std::string_view name, const Column<T>& values) {
    begin(name);
    for_each_piece(values.all(), 1, [&](Range range) { append<T>(values.read(range)); });
  }
  template <class T>
  void add_value(std::string_view name, const T& value) {
    add_array(name, std::span<const T>(&value, 1));
  }
  void commit();

 private:
  void write(std::string_view bytes);
  void add_block_checksums();
  std::string directory() const;

  OutputFile file_;
  Checksum checksum_;
  Checksum block_checksum_;
  std::deque<uint64_t> block_checksums_;
  uint64_t offset_ = 0;
  std::vector<ModelSection> sections_;
};

// Refuses a file of another kind or a newer version, and a truncated one. Damage is refused at the
// latest when its array is asked for. Spans last as long as the reader or a copy of it.
class ModelReader {
 public:
  ModelReader(const Path& path, std::string_view kind, uint32_t newest_version);

  // None for damaged data. The bindings set it, since the library is Python's.
  static inline std::optional<std::string> (*decompress)(std::string_view) = nullptr;

  uint32_t version() const { return version_; }
  bool is_packed() const { return expanded_ != nullptr; }
  // Those of the arrays as they are stored, in their order.
  std::vector<std::string> names() const;
  const Path& path() const { return path_; }
  bool has(std::string_view name) const {
    return find(name) || (expanded_ && expanded_->contains(name));
  }

  template <class T>
  std::span<const T> array(std::string_view name) const {
    return as_array<T>(bytes(name));
  }
  template <class T>
  T value(std::string_view name) const {
    const auto values = array<T>(name);
    require(values.size() == 1);
    return values[0];
  }
  std::string_view bytes(std::string_view name) const;
  // For Checked, which calls verify() for each part before it is used.
  template <class T>
  std::span<const T> unverified_array(std::string_view name) const {
    return as_array<T>(unverified_bytes(name));
  }
  void verify(std::string_view part) const;
  // Takes the pages read so far out of the process's resident memory, after a pass over them.
  void release_pages() const { file_.release_pages(); }
  // Reports the file as damaged unless the invariant holds.
  void require(bool invariant) const;

 private:
  const ModelSection* find(std::string_view name) const;
  std::string_view unverified_bytes(std::string_view name) const;
  void expand_arrays();
  void read_block_checksums(std::string_view directory);
  template <class T>
  std::span<const T> as_array(std::string_view section) const {
    require(section.size() % sizeof(T) == 0);
    return {reinterpret_cast<const T*>(section.data()), section.size() / sizeof(T)};
  }

  Path path_;
  MappedFile file_;
  uint32_t version_ = 0;
  std::span<const ModelSection> sections_;
  std::string_view in_blocks_;  // Empty where opening has verified the whole file.
  std::span<const uint64_t> block_checksums_;

  struct Expanded {
    struct alignas(64) Line {
      char bytes[64];
    };
    std::unique_ptr<Line[]> lines;
    size_t bytes;
  };
  std::shared_ptr<std::map<std::string, Expanded, std::less<>>> expanded_;
};

}  // namespace smtflow
