#include "support/bindings.hpp"

#include "parser/brackets.hpp"
#include "parser/parse.hpp"
#include "parser/trainer.hpp"

using namespace smtflow;
using namespace smtflow::parser;

namespace {

// The log partition and the posteriors for `scores`, which is indexed by start and by end.
auto bracket_posteriors(const ArrayView<float, 2>& scores) {
  const size_t length = scores.shape(0);
  if (length == 0 || scores.shape(1) != length + 1) throw std::invalid_argument("wrong shape");
  BracketChart chart;
  const float log_partition = chart.compute(length, scores.view());
  std::vector<float> posteriors;
  for (size_t start = 0; start < length; ++start) {
    for (size_t end = 0; end <= length; ++end) posteriors.push_back(chart.posterior(start, end));
  }
  return std::pair(log_partition, to_numpy(std::move(posteriors), {length, length + 1}));
}

}  // namespace

SMTFLOW_BINDINGS(parser, module) {
  nb::class_<Treebank>(module, "Treebank")
      .def(nb::init<>())
      .def("add_tree", &Treebank::add_tree)
      .def("add_head", &Treebank::add_head);
  nb::class_<TrainingSettings>(module, "TrainingSettings")
      .def(nb::init<uint32_t, uint32_t, uint32_t, uint32_t, size_t, size_t, float, float,
                    uint64_t>(),
           "embedding_size"_a, "hidden_size"_a, "layers"_a, "span_size"_a, "epochs"_a,
           "batch_size"_a, "learning_rate"_a, "dropout"_a, "seed"_a);
  nb::class_<Trainer>(module, "Trainer")
      .def(nb::init<const Treebank&, const Trainer::WordClasses&, const TrainingSettings&>(),
           nb::keep_alive<1, 2>(), ReleaseGil())
      .def("run_epoch", &Trainer::run_epoch, ReleaseGil())
      .def("save", &Trainer::save, ReleaseGil())
      .def("weights",
           [](const Trainer& trainer) {
             return to_numpy(std::vector(trainer.weights().begin(), trainer.weights().end()));
           })
      .def("loss_at", [](Trainer& trainer, const ArrayView<float>& weights) {
        auto [loss, gradient] = trainer.loss_at(as_span(weights));
        return std::pair(loss, to_numpy(std::move(gradient)));
      });
  nb::class_<SearchSettings>(module, "SearchSettings")
      .def(nb::init<size_t, size_t, float, float>(), "max_length"_a, "forest_size"_a,
           "min_posterior"_a, "min_tag_ratio"_a);
  nb::class_<Model>(module, "Model")
      .def_static("load", &Model::load, ReleaseGil())
      .def("parse", &parse, ReleaseGil());
  module.def("bracket_posteriors", &bracket_posteriors);
}
