// An array of floats in little over a byte each. Its bytes are the number of floats, as a uint64,
// and then a QuantisedBlock for each 32 of them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string>

namespace smtflow {

struct QuantisedBlock {
  static constexpr size_t kSize = 32;

  float step;  // A float is its number of steps times this.
  int8_t steps[kSize];
};

// With fewer than the 127 steps that a byte has room for, the bytes compress better.
inline std::string quantise(std::span<const float> values, int8_t most_steps = INT8_MAX) {
  const uint64_t count = values.size();
  std::string bytes(reinterpret_cast<const char*>(&count), sizeof count);
  for (size_t start = 0; start < count; start += QuantisedBlock::kSize) {
    const auto part = values.subspan(start, std::min<size_t>(QuantisedBlock::kSize, count - start));
    QuantisedBlock block{};
    for (const float value : part) block.step = std::max(block.step, std::fabs(value) / most_steps);
    for (size_t at = 0; at < part.size() && std::isnormal(block.step); ++at) {
      block.steps[at] = static_cast<int8_t>(std::lround(part[at] / block.step));
    }
    bytes.append(reinterpret_cast<const char*>(&block), sizeof block);
  }
  return bytes;
}

// The bytes of the floats, or none if these bytes are no such array.
inline std::optional<std::string> expand(std::string_view bytes) {
  uint64_t count = 0;
  if (bytes.size() % sizeof(QuantisedBlock) != sizeof count) return std::nullopt;
  std::memcpy(&count, bytes.data(), sizeof count);
  const size_t blocks = bytes.size() / sizeof(QuantisedBlock);
  if (count > blocks * QuantisedBlock::kSize) return std::nullopt;
  std::string expanded(blocks * QuantisedBlock::kSize * sizeof(float), 0);
  for (size_t index = 0; index < blocks; ++index) {
    QuantisedBlock block;
    std::memcpy(&block, bytes.data() + sizeof count + index * sizeof block, sizeof block);
    float values[QuantisedBlock::kSize];
    for (size_t at = 0; at < QuantisedBlock::kSize; ++at) values[at] = block.steps[at] * block.step;
    std::memcpy(&expanded[index * sizeof values], values, sizeof values);
  }
  expanded.resize(count * sizeof(float));
  return expanded;
}

}  // namespace smtflow
