#include "support/bindings.hpp"

#include "combine/sub_losses.hpp"

using namespace smtflow;

SMTFLOW_BINDINGS(combine, module) {
  module.def("expected_sub_losses", [](const std::vector<std::string_view>& pool) {
    std::vector<double> losses;
    {
      const nb::gil_scoped_release release;
      losses = combine::expected_sub_losses(pool);
    }
    return to_numpy(std::move(losses), {pool.size(), combine::kSubLosses});
  });
}
