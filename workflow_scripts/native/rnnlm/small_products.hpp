// Matrix products for processors with AVX-512 or AVX2. The network's matrices are so small that
// BLAS spends a third of its time rearranging them, and each processor's BLAS rounds in its own
// way.
//
// Both functions give the same bits: each element of the result is one chain of fused
// multiply-adds through the depth, which starts from the element's old value or from zero.
#pragma once

#include "rnnlm/matrix.hpp"

namespace smtflow::rnnlm {

// With fewer rows than this, transposing `b` would cost more than the product. Every processor then
// takes dot products of eight lanes instead.
inline constexpr size_t kFewRows = 12;

// Multiplies with AVX-512. Returns false, having done nothing, on other processors and for matrices
// so thin that AVX2 is faster.
bool multiply_small(Product product, const Matrix& a, const Matrix& b, const Matrix& result,
                    Into into);
// Multiplies with AVX2. Returns false, having done nothing, on other processors.
bool multiply_narrow(Product product, const Matrix& a, const Matrix& b, const Matrix& result,
                     Into into);

}  // namespace smtflow::rnnlm
