// These serve the tests and the benchmark of the products.
#include "support/bindings.hpp"

#include "neural/factor.hpp"

using namespace smtflow;
using namespace smtflow::neural;

SMTFLOW_BINDINGS(neural, module) {
  // Instruction sets are numbered as in support/platform.hpp, from 0 for portable code.
  module.def("best_instructions", [] { return static_cast<int>(best_instructions()); });
  module.def(
      "multiply",
      [](ArrayView<float, 2> a, ArrayView<float, 2> b, std::string_view transposed,
         ArrayView<float, 2> result, bool adds, int instructions, bool int8, int repeats) {
        const auto view = [](const ArrayView<float, 2>& array) {
          return Matrix::of(array.data(), array.shape(0), array.shape(1));
        };
        const Product product = transposed == "a"   ? Product::kATransposedB
                                : transposed == "b" ? Product::kABTransposed
                                                    : Product::kAB;
        const Factor factor(product, view(b), int8 ? Precision::kInt8 : Precision::kFloat,
                            std::min(static_cast<Instructions>(instructions), best_instructions()));
        while (repeats-- > 0)
          factor.multiply(view(a), view(result), adds ? Into::kAdd : Into::kOverwrite);
      },
      "a"_a, "b"_a, "transposed"_a, "result"_a, "adds"_a, "instructions"_a, "int8"_a = false,
      "repeats"_a = 1);
}
