#include "hypergraph/bindings.hpp"

#include "hiero/decoder.hpp"

using namespace smtflow;

SMTFLOW_BINDINGS(hiero, module) {
  module.def(
      "train",
      [](const Path& source, const Path& target, const Path& alignment, const Path& output,
         uint32_t max_span, uint32_t max_symbols, uint32_t max_gaps, uint32_t min_gap,
         std::string_view smoothing, int threads, const Workspace& workspace) {
        const hiero::TrainingCounts counts =
            hiero::train(read_aligned_corpus(source, target, alignment, workspace, threads),
                         {max_span, max_symbols, max_gaps, min_gap}, parse_smoothing(smoothing),
                         {workspace, threads}, output);
        return std::vector<std::pair<std::string, size_t>>{
            {"sentence_pairs", counts.sentence_pairs},
            {"skipped", counts.skipped},
            {"phrase_pairs", counts.phrase_pairs},
            {"rule_instances", counts.rule_instances}};
      },
      "source"_a, "target"_a, "alignment"_a, "output"_a, "max_span"_a, "max_symbols"_a,
      "max_gaps"_a, "min_gap"_a, "smoothing"_a, "threads"_a, "workspace"_a, ReleaseGil());

  module.def("pack", &hiero::pack, "model"_a, "least_count"_a, "output"_a, ReleaseGil());

  module.def("feature_names", [] { return features::names(hiero::kColumns); });

  nb::class_<hiero::Decoder::ListedRule>(module, "ListedRule")
      .def_ro("target", &hiero::Decoder::ListedRule::target)
      .def_ro("features", &hiero::Decoder::ListedRule::features);

  nb::class_<hiero::Decoder>(module, "Decoder")
      .def(
          "__init__",
          [](hiero::Decoder* self, const Path& model,
             const std::vector<const features::FeatureFunction*>& functions, uint32_t pop_limit,
             float beam, std::string_view algorithm, uint32_t rule_limit, uint32_t max_span,
             uint32_t sample_size, size_t batch_words, std::optional<Workspace> workspace) {
            new (self) hiero::Decoder(model, functions, {max_span, sample_size, rule_limit},
                                      {pop_limit, rule_limit, beam, algorithm == "sweep"},
                                      batch_words, workspace);
          },
          "model"_a, "functions"_a, "pop_limit"_a, "beam"_a, "algorithm"_a, "rule_limit"_a,
          "max_span"_a, "sample_size"_a, "batch_words"_a, "workspace"_a.none(), ReleaseGil())
      .def(
          "decode",
          [](hiero::Decoder& self, const std::vector<std::string>& sentences,
             const std::vector<float>& weights, size_t nbest, int threads, bool links,
             const std::vector<const Hints*>& hints) {
            return nbest_lists_to_python(
                [&] { return self.decode(sentences, weights, {nbest, links}, threads, hints); });
          },
          "sentences"_a, "weights"_a, "nbest"_a, "threads"_a, "links"_a = false,
          "hints"_a = nb::list())
      .def(
          "rules",
          [](const hiero::Decoder& self, const std::vector<std::string>& source) {
            return self.rules(source);
          },
          ReleaseGil());
}
