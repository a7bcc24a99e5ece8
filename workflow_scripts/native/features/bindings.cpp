#include "support/bindings.hpp"

#include <nanobind/stl/unique_ptr.h>

#include "features/operations.hpp"
#include "phrase/decoder.hpp"

using namespace smtflow;
using namespace smtflow::features;

namespace {

using Labels = std::vector<std::pair<std::string, int>>;

std::shared_ptr<const lm::WordClasses> classes_of(const Labels& labels) {
  auto classes = std::make_shared<lm::WordClasses>();
  for (const auto& [word, label] : labels) classes->add(word, std::to_string(label));
  return classes;
}

}  // namespace

SMTFLOW_BINDINGS(features, module) {
  nb::class_<FeatureFunction>(module, "FeatureFunction")
      .def_prop_ro("serves_charts",
                   [](const FeatureFunction& self) { return self.for_charts() != nullptr; })
      .def(
          "add_to",
          [](const FeatureFunction& self, phrase::CachingModel& model) {
            model.add(self.for_phrases(model.table));
          },
          ReleaseGil());
  module.def("ngrams", [](const lm::LanguageModel& model, const Labels& classes) {
    return ngram_feature(classes.empty() ? model : model.of_classes(classes_of(classes)));
  });
  module.def("operations",
             [](const lm::LanguageModel& model, const Labels& source, const Labels& target) {
               return operation_feature(model, {classes_of(source), classes_of(target)});
             });
  module.def(
      "write_operations",
      [](const Path& source, const Path& target, const Path& alignment,
         const Labels& source_classes, const Labels& target_classes, const Workspace& workspace,
         int threads, const Path& output) {
        write_operations(read_aligned_corpus(source, target, alignment, workspace, threads),
                         {classes_of(source_classes), classes_of(target_classes)}, output);
      },
      ReleaseGil());
}
