// Row-major float matrices, multiplied by small_products.hpp or, without AVX2, by the BLAS that
// SciPy carries.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace smtflow::rnnlm {

// A view; it owns nothing.
struct Matrix {
  float* data = nullptr;
  size_t rows = 0;
  size_t columns = 0;
  size_t stride = 0;

  bool empty() const { return rows == 0; }
  float* operator[](size_t row) const { return data + row * stride; }
  Matrix row_range(size_t first, size_t count) const {
    return {data + first * stride, count, columns, stride};
  }
  Matrix column_range(size_t first, size_t count) const {
    return {data + first, rows, count, stride};
  }
};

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

// Takes the address of a Fortran sgemm with 32-bit integers, which must run on one thread.
void use_sgemm(void* sgemm);

enum class Product { kAB, kABTransposed, kATransposedB };
enum class Into { kOverwrite, kAdd };

void multiply(Product product, const Matrix& a, const Matrix& b, const Matrix& result,
              Into into = Into::kOverwrite);

}  // namespace smtflow::rnnlm
