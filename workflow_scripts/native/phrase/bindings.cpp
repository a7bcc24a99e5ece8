#include "hypergraph/bindings.hpp"

#include "phrase/decoder.hpp"
#include "phrase/moses_export.hpp"
#include "phrase/moses_import.hpp"
#include "phrase/packing.hpp"
#include "phrase/training.hpp"

namespace smtflow::phrase {
namespace {

ReorderingModel parse_reordering(std::string_view name) {
  if (name == "none") return ReorderingModel::kNone;
  if (name == "word") return ReorderingModel::kWord;
  if (name == "hierarchical") return ReorderingModel::kHierarchical;
  throw std::invalid_argument("unknown reordering model: " + std::string(name));
}

TableCounts extract(const Path& source, const Path& target, const Path& alignment,
                    const Path& output, uint8_t max_length, std::string_view smoothing,
                    std::string_view reordering, double reordering_smoothing, int threads,
                    const Workspace& workspace) {
  const AlignedCorpus corpus = read_aligned_corpus(source, target, alignment, workspace, threads);
  if (corpus.links.items.empty()) {
    throw InputError("holds no links", "Give the word alignment of a corpus that is not empty.",
                     alignment);
  }
  return train_table(corpus,
                     {max_length, parse_smoothing(smoothing), parse_reordering(reordering),
                      reordering_smoothing, std::max(threads, 1)},
                     workspace, output);
}

nb::list decode_lines(CachingModel& model, const std::vector<std::string>& lines,
                      const std::vector<float>& weights, size_t nbest, int threads,
                      size_t pop_limit, int distortion_limit, size_t option_limit, bool sweeps,
                      bool links, const std::vector<const Hints*>& hints) {
  require_hints_for_all(hints, lines.size());
  if (weights.size() != model.feature_count || nbest < 1 || threads < 1 || pop_limit < 1 ||
      option_limit < 1 || distortion_limit < 0 || distortion_limit > kMaxDistortionLimit) {
    throw std::invalid_argument("a weight is missing, or a limit is out of range");
  }
  return nbest_lists_to_python([&] {
    return decode(model, model.cache, weights, {pop_limit, distortion_limit, option_limit, sweeps},
                  lines, {nbest, links}, threads, hints);
  });
}

TableCounts pack(const CachingModel& model, const std::vector<float>& weights, size_t option_limit,
                 std::optional<double> significance, size_t short_source,
                 const Workspace& workspace, int threads, const Path& output) {
  if (weights.size() != model.feature_count || option_limit < 1 || threads < 1) {
    throw std::invalid_argument("a weight is missing, or a limit is out of range");
  }
  return pack_table(model, weights, {option_limit, significance, short_source}, workspace, threads,
                    output);
}

template <void (MosesImporter::*Add)(std::string_view, const Path&)>
void add_lines(MosesImporter& importer, const nb::bytes& lines, const Path& path) {
  const std::string_view text(lines.c_str(), lines.size());
  nb::gil_scoped_release release;
  (importer.*Add)(text, path);
}

nb::tuple next_lines(MosesExporter& exporter) {
  const auto [phrases, reorderings] = [&] {
    nb::gil_scoped_release release;
    return exporter.next_lines();
  }();
  return nb::make_tuple(nb::bytes(phrases.data(), phrases.size()),
                        nb::bytes(reorderings.data(), reorderings.size()));
}

}  // namespace
}  // namespace smtflow::phrase

SMTFLOW_BINDINGS(phrase, module) {
  using namespace smtflow;
  using namespace smtflow::phrase;

  nb::class_<TableCounts>(module, "TableCounts")
      .def_ro("source_phrases", &TableCounts::source_phrases)
      .def_ro("phrase_pairs", &TableCounts::phrase_pairs)
      .def_ro("spilled_bytes", &TableCounts::spilled_bytes);
  module.def("extract", &extract, "source"_a, "target"_a, "alignment"_a, "output"_a, "max_length"_a,
             "smoothing"_a, "reordering"_a, "reordering_smoothing"_a, "threads"_a, "workspace"_a,
             ReleaseGil());

  nb::class_<MosesImporter>(module, "MosesImporter")
      .def(nb::init<const Path&, bool, const Workspace&>())
      .def("add_phrase_lines", &add_lines<&MosesImporter::add_phrase_lines>)
      .def("add_reordering_lines", &add_lines<&MosesImporter::add_reordering_lines>)
      .def(
          "commit",
          [](MosesImporter& importer, std::string_view reordering) {
            return importer.commit(parse_reordering(reordering));
          },
          ReleaseGil());
  nb::class_<MosesExporter>(module, "MosesExporter")
      .def(nb::init<const Path&, bool, const std::optional<std::vector<std::string>>&>(), "table"_a,
           "escape"_a, "sentences"_a.none(), ReleaseGil())
      .def_prop_ro("has_reordering", &MosesExporter::has_reordering)
      .def("next_lines", &next_lines);

  nb::class_<CachingModel>(module, "Model")
      .def(nb::init<const Path&>(), ReleaseGil())
      .def_prop_ro("feature_names",
                   [](const CachingModel& model) {
                     return features::names(
                         std::span(kColumns).first(model.feature_count - model.stateful.size()));
                   })
      .def_prop_ro("has_counts", [](const CachingModel& model) { return has_counts(model.table); })
      .def("pack", &pack, "weights"_a, "option_limit"_a, "significance"_a.none(), "short_source"_a,
           "workspace"_a, "threads"_a, "output"_a, ReleaseGil())
      .def("decode", &decode_lines, "lines"_a, "weights"_a, "nbest"_a, "threads"_a, "pop_limit"_a,
           "distortion_limit"_a, "option_limit"_a, "sweeps"_a, "links"_a = false,
           "hints"_a = nb::list());
}
