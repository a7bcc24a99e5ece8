// The standard library's exp keeps loops from being vectorised, and this one does not.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#define SMTFLOW_INLINE __attribute__((always_inline)) inline

namespace smtflow::neural {

// Relative error below 3e-7. The argument is clamped to +-30, which keeps denormals, and their
// cost, out of the products that follow.
SMTFLOW_INLINE float exponential(float x) {
  const uint32_t bits = std::bit_cast<uint32_t>(x), sign = bits & 0x80000000u;
  x = std::bit_cast<float>(std::min(bits ^ sign, std::bit_cast<uint32_t>(30.0f)) | sign);
  constexpr float kRounder = 0x1.8p23f;  // Adding it leaves the nearest integer in the low bits.
  const float shifted = x * 1.44269504f + kRounder;
  const float twos = shifted - kRounder;
  const float r = (x - twos * 0.693359375f) + twos * 2.12194440e-4f;  // log 2 in two parts
  const float high = 1.0f / 24 + r * (1.0f / 120 + r * (1.0f / 720));
  const float series = 1 + r * (1 + r * (0.5f + r * (1.0f / 6 + r * high)));
  return series * std::bit_cast<float>((std::bit_cast<uint32_t>(shifted) + 127) << 23);
}

}  // namespace smtflow::neural
