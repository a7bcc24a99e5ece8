// The products of small_products.cpp for AVX2, whose sixteen registers call for other tiles.
#include "rnnlm/small_products.hpp"

#if defined(__x86_64__) && defined(__GNUC__)

#include <immintrin.h>

#include <algorithm>

#define AVX2 __attribute__((target("avx2,fma")))
#define UNROLLED _Pragma("GCC unroll 8")

namespace smtflow::rnnlm {
namespace {

constexpr size_t kLanes = 8;
constexpr size_t kRows = 6;
constexpr size_t kColumns = 2 * kLanes;
constexpr size_t kDepth = 256;

// So many columns of the right factor, filled up with zeros.
struct alignas(64) Strip {
  float rows[kDepth][kColumns];
};

AVX2 inline __m256i lanes_below(ptrdiff_t count) {
  return _mm256_cmpgt_epi32(_mm256_set1_epi32(count), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

AVX2 void copy(const Matrix& block, Strip& strip) {
  const __m256i low = lanes_below(block.columns), high = lanes_below(block.columns - kLanes);
  for (size_t step = 0; step < block.rows; ++step) {
    _mm256_store_ps(strip.rows[step], _mm256_maskload_ps(block[step], low));
    _mm256_store_ps(strip.rows[step] + kLanes, _mm256_maskload_ps(block[step] + kLanes, high));
  }
}

// Four steps of eight rows at a time. Beyond the last row, it is repeated.
AVX2 void copy_transposed(const Matrix& block, Strip& strip) {
  for (size_t first = 0; first < kColumns; first += kLanes) {
    const float* rows[kLanes];
    for (size_t row = 0; row < kLanes; ++row)
      rows[row] = block[std::min(first + row, block.rows - 1)];
    size_t step = 0;
    for (; step + 4 <= block.columns; step += 4) {
      __m256 pairs[4];
      UNROLLED for (size_t row = 0; row < 4; ++row) {
        pairs[row] = _mm256_loadu2_m128(rows[row + 4] + step, rows[row] + step);
      }
      const __m256 a = _mm256_unpacklo_ps(pairs[0], pairs[1]),
                   b = _mm256_unpackhi_ps(pairs[0], pairs[1]);
      const __m256 c = _mm256_unpacklo_ps(pairs[2], pairs[3]),
                   d = _mm256_unpackhi_ps(pairs[2], pairs[3]);
      _mm256_store_ps(strip.rows[step] + first, _mm256_shuffle_ps(a, c, 0x44));
      _mm256_store_ps(strip.rows[step + 1] + first, _mm256_shuffle_ps(a, c, 0xEE));
      _mm256_store_ps(strip.rows[step + 2] + first, _mm256_shuffle_ps(b, d, 0x44));
      _mm256_store_ps(strip.rows[step + 3] + first, _mm256_shuffle_ps(b, d, 0xEE));
    }
    for (; step < block.columns; ++step) {
      for (size_t row = 0; row < kLanes; ++row) strip.rows[step][first + row] = rows[row][step];
    }
  }
}

struct Left {
  const float* data;
  size_t row_stride;
  size_t step_stride;
  size_t depth;
};

// The rows of the result from `first` on.
template <size_t Rows = kRows>
AVX2 void multiply_tiles(const Left left, const Strip& strip, const Matrix result, bool adds,
                         size_t first = 0) {
  const __m256i low_lanes = lanes_below(adds ? result.columns : 0),
                high_lanes = lanes_below(adds ? result.columns - kLanes : 0);
  for (; first + Rows <= result.rows; first += Rows) {
    __m256 low[Rows], high[Rows];
    UNROLLED for (size_t row = 0; row < Rows; ++row) {
      low[row] = _mm256_maskload_ps(result[first + row], low_lanes);
      high[row] = _mm256_maskload_ps(result[first + row] + kLanes, high_lanes);
    }
    const float* factors = left.data + first * left.row_stride;
    for (size_t step = 0; step < left.depth; ++step, factors += left.step_stride) {
      const __m256 a = _mm256_load_ps(strip.rows[step]),
                   b = _mm256_load_ps(strip.rows[step] + kLanes);
      UNROLLED for (size_t row = 0; row < Rows; ++row) {
        const __m256 factor = _mm256_set1_ps(factors[row * left.row_stride]);
        low[row] = _mm256_fmadd_ps(factor, a, low[row]);
        high[row] = _mm256_fmadd_ps(factor, b, high[row]);
      }
    }
    UNROLLED for (size_t row = 0; row < Rows; ++row) {
      float* const out = result[first + row];
      if (result.columns == kColumns) {
        _mm256_storeu_ps(out, low[row]);
        _mm256_storeu_ps(out + kLanes, high[row]);
        continue;
      }
      float sums[kColumns];
      _mm256_storeu_ps(sums, low[row]);
      _mm256_storeu_ps(sums + kLanes, high[row]);
      std::copy_n(sums, result.columns, out);
    }
  }
  if constexpr (Rows > 1) multiply_tiles<Rows - 1>(left, strip, result, adds, first);
}

AVX2 void multiply_by_dots(const Matrix& a, const Matrix& b, const Matrix& result) {
  const __m256i tail = lanes_below(a.columns % kLanes);
  for (size_t first = 0; first < b.rows; first += kLanes) {
    const float* others[kLanes];
    for (size_t at = 0; at < kLanes; ++at) others[at] = b[std::min(first + at, b.rows - 1)];
    for (size_t row = 0; row < a.rows; ++row) {
      __m256 sums[kLanes] = {};
      size_t step = 0;
      for (; step + kLanes <= a.columns; step += kLanes) {
        const __m256 factors = _mm256_loadu_ps(a[row] + step);
        UNROLLED for (size_t at = 0; at < kLanes; ++at) {
          sums[at] = _mm256_fmadd_ps(factors, _mm256_loadu_ps(others[at] + step), sums[at]);
        }
      }
      if (step < a.columns) {
        const __m256 factors = _mm256_maskload_ps(a[row] + step, tail);
        UNROLLED for (size_t at = 0; at < kLanes; ++at) {
          sums[at] =
              _mm256_fmadd_ps(factors, _mm256_maskload_ps(others[at] + step, tail), sums[at]);
        }
      }
      const __m256 low =
          _mm256_hadd_ps(_mm256_hadd_ps(sums[0], sums[1]), _mm256_hadd_ps(sums[2], sums[3]));
      const __m256 high =
          _mm256_hadd_ps(_mm256_hadd_ps(sums[4], sums[5]), _mm256_hadd_ps(sums[6], sums[7]));
      const __m256 dots =
          _mm256_permute2f128_ps(low, high, 0x20) + _mm256_permute2f128_ps(low, high, 0x31);
      if (first + kLanes <= b.rows) {
        _mm256_storeu_ps(result[row] + first, dots);
      } else {
        _mm256_maskstore_ps(result[row] + first, lanes_below(b.rows - first), dots);
      }
    }
  }
}

}  // namespace

bool multiply_narrow(Product product, const Matrix& a, const Matrix& b, const Matrix& result,
                     Into into) {
  const bool transposes_a = product == Product::kATransposedB;
  const bool transposes_b = product == Product::kABTransposed;
  const size_t depth = transposes_a ? a.rows : a.columns;
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") || depth == 0) {
    return false;
  }
  if (transposes_b && result.rows < kFewRows && into == Into::kOverwrite) {
    multiply_by_dots(a, b, result);
    return true;
  }
  Left left{nullptr, transposes_a ? 1 : a.stride, transposes_a ? a.stride : 1, 0};
  Strip strip;
  for (size_t step = 0; step < depth; step += kDepth) {
    left.data = a.data + step * left.step_stride;
    left.depth = std::min(kDepth, depth - step);
    for (size_t column = 0; column < result.columns; column += kColumns) {
      const size_t columns = std::min(kColumns, result.columns - column);
      if (transposes_b) {
        copy_transposed(b.row_range(column, columns).column_range(step, left.depth), strip);
      } else {
        copy(b.row_range(step, left.depth).column_range(column, columns), strip);
      }
      multiply_tiles(left, strip, result.column_range(column, columns),
                     into == Into::kAdd || step > 0);
    }
  }
  return true;
}

}  // namespace smtflow::rnnlm

#else

bool smtflow::rnnlm::multiply_narrow(Product, const Matrix&, const Matrix&, const Matrix&, Into) {
  return false;
}

#endif
