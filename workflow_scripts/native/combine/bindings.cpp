#include "hypergraph/bindings.hpp"

#include "combine/network.hpp"
#include "combine/sub_losses.hpp"

using namespace smtflow;

SMTFLOW_BINDINGS(combine, module) {
  module.def(
      "expected_sub_losses",
      [](const std::vector<std::string_view>& pool, const std::vector<double>& shares) {
        std::vector<double> losses;
        {
          const nb::gil_scoped_release release;
          losses = combine::expected_sub_losses(pool, shares);
        }
        return to_numpy(std::move(losses), {pool.size(), combine::kSubLosses});
      },
      nb::arg(), "shares"_a = std::vector<double>());

  using combine::ConfusionNetworks;
  nb::class_<ConfusionNetworks>(module, "ConfusionNetworks")
      .def(
          "__init__",
          [](ConfusionNetworks* self, const std::vector<std::vector<std::string>>& texts,
             const std::vector<std::vector<float>>& posteriors, size_t aligned) {
            std::vector<combine::Vote> votes;
            for (uint32_t system = 0; system < texts.size(); ++system) {
              for (size_t rank = 0; rank < texts[system].size(); ++rank) {
                votes.push_back({texts[system][rank], system, posteriors.at(system).at(rank)});
              }
            }
            new (self) ConfusionNetworks(votes, texts.size(), aligned);
          },
          ReleaseGil())
      .def("best",
           [](const ConfusionNetworks& self, const std::vector<float>& weights,
              size_t size) -> nb::object {
             return nbest_lists_to_python([&] { return std::vector{self.best(weights, size)}; })[0];
           });
}
