// The container of every binary model: named arrays that are used in place once mapped.
//
// Layout, little-endian: "SMTFLOW\n", the kind in 20 bytes, a 32-bit format version; the arrays,
// each aligned to 64 bytes; a directory of (name in 48 bytes, offset, size); the number of
// arrays; a checksum of all that precedes it.
#pragma once

#include <cstdint>
#include <type_traits>
#include <vector>

#include "support/files.hpp"

namespace smtflow {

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
  void add_value(std::string_view name, const T& value) {
    add_array(name, std::span<const T>(&value, 1));
  }
  void commit();

 private:
  void write(std::string_view bytes);

  OutputFile file_;
  Checksum checksum_;
  uint64_t offset_ = 0;
  std::vector<ModelSection> sections_;
};

// Refuses a file of another kind or a newer version, and a truncated or damaged one. The spans it
// returns last as long as the reader or a copy of it.
class ModelReader {
 public:
  ModelReader(const Path& path, std::string_view kind, uint32_t newest_version);

  uint32_t version() const { return version_; }
  const Path& path() const { return path_; }
  bool has(std::string_view name) const { return find(name) != nullptr; }

  template <class T>
  std::span<const T> array(std::string_view name) const {
    const std::string_view section = bytes(name);
    require(section.size() % sizeof(T) == 0);
    return {reinterpret_cast<const T*>(section.data()), section.size() / sizeof(T)};
  }
  template <class T>
  T value(std::string_view name) const {
    const auto values = array<T>(name);
    require(values.size() == 1);
    return values[0];
  }
  std::string_view bytes(std::string_view name) const;
  // Reports the file as damaged unless the invariant holds.
  void require(bool invariant) const;

 private:
  const ModelSection* find(std::string_view name) const;

  Path path_;
  MappedFile file_;
  uint32_t version_ = 0;
  std::span<const ModelSection> sections_;
};

}  // namespace smtflow
