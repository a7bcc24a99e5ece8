// Row-major float matrices, multiplied by the BLAS that SciPy carries.
#pragma once

#include <cstddef>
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
  // Ends the life of earlier views. The values are whatever those left, or zero at first.
  Matrix shape(size_t rows, size_t columns) {
    if (values_.size() < rows * columns) values_.resize(rows * columns);
    return {values_.data(), rows, columns, columns};
  }

 private:
  std::vector<float> values_;
};

// Takes the address of a Fortran sgemm with 32-bit integers, which must run on one thread.
void use_sgemm(void* sgemm);

enum class Product { kAB, kABTransposed, kATransposedB };
enum class Into { kOverwrite, kAdd };

void multiply(Product product, const Matrix& a, const Matrix& b, const Matrix& result,
              Into into = Into::kOverwrite);

}  // namespace smtflow::rnnlm
