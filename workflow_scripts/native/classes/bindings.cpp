#include "support/bindings.hpp"

#include "classes/exchange.hpp"

using namespace smtflow;

SMTFLOW_BINDINGS(classes, module) {
  module.def("exchange", [](ArrayView<uint32_t> first, ArrayView<uint32_t> second,
                            ArrayView<int64_t> counts, ArrayView<uint32_t> initial_classes,
                            uint32_t class_count, int passes, int threads) {
    std::vector<uint32_t> result;
    {
      const nb::gil_scoped_release release;
      result = classes::exchange({as_span(first), as_span(second), as_span(counts)},
                                 as_span(initial_classes), class_count, passes, threads);
    }
    return to_numpy(std::move(result));
  });
}
