// The right factor is cut into panels that fit the first-level cache, and each tile of the result
// stays in registers for the depth of a panel. Every sum runs through the depth in order.
#include "rnnlm/small_products.hpp"

#if defined(__x86_64__) && defined(__GNUC__)

#include <immintrin.h>

#include <algorithm>

#define AVX512 __attribute__((target("avx512f")))
#define UNROLLED _Pragma("GCC unroll 16")

namespace smtflow::rnnlm {
namespace {

constexpr size_t kLanes = 16;
constexpr size_t kTileRows = 6;
constexpr size_t kTileVectors = 4;
constexpr size_t kPanelColumns = kTileVectors * kLanes;
constexpr size_t kPanelDepth = 64;
// Below this, copying a panel does not pay.
constexpr size_t kLeastReuse = 16;
static_assert(kLeastReuse >= kFewRows);

__mmask16 first_lanes(size_t count) {
  return (1u << std::min(count, kLanes)) - 1;
}

// Rows of the right factor, filled up with zeros to whole vectors.
struct Panel {
  __m512 rows[kPanelDepth][kTileVectors];
  size_t depth;
  size_t columns;

  AVX512 void copy(const Matrix block) {
    depth = block.rows;
    columns = block.columns;
    for (size_t step = 0; step < block.rows; ++step) {
      for (size_t column = 0; column < block.columns; column += kLanes) {
        rows[step][column / kLanes] =
            _mm512_maskz_loadu_ps(first_lanes(block.columns - column), block[step] + column);
      }
    }
  }

  AVX512 void copy_transposed(const Matrix block) {
    depth = block.columns;
    columns = block.rows;
    for (size_t column = 0; column < block.rows; column += kLanes) {
      for (size_t step = 0; step < block.columns; step += kLanes) {
        const __mmask16 mask = first_lanes(block.columns - step);
        __m512 square[kLanes];
        UNROLLED for (size_t lane = 0; lane < kLanes; ++lane) {
          square[lane] = column + lane < block.rows
                             ? _mm512_maskz_loadu_ps(mask, block[column + lane] + step)
                             : _mm512_setzero_ps();
        }
        transpose(square);
        UNROLLED for (size_t lane = 0; lane < kLanes; ++lane) {
          rows[step + lane][column / kLanes] = square[lane];
        }
      }
    }
  }

  // Interleaving the upper rows with the lower ones rotates an element's 8-bit index by one bit.
  AVX512 __attribute__((always_inline)) static void transpose(__m512 (&square)[kLanes]) {
    const __m512i low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const __m512i high = _mm512_add_epi32(low, _mm512_set1_epi32(kLanes / 2));
    UNROLLED for (int rotation = 0; rotation < 4; ++rotation) {
      __m512 mixed[kLanes];
      UNROLLED for (size_t row = 0; row < kLanes; ++row) {
        mixed[row] = _mm512_permutex2var_ps(square[row / 2], row % 2 ? high : low,
                                            square[row / 2 + kLanes / 2]);
      }
      UNROLLED for (size_t row = 0; row < kLanes; ++row) square[row] = mixed[row];
    }
  }
};

// What meets a panel: the left factor from the panel's first step on, and the result's columns.
struct Strip {
  const float* left;
  size_t row_stride;
  size_t step_stride;
  Matrix result;
  bool adds;
};

template <size_t Rows, size_t Vectors>
AVX512 void multiply_tile(const Strip& strip, const Panel& panel, size_t first_row) {
  const __mmask16 last = first_lanes(panel.columns - (Vectors - 1) * kLanes);
  const Matrix result = strip.result.row_range(first_row, Rows);
  __m512 sums[Rows * Vectors];
  UNROLLED for (size_t row = 0; row < Rows; ++row) {
    UNROLLED for (size_t vector = 0; vector < Vectors; ++vector) {
      const __mmask16 mask = vector + 1 == Vectors ? last : 0xFFFF;
      sums[row * Vectors + vector] =
          strip.adds ? _mm512_maskz_loadu_ps(mask, result[row] + vector * kLanes)
                     : _mm512_setzero_ps();
    }
  }
  const float* left = strip.left + first_row * strip.row_stride;
  for (size_t step = 0; step < panel.depth; ++step, left += strip.step_stride) {
    UNROLLED for (size_t row = 0; row < Rows; ++row) {
      const __m512 factor = _mm512_set1_ps(left[row * strip.row_stride]);
      UNROLLED for (size_t vector = 0; vector < Vectors; ++vector) {
        __m512& sum = sums[row * Vectors + vector];
        sum = _mm512_fmadd_ps(factor, panel.rows[step][vector], sum);
      }
    }
  }
  UNROLLED for (size_t row = 0; row < Rows; ++row) {
    UNROLLED for (size_t vector = 0; vector < Vectors; ++vector) {
      const __mmask16 mask = vector + 1 == Vectors ? last : 0xFFFF;
      _mm512_mask_storeu_ps(result[row] + vector * kLanes, mask, sums[row * Vectors + vector]);
    }
  }
}

template <size_t Vectors, size_t Rows = kTileRows>
void multiply_rows(const Strip& strip, const Panel& panel, size_t row = 0) {
  for (; row + Rows <= strip.result.rows; row += Rows) {
    multiply_tile<Rows, Vectors>(strip, panel, row);
  }
  if constexpr (Rows > 1) multiply_rows<Vectors, Rows - 1>(strip, panel, row);
}

template <size_t Vectors = kTileVectors>
void multiply_strip(const Strip& strip, const Panel& panel) {
  if constexpr (Vectors > 1) {
    if (panel.columns <= (Vectors - 1) * kLanes) return multiply_strip<Vectors - 1>(strip, panel);
  }
  multiply_rows<Vectors>(strip, panel);
}

}  // namespace

bool multiply_small(Product product, const Matrix& a, const Matrix& b, const Matrix& result,
                    Into into) {
  const bool transposes_a = product == Product::kATransposedB;
  const size_t depth = transposes_a ? a.rows : a.columns;
  if (!__builtin_cpu_supports("avx512f") || std::min(result.rows, depth) < kLeastReuse) {
    return false;
  }
  const size_t row_stride = transposes_a ? 1 : a.stride, step_stride = transposes_a ? a.stride : 1;
  Panel panel;
  for (size_t column = 0; column < result.columns; column += kPanelColumns) {
    const size_t columns = std::min(kPanelColumns, result.columns - column);
    for (size_t step = 0; step < depth; step += kPanelDepth) {
      const size_t steps = std::min(kPanelDepth, depth - step);
      if (product == Product::kABTransposed) {
        panel.copy_transposed(b.row_range(column, columns).column_range(step, steps));
      } else {
        panel.copy(b.row_range(step, steps).column_range(column, columns));
      }
      multiply_strip({a.data + step * step_stride, row_stride, step_stride,
                      result.column_range(column, columns), into == Into::kAdd || step > 0},
                     panel);
    }
  }
  return true;
}

}  // namespace smtflow::rnnlm

#else

bool smtflow::rnnlm::multiply_small(Product, const Matrix&, const Matrix&, const Matrix&, Into) {
  return false;
}

#endif
