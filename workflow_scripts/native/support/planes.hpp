// An array of records, rearranged so that it compresses well. Its first byte is the size of a
// record. Then comes a plane for each byte of a record: a flag, and that byte of every record, or
// with the flag its difference from the one before. Bytes beyond the last whole record follow.
// smtflow/base/formats/packed_arrays.py writes this.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace smtflow {

// The records, or none if these bytes are no such array.
inline std::optional<std::string> from_planes(std::string_view bytes) {
  const size_t size = bytes.empty() ? 0 : static_cast<uint8_t>(bytes[0]);
  if (size == 0 || bytes.size() <= size) return std::nullopt;
  const size_t count = (bytes.size() - 1) / size - 1;
  std::string records(count * size, 0);
  constexpr size_t kAtOnce = 512;  // So that they stay in the cache.
  for (size_t first = 0; first < count; first += kAtOnce) {
    const size_t end = std::min(count, first + kAtOnce);
    for (size_t byte = 0; byte < size; ++byte) {
      const char* const plane = bytes.data() + 1 + byte * (count + 1);
      char* const out = records.data() + byte;
      const uint8_t kept = plane[0] ? 0xFF : 0;
      uint8_t last = first > 0 ? out[(first - 1) * size] : 0;
      for (size_t at = first; at < end; ++at) out[at * size] = last = (last & kept) + plane[at + 1];
    }
  }
  return records.append(bytes.substr(1 + size * (count + 1)));
}

}  // namespace smtflow
