#include "support/bindings.hpp"

#include "evaluate/bleu.hpp"
#include "evaluate/ter.hpp"

using namespace smtflow;

SMTFLOW_BINDINGS(evaluate, module) {
  module.def("ter_edits", ter::count_edits, ReleaseGil());
  module.def("bleu_statistics", [](const std::vector<std::string_view>& hypotheses,
                                   const std::vector<std::string_view>& texts) {
    if (texts.empty()) throw std::invalid_argument("BLEU needs a reference");
    std::vector<int32_t> rows;
    {
      nb::gil_scoped_release released;
      bleu::References references(texts);
      for (const std::string_view hypothesis : hypotheses) {
        const auto row = references.statistics(hypothesis);
        rows.insert(rows.end(), row.begin(), row.end());
      }
    }
    return to_numpy(std::move(rows), {hypotheses.size(), bleu::kStatistics});
  });
}
