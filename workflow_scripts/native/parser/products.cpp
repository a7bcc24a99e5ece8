// The network's matrix product. AVX2 and AVX-512 fuse the same multiply-adds in the same order,
// and so give the same bits. Fusing nearly doubles the speed.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC optimize("fp-contract=fast")
#endif

#include <cstring>

#include "parser/kernels.hpp"

#if defined(__x86_64__) && defined(__linux__)
#define SMTFLOW_WIDE_VECTORS
#endif
#define SMTFLOW_INLINE inline __attribute__((always_inline))

namespace smtflow::parser {
namespace {

using Vector4 = float __attribute__((vector_size(16)));
using Vector8 = float __attribute__((vector_size(32)));
using Vector16 = float __attribute__((vector_size(64)));

// Keeps a tile of the result in registers while it runs through the whole depth.
template <class Vector, size_t Rows, size_t Vectors>
SMTFLOW_INLINE void add_tile(const Product& product, size_t row, size_t column) {
  constexpr size_t kLanes = sizeof(Vector) / sizeof(float);
  const float* left = product.left + row * product.left_row_stride;
  const float* right = product.right + column;
  Vector sums[Rows][Vectors] = {};
  for (size_t step = 0; step < product.depth; ++step) {
#pragma GCC unroll 8
    for (size_t vector = 0; vector < Vectors; ++vector) {
      Vector values;
      std::memcpy(&values, right + vector * kLanes, sizeof values);
#pragma GCC unroll 8
      for (size_t line = 0; line < Rows; ++line) {
        sums[line][vector] += values * left[line * product.left_row_stride];
      }
    }
    left += product.left_column_stride;
    right += product.columns;
  }
#pragma GCC unroll 8
  for (size_t line = 0; line < Rows; ++line) {
#pragma GCC unroll 8
    for (size_t vector = 0; vector < Vectors; ++vector) {
      float* result = product.result + (row + line) * product.columns + column + vector * kLanes;
      Vector values;
      std::memcpy(&values, result, sizeof values);
      values += sums[line][vector];
      std::memcpy(result, &values, sizeof values);
    }
  }
}

template <class Vector, size_t Rows, size_t Vectors>
SMTFLOW_INLINE void add_tiles(const Product& product, size_t first_row, size_t end_row) {
  constexpr size_t kLanes = sizeof(Vector) / sizeof(float);
  size_t column = 0;
  for (; column + Vectors * kLanes <= product.columns; column += Vectors * kLanes) {
    for (size_t row = first_row; row < end_row; row += Rows) {
      add_tile<Vector, Rows, Vectors>(product, row, column);
    }
  }
  for (; column < product.columns; column += 2 * kLanes) {
    for (size_t row = first_row; row < end_row; row += Rows) {
      add_tile<Vector, Rows, 2>(product, row, column);
    }
  }
}

template <class Vector, size_t Vectors>
SMTFLOW_INLINE void add_product_with(const Product product) {
  const size_t tiled_rows = product.rows / 4 * 4;
  add_tiles<Vector, 4, Vectors>(product, 0, tiled_rows);
  add_tiles<Vector, 1, 2 * Vectors>(product, tiled_rows, product.rows);
}

#ifdef SMTFLOW_WIDE_VECTORS
__attribute__((target("avx512f"))) void add_product_avx512(const Product& product) {
  add_product_with<Vector16, 4>(product);
}

__attribute__((target("avx2,fma"))) void add_product_avx2(const Product& product) {
  add_product_with<Vector8, 2>(product);
}
#endif

}  // namespace

void add_product(const Product& product) {
#ifdef SMTFLOW_WIDE_VECTORS
  if (__builtin_cpu_supports("avx512f")) return add_product_avx512(product);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return add_product_avx2(product);
#endif
  add_product_with<Vector4, 2>(product);
}

}  // namespace smtflow::parser
