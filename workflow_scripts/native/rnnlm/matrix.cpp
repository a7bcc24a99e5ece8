#include "rnnlm/matrix.hpp"

#include <atomic>

#include "rnnlm/small_products.hpp"

namespace smtflow::rnnlm {
namespace {

using Sgemm = void (*)(char*, char*, int*, int*, int*, float*, float*, int*, float*, int*, float*,
                       float*, int*);
std::atomic<Sgemm> blas_sgemm = nullptr;
// A taller result is made in halves, so that it stays in the cache while its sums grow.
constexpr size_t kMostRows = 768;

}  // namespace

void use_sgemm(void* sgemm) {
  blas_sgemm = reinterpret_cast<Sgemm>(sgemm);
}

void multiply(Product product, const Matrix& a, const Matrix& b, const Matrix& result, Into into) {
  if (result.rows > kMostRows) {
    const size_t half = result.rows / 2;
    for (const auto& [first, count] :
         {std::pair<size_t, size_t>{0, half}, {half, result.rows - half}}) {
      multiply(product,
               product == Product::kATransposedB ? a.column_range(first, count)
                                                 : a.row_range(first, count),
               b, result.row_range(first, count), into);
    }
    return;
  }
  if (multiply_small(product, a, b, result, into) || multiply_narrow(product, a, b, result, into))
    return;
  char a_form = product == Product::kATransposedB ? 'T' : 'N';
  char b_form = product == Product::kABTransposed ? 'T' : 'N';
  int rows = result.rows, columns = result.columns, depth = a_form == 'T' ? a.rows : a.columns;
  int a_stride = a.stride, b_stride = b.stride, result_stride = result.stride;
  float one = 1, kept = into == Into::kAdd;
  // Fortran sees every matrix transposed, so it is asked for the product in the other order.
  blas_sgemm.load()(&b_form, &a_form, &columns, &rows, &depth, &one, b.data, &b_stride, a.data,
                    &a_stride, &kept, result.data, &result_stride);
}

}  // namespace smtflow::rnnlm
