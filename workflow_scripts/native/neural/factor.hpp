// A matrix of trained weights that many rows are multiplied by, in floats or in 8-bit integers.
#pragma once

#include <cstdint>

#include "neural/matrix.hpp"

namespace smtflow::neural {

enum class Precision { kFloat, kInt8 };

// In kInt8, each column of the weights and each row of the left factor is rounded to 127 steps on
// either side of zero. A processor without integer dot products multiplies the same whole numbers
// as floats. Up to a depth of 1,040 those sums are exact too, so it gives the same bits.
class Factor {
 public:
  // In kInt8, the product cannot transpose the left factor. In kFloat, the weights must outlast
  // this object.
  Factor(Product product, const Matrix& weights, Precision precision,
         Instructions instructions = best_instructions());

  // Several threads may call this.
  void multiply(const Matrix& left, const Matrix& result, Into into = Into::kOverwrite) const;

 private:
  void multiply_as_floats(const Matrix& left, const Matrix& result, Into into) const;
  void multiply_as_bytes(const Matrix& left, const Matrix& result, Into into) const;

  Product product_;
  Matrix weights_;
  Precision precision_;
  Instructions instructions_;
  Floats steps_;  // Of each column.
  Floats whole_numbers_;
  // For each 16 columns and each four steps of the depth, the four bytes of each column.
  std::vector<int8_t, CacheLineAllocator<int8_t>> bytes_;
  // What makes up for the 128 that is added to the left factor's bytes, which have no sign.
  std::vector<int32_t> offsets_;
};

}  // namespace smtflow::neural
