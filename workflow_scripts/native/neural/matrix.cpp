// The networks' matrices are so small that BLAS spends a third of its time rearranging them, and
// each processor's BLAS rounds in its own way. Here the right factor is cut into panels that fit
// the first-level cache, and each tile of the result stays in registers for the depth of a panel.
// An element of the result is one chain of multiply-adds, from its old value or from zero.
#include "neural/matrix.hpp"

#include <algorithm>

#include "neural/registers.hpp"

// The templates take the instruction set of the function that they are inlined into.
#define INLINED __attribute__((always_inline)) inline
#define UNROLLED _Pragma("GCC unroll 16")

namespace smtflow::neural {
namespace {

constexpr size_t kTileRows = 6;
constexpr size_t kPanelFloats = 4096;
// With fewer rows than these, copying a panel does not pay, and nor does transposing one.
constexpr size_t kLeastRowsToCopy = 16, kLeastRowsToTranspose = 12;
// A taller result is made in parts, so that it stays in the cache while its sums grow.
constexpr size_t kMostRows = 768;

struct Operands {
  Product product;
  Matrix a, b, result;
  bool adds;
};

// What meets a panel: the left factor from the panel's first step on, and the result's columns.
struct Strip {
  const float* left;
  size_t row_stride, step_stride;
  Matrix panel, result;
  bool adds;
};

template <class Registers, size_t Rows, size_t Vectors, bool Whole>
INLINED void multiply_tile(const Strip& strip, size_t first_row) {
  using Vector = typename Registers::Vector;
  constexpr size_t kLanes = Registers::kLanes;
  const size_t last = Whole ? kLanes : strip.result.columns - (Vectors - 1) * kLanes;
  const auto lanes = [last](size_t vector) { return vector + 1 == Vectors ? last : kLanes; };
  const Matrix result = strip.result.row_range(first_row, Rows);
  Vector sums[Rows * Vectors];
  UNROLLED for (size_t row = 0; row < Rows; ++row) {
    UNROLLED for (size_t at = 0; at < Vectors; ++at) {
      sums[row * Vectors + at] = Vector{};
      if (strip.adds)
        Registers::load(sums[row * Vectors + at], result[row] + at * kLanes, lanes(at));
    }
  }
  const float *left = strip.left + first_row * strip.row_stride, *right = strip.panel.data;
  for (size_t step = strip.panel.rows; step > 0; --step) {
    Vector values[Vectors], factor;
    UNROLLED for (size_t at = 0; at < Vectors; ++at) {
      Registers::load(values[at], right + at * kLanes, lanes(at));
    }
    UNROLLED for (size_t row = 0; row < Rows; ++row) {
      Registers::spread(factor, left[row * strip.row_stride]);
      UNROLLED for (size_t at = 0; at < Vectors; ++at) {
        Registers::add_product(sums[row * Vectors + at], factor, values[at]);
      }
    }
    left += strip.step_stride;
    right += strip.panel.stride;
  }
  UNROLLED for (size_t row = 0; row < Rows; ++row) {
    UNROLLED for (size_t at = 0; at < Vectors; ++at) {
      Registers::store(sums[row * Vectors + at], result[row] + at * kLanes, lanes(at));
    }
  }
}

template <class Registers, size_t Vectors, bool Whole, size_t Rows = kTileRows>
INLINED void multiply_rows(const Strip& strip, size_t row = 0) {
  for (; row + Rows <= strip.result.rows; row += Rows) {
    multiply_tile<Registers, Rows, Vectors, Whole>(strip, row);
  }
  if constexpr (Rows > 1) multiply_rows<Registers, Vectors, Whole, Rows * 2 / 3>(strip, row);
}

template <class Registers, size_t Vectors = Registers::kTileVectors>
INLINED void multiply_narrow_strip(const Strip& strip) {
  if constexpr (Vectors > 1) {
    if (strip.result.columns <= (Vectors - 1) * Registers::kLanes) {
      return multiply_narrow_strip<Registers, Vectors - 1>(strip);
    }
  }
  multiply_rows<Registers, Vectors, false>(strip);
}

template <class Registers>
INLINED void copy(const Matrix& block, const Matrix& panel) {
  constexpr size_t kLanes = Registers::kLanes;
  for (size_t step = 0; step < block.rows; ++step) {
    for (size_t column = 0; column < block.columns; column += kLanes) {
      typename Registers::Vector values;
      Registers::load(values, block[step] + column, std::min(kLanes, block.columns - column));
      Registers::store(values, panel[step] + column, kLanes);
    }
  }
}

// Interleaving a square's upper rows with its lower ones rotates each element's index by one bit,
// so doing that once for each bit of a row's number transposes it.
template <class Registers>
INLINED void copy_transposed(const Matrix& block, const Matrix& panel) {
  constexpr size_t kLanes = Registers::kLanes;
  for (size_t column = 0; column < block.rows; column += kLanes) {
    for (size_t step = 0; step < block.columns; step += kLanes) {
      typename Registers::Vector square[kLanes], mixed[kLanes];
      UNROLLED for (size_t row = 0; row < kLanes; ++row) {
        Registers::load(square[row], block[std::min(column + row, block.rows - 1)] + step,
                        std::min(kLanes, block.columns - step));
      }
      UNROLLED for (size_t bit = 1; bit < kLanes; bit *= 2) {
        UNROLLED for (size_t row = 0; row < kLanes / 2; ++row) {
          Registers::interleave(mixed[2 * row], mixed[2 * row + 1], square[row],
                                square[row + kLanes / 2]);
        }
        UNROLLED for (size_t row = 0; row < kLanes; ++row) square[row] = mixed[row];
      }
      UNROLLED for (size_t row = 0; row < kLanes; ++row) {
        Registers::store(square[row], panel[step + row] + column, kLanes);
      }
    }
  }
}

template <class Registers>
INLINED void multiply_by_panels(const Operands& operands) {
  const auto& [product, a, b, result, adds] = operands;
  constexpr size_t kColumns = Registers::kTileVectors * Registers::kLanes;
  const bool transposes_a = product == Product::kATransposedB;
  const bool copies = product == Product::kABTransposed || result.rows >= kLeastRowsToCopy;
  const size_t depth = transposes_a ? a.rows : a.columns;
  const size_t panel_depth = copies ? kPanelFloats / kColumns : depth;
  const size_t row_stride = transposes_a ? 1 : a.stride, step_stride = transposes_a ? a.stride : 1;
  alignas(64) float room[kPanelFloats];
  for (size_t column = 0; column < result.columns; column += kColumns) {
    const size_t columns = std::min(kColumns, result.columns - column);
    for (size_t step = 0; step < depth; step += panel_depth) {
      const size_t steps = std::min(panel_depth, depth - step);
      Matrix panel{room, steps, columns, kColumns};
      if (product == Product::kABTransposed) {
        copy_transposed<Registers>(b.row_range(column, columns).column_range(step, steps), panel);
      } else if (copies) {
        copy<Registers>(b.row_range(step, steps).column_range(column, columns), panel);
      } else {
        panel = b.column_range(column, columns);
      }
      const Strip strip{a.data + step * step_stride,          row_stride,      step_stride, panel,
                        result.column_range(column, columns), adds || step > 0};
      if (columns == kColumns) {
        multiply_rows<Registers, Registers::kTileVectors, true>(strip);
      } else {
        multiply_narrow_strip<Registers>(strip);
      }
    }
  }
}

// `a` times the transpose of `b`, as dot products of eight lanes on every processor.
template <class Registers>
INLINED void multiply_by_dots(const Matrix& a, const Matrix& b, const Matrix& result) {
  using Vector = typename Registers::Vector;
  constexpr size_t kLanes = 8;
  for (size_t first = 0; first < b.rows; first += kLanes) {
    const float* others[kLanes];
    for (size_t at = 0; at < kLanes; ++at) others[at] = b[std::min(first + at, b.rows - 1)];
    for (size_t row = 0; row < a.rows; ++row) {
      Vector sums[kLanes] = {}, factors, values;
      size_t step = 0;
      for (; step + kLanes <= a.columns; step += kLanes) {
        Registers::load(factors, a[row] + step, kLanes);
        UNROLLED for (size_t at = 0; at < kLanes; ++at) {
          Registers::load(values, others[at] + step, kLanes);
          Registers::add_product(sums[at], factors, values);
        }
      }
      if (step < a.columns) {
        Registers::load(factors, a[row] + step, a.columns - step);
        UNROLLED for (size_t at = 0; at < kLanes; ++at) {
          Registers::load(values, others[at] + step, a.columns - step);
          Registers::add_product(sums[at], factors, values);
        }
      }
      Registers::add_up(values, sums);
      Registers::store(values, result[row] + first, std::min(kLanes, b.rows - first));
    }
  }
}

template <class Registers, class EightLanes = Registers>
INLINED void multiply_with(const Operands& operands) {
  const auto& [product, a, b, result, adds] = operands;
  if (product == Product::kABTransposed && result.rows < kLeastRowsToTranspose && !adds) {
    return multiply_by_dots<EightLanes>(a, b, result);
  }
  multiply_by_panels<Registers>(operands);
}

#if defined(__x86_64__)
SMTFLOW_AVX512 __attribute__((flatten)) void multiply_with_avx512(const Operands& operands) {
  multiply_with<Avx512Registers, Avx2Registers>(operands);
}
SMTFLOW_AVX2 __attribute__((flatten)) void multiply_with_avx2(const Operands& operands) {
  multiply_with<Avx2Registers>(operands);
}
#endif

}  // namespace

void multiply(Product product, const Matrix& a, const Matrix& b, const Matrix& result, Into into,
              Instructions instructions) {
  if (result.rows > kMostRows) {
    const size_t half = result.rows / 2;
    for (const auto& [first, count] :
         {std::pair<size_t, size_t>{0, half}, {half, result.rows - half}}) {
      multiply(product,
               product == Product::kATransposedB ? a.column_range(first, count)
                                                 : a.row_range(first, count),
               b, result.row_range(first, count), into, instructions);
    }
    return;
  }
  const Operands operands{product, a, b, result, into == Into::kAdd};
#if defined(__x86_64__)
  if (instructions >= Instructions::kAvx512) return multiply_with_avx512(operands);
  if (instructions == Instructions::kAvx2) return multiply_with_avx2(operands);
#endif
  multiply_with<PortableRegisters>(operands);
}

}  // namespace smtflow::neural
