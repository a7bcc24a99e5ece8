// Hashes are stored in model files, so changing one of these functions changes the formats.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace smtflow {

// A bijection on 64 bits in which every input bit reaches every output bit.
constexpr uint64_t mix(uint64_t value) {
  value = (value ^ (value >> 32)) * 0x9E3779B97F4A7C15ULL;
  value = (value ^ (value >> 29)) * 0xBF58476D1CE4E5B9ULL;
  return value ^ (value >> 32);
}

// Extends the hash of a sequence by one item.
constexpr uint64_t hash_combine(uint64_t seed, uint64_t item) {
  const uint64_t product = (seed * 0xD6E8FEB86659FD93ULL + item + 1) * 0x9E3779B97F4A7C15ULL;
  return product ^ (product >> 32);
}

inline uint64_t hash_text(std::string_view text) {
  uint64_t hash = text.size();
  for (; text.size() >= 8; text.remove_prefix(8)) {
    uint64_t chunk;
    std::memcpy(&chunk, text.data(), 8);
    hash = hash_combine(hash, chunk);
  }
  uint64_t rest = 0;
  for (const unsigned char byte : text) rest = rest << 8 | byte;
  return mix(hash_combine(hash, rest));
}

}  // namespace smtflow
