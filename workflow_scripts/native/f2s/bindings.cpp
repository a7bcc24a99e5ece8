#include "hypergraph/bindings.hpp"

#include "f2s/decoder.hpp"
#include "f2s/extraction.hpp"
#include "f2s/pruning.hpp"
#include "f2s/travatar.hpp"

using namespace smtflow;

SMTFLOW_BINDINGS(f2s, module) {
  module.def(
      "extract",
      [](const Path& trees, const Path& target, const Path& alignment, const Path& output,
         const std::optional<Path>& travatar, std::string_view binarize, bool raise_punctuation,
         uint32_t compose, uint32_t max_gaps, uint32_t max_words, uint32_t attach,
         uint32_t phrase_length, uint32_t singleton_length, uint32_t rule_limit,
         std::string_view smoothing, int threads, const Workspace& workspace) {
        const f2s::ExtractionSettings settings{
            {binarize == "left", raise_punctuation},
            {compose, max_gaps, max_words, attach, phrase_length},
            singleton_length,
            rule_limit,
            parse_smoothing(smoothing)};
        const f2s::ParsedCorpus corpus(trees, target, alignment, settings.binarization, workspace,
                                       threads);
        const auto counts = f2s::extract_rules(corpus, settings, {workspace, threads}, output);
        if (travatar) export_travatar(f2s::RuleTable(output), corpus, settings.limits, *travatar);
        return counts;
      },
      "trees"_a, "target"_a, "alignment"_a, "output"_a, "travatar"_a.none(), "binarize"_a,
      "raise_punctuation"_a, "compose"_a, "max_gaps"_a, "max_words"_a, "attach"_a,
      "phrase_length"_a, "singleton_length"_a, "rule_limit"_a, "smoothing"_a, "threads"_a,
      "workspace"_a, ReleaseGil());

  module.def(
      "import_travatar",
      [](const Path& text, const Path& output, std::string_view binarize, bool raise_punctuation) {
        return f2s::import_travatar(text, {binarize == "left", raise_punctuation}, output);
      },
      ReleaseGil());

  module.def(
      "prune",
      [](const Path& rules, const Path& output, uint32_t options, uint32_t least_count,
         uint32_t short_target, const Workspace& workspace) {
        return prune_rules(f2s::RuleTable(rules), {options, least_count, short_target}, workspace,
                           output);
      },
      "rules"_a, "output"_a, "options"_a, "least_count"_a, "short_target"_a, "workspace"_a,
      ReleaseGil());

  module.def("feature_names", [] { return features::names(f2s::kColumns); });

  nb::class_<f2s::Decoder>(module, "Decoder")
      .def(
          "__init__",
          [](f2s::Decoder* self, const Path& rules,
             const std::vector<const features::FeatureFunction*>& functions, uint32_t pop_limit,
             float beam, std::string_view algorithm, uint32_t rule_limit, float forest_beam,
             uint32_t fragment_limit, uint32_t fragments_per_yield, bool back_off,
             uint32_t loose_phrase_gaps) {
            new (self) f2s::Decoder(
                rules, functions,
                {forest_beam, fragment_limit, fragments_per_yield, back_off, loose_phrase_gaps},
                {pop_limit, rule_limit, beam, algorithm == "sweep"});
          },
          "rules"_a, "functions"_a, "pop_limit"_a, "beam"_a, "algorithm"_a, "rule_limit"_a,
          "forest_beam"_a, "fragment_limit"_a, "fragments_per_yield"_a, "back_off"_a,
          "loose_phrase_gaps"_a, ReleaseGil())
      .def(
          "decode",
          [](const f2s::Decoder& self, const std::vector<std::string>& lines,
             const std::vector<float>& weights, size_t nbest, int threads, bool links) {
            return nbest_lists_to_python(
                [&] { return self.decode(lines, weights, {nbest, links}, threads); });
          },
          "lines"_a, "weights"_a, "nbest"_a, "threads"_a, "links"_a = false);
}
