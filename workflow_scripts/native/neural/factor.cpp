#include "neural/factor.hpp"

#include <algorithm>

#include "neural/kernels.hpp"
#include "neural/registers.hpp"

#define UNROLLED _Pragma("GCC unroll 16")

namespace smtflow::neural {
namespace {

constexpr size_t kLanes = 16, kGroup = 4;

size_t padded(size_t size, size_t step) {
  return (size + step - 1) / step * step;
}

#if defined(__x86_64__)
#define VNNI __attribute__((target("avx512f,avx512vnni")))

constexpr size_t kTileRows = 6, kTileVectors = 4;

// The left factor, and up to a tile's width of the weights and of the result.
struct Strip {
  const uint8_t* left;
  const float* row_steps;
  size_t depth;  // Padded.
  const int8_t* right;
  const float* column_steps;
  const int32_t* offsets;
  Matrix result;
  bool adds;
};

template <size_t Rows, size_t Vectors>
VNNI void multiply_tile(const Strip& strip, size_t first_row) {
  const size_t depth = strip.depth;
  __m512i sums[Rows * Vectors];
  UNROLLED for (size_t at = 0; at < Rows * Vectors; ++at) {
    sums[at] = _mm512_loadu_si512(strip.offsets + at % Vectors * kLanes);
  }
  const uint8_t* left = strip.left + first_row * depth;
  for (size_t step = 0; step < depth; step += kGroup) {
    __m512i values[Vectors];
    UNROLLED for (size_t at = 0; at < Vectors; ++at) {
      values[at] = _mm512_load_si512(strip.right + (at * depth + step) * kLanes);
    }
    UNROLLED for (size_t row = 0; row < Rows; ++row) {
      int32_t group;
      std::memcpy(&group, left + row * depth + step, sizeof group);
      const __m512i factors = _mm512_set1_epi32(group);
      UNROLLED for (size_t at = 0; at < Vectors; ++at) {
        // With the intrinsic, GCC 12 copies each sum to another register and back.
        __m512i sum = sums[row * Vectors + at];
        const __m512i weights = values[at];
        asm("vpdpbusd %2, %1, %0" : "+v"(sum) : "v"(factors), "v"(weights));
        sums[row * Vectors + at] = sum;
      }
    }
  }
  const Matrix result = strip.result.row_range(first_row, Rows);
  UNROLLED for (size_t row = 0; row < Rows; ++row) {
    UNROLLED for (size_t at = 0; at < Vectors; ++at) {
      const __mmask16 mask = (1u << std::min(kLanes, result.columns - at * kLanes)) - 1;
      __m512 values = _mm512_load_ps(strip.column_steps + at * kLanes) *
                      _mm512_set1_ps(strip.row_steps[first_row + row]) *
                      _mm512_maskz_cvtepi32_ps(mask, sums[row * Vectors + at]);
      if (strip.adds) values += _mm512_maskz_loadu_ps(mask, result[row] + at * kLanes);
      _mm512_mask_storeu_ps(result[row] + at * kLanes, mask, values);
    }
  }
}

template <size_t Vectors, size_t Rows = kTileRows>
void multiply_rows(const Strip& strip, size_t row = 0) {
  for (; row + Rows <= strip.result.rows; row += Rows) multiply_tile<Rows, Vectors>(strip, row);
  if constexpr (Rows > 1) multiply_rows<Vectors, Rows * 2 / 3>(strip, row);
}

template <size_t Vectors = kTileVectors>
void multiply_strip(const Strip& strip) {
  if constexpr (Vectors > 1) {
    if (strip.result.columns <= (Vectors - 1) * kLanes) return multiply_strip<Vectors - 1>(strip);
  }
  multiply_rows<Vectors>(strip);
}
#endif

}  // namespace

Factor::Factor(Product product, const Matrix& weights, Precision precision,
               Instructions instructions)
    : product_(product), weights_(weights), precision_(precision), instructions_(instructions) {
  if (precision == Precision::kFloat) return;
  const bool is_transposed = product == Product::kABTransposed;
  const size_t depth = is_transposed ? weights.columns : weights.rows;
  const size_t columns = is_transposed ? weights.rows : weights.columns;
  const size_t byte_depth = padded(depth, kGroup);
  const bool has_bytes = instructions == Instructions::kAvx512Vnni;
  steps_.resize(padded(columns, kLanes));
  offsets_.resize(steps_.size());
  bytes_.resize(has_bytes ? steps_.size() * byte_depth : 0);
  whole_numbers_.resize(has_bytes ? 0 : columns * depth);
  std::vector<float> gathered(depth);
  std::vector<uint8_t> rounded(byte_depth, kZeroByte);
  for (size_t column = 0; column < columns; ++column) {
    for (size_t step = 0; !is_transposed && step < depth; ++step) {
      gathered[step] = weights[step][column];
    }
    steps_[column] =
        round_to_bytes(is_transposed ? weights[column] : gathered.data(), rounded.data(), depth);
    for (size_t step = 0; !has_bytes && step < depth; ++step) {
      whole_numbers_[step * columns + column] = rounded[step] - kZeroByte;
    }
    if (!has_bytes) continue;
    int8_t* place = &bytes_[column / kLanes * kLanes * byte_depth + column % kLanes * kGroup];
    for (size_t step = 0; step < byte_depth; step += kGroup, place += kLanes * kGroup) {
      uint32_t group;
      std::memcpy(&group, &rounded[step], kGroup);
      group ^= 0x01010101u * kZeroByte;
      std::memcpy(place, &group, kGroup);
    }
    int32_t total = 0;
    for (const uint8_t byte : rounded) total += byte - kZeroByte;
    offsets_[column] = -kZeroByte * total;
  }
}

void Factor::multiply(const Matrix& left, const Matrix& result, Into into) const {
  if (precision_ == Precision::kFloat) {
    return neural::multiply(product_, left, weights_, result, into, instructions_);
  }
  bytes_.empty() ? multiply_as_floats(left, result, into) : multiply_as_bytes(left, result, into);
}

void Factor::multiply_as_floats(const Matrix& left, const Matrix& result, Into into) const {
  thread_local Buffer numbers_buffer, sums_buffer;
  const Matrix numbers = numbers_buffer.shape(left.rows, left.columns);
  const Matrix sums = sums_buffer.shape(result.rows, result.columns);
  std::vector<float> row_steps(left.rows);
  std::vector<uint8_t> rounded(left.columns);
  for (size_t row = 0; row < left.rows; ++row) {
    row_steps[row] = round_to_bytes(left[row], rounded.data(), left.columns);
    std::ranges::transform(rounded, numbers[row], [](int byte) { return byte - kZeroByte; });
  }
  neural::multiply(Product::kAB, numbers,
                   Matrix::of(whole_numbers_.data(), left.columns, result.columns), sums,
                   Into::kOverwrite, instructions_);
  for (size_t row = 0; row < result.rows; ++row) {
    if (into == Into::kOverwrite) std::fill_n(result[row], result.columns, 0.0f);
    for (size_t column = 0; column < result.columns; ++column) {
      result[row][column] += steps_[column] * row_steps[row] * sums[row][column];
    }
  }
}

void Factor::multiply_as_bytes([[maybe_unused]] const Matrix& left,
                               [[maybe_unused]] const Matrix& result,
                               [[maybe_unused]] Into into) const {
#if defined(__x86_64__)
  thread_local std::vector<uint8_t> rounded;
  thread_local std::vector<float> row_steps;
  // Whatever lies in a row's padding meets weights of zero.
  const size_t depth = padded(left.columns, kGroup);
  rounded.resize(std::max(rounded.size(), left.rows * depth));
  row_steps.resize(left.rows);
  for (size_t row = 0; row < left.rows; ++row) {
    row_steps[row] = round_to_bytes(left[row], &rounded[row * depth], left.columns);
  }
  for (size_t column = 0; column < result.columns; column += kTileVectors * kLanes) {
    const size_t columns = std::min(kTileVectors * kLanes, result.columns - column);
    multiply_strip({rounded.data(), row_steps.data(), depth, &bytes_[column * depth],
                    &steps_[column], &offsets_[column], result.column_range(column, columns),
                    into == Into::kAdd});
  }
#endif
}

}  // namespace smtflow::neural
