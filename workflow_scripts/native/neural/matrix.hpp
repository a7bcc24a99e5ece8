// Row-major float matrices, and the one matrix product that all networks use.
#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

#include "support/platform.hpp"

namespace smtflow::neural {

// A view; it owns nothing.
struct Matrix {
  // A view of rows that follow one another. Only results are written through a view.
  static Matrix of(const float* data, size_t rows, size_t columns) {
    return {const_cast<float*>(data), rows, columns, columns};
  }

  bool empty() const { return rows == 0; }
  float* operator[](size_t row) const { return data + row * stride; }
  Matrix row_range(size_t first, size_t count) const {
    return {data + first * stride, count, columns, stride};
  }
  Matrix column_range(size_t first, size_t count) const {
    return {data + first, rows, count, stride};
  }

  float* data = nullptr;
  size_t rows = 0;
  size_t columns = 0;
  size_t stride = 0;
};

template <class T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  CacheLineAllocator() = default;
  template <class Other>
  CacheLineAllocator(const CacheLineAllocator<Other>&) {}

  T* allocate(size_t count) { return static_cast<T*>(operator new(count * sizeof(T), kAlignment)); }
  void deallocate(T* values, size_t) { operator delete(values, kAlignment); }
  bool operator==(const CacheLineAllocator&) const = default;
};

using Floats = std::vector<float, CacheLineAllocator<float>>;

class Buffer {
 public:
  // Ends the life of earlier views. The values are undefined.
  Matrix shape(size_t rows, size_t columns) {
    const size_t needed = rows * columns / std::size(CacheLine().values) + 1;
    if (capacity_ < needed) {
      lines_.reset(new CacheLine[needed]);
      capacity_ = needed;
    }
    return {reinterpret_cast<float*>(lines_.get()), rows, columns, columns};
  }

 private:
  struct alignas(64) CacheLine {
    float values[16];
  };

  std::unique_ptr<CacheLine[]> lines_;
  size_t capacity_ = 0;
};

enum class Product { kAB, kABTransposed, kATransposedB };
enum class Into { kOverwrite, kAdd };

// All processors that can fuse a multiplication and an addition give the same bits: those with
// AVX2, and 64-bit Arm. The depth must be at least 1.
void multiply(Product product, const Matrix& a, const Matrix& b, const Matrix& result,
              Into into = Into::kOverwrite, Instructions instructions = best_instructions());

}  // namespace smtflow::neural
