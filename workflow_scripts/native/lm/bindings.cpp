#include "support/bindings.hpp"

#include <nanobind/stl/array.h>

#include "lm/arpa.hpp"
#include "lm/fields.hpp"
#include "lm/kneser_ney.hpp"
#include "lm/mixture.hpp"
#include "lm/pruning.hpp"
#include "lm/store_writer.hpp"
#include "lm/text_scores.hpp"
#include "lm/witten_bell.hpp"

using namespace smtflow;
using namespace smtflow::lm;

namespace {

// Turns a method that takes one line into one that takes a block of whole lines.
template <class Reader>
auto by_blocks(void (Reader::*add_line)(std::string_view)) {
  return [add_line](Reader& reader, const nb::bytes& block) {
    const std::string_view lines(block.c_str(), block.size());
    const nb::gil_scoped_release released;
    for_each_line(lines, [&](std::string_view line) { (reader.*add_line)(line); });
  };
}

nb::tuple score_sentences(const LanguageModel& model, const std::vector<std::string>& sentences) {
  TextScores scores;
  {
    const nb::gil_scoped_release released;
    scores = score_text(model, sentences);
  }
  return nb::make_tuple(to_numpy(std::move(scores.log_probabilities)),
                        to_numpy(std::move(scores.unknown)), to_numpy(std::move(scores.starts)));
}

void bind_queries(nb::module_& module) {
  nb::class_<Fragment>(module, "Fragment")
      .def(nb::init<>())
      .def_prop_ro("left_id", [](const Fragment& text) { return text.left.id(); })
      .def_prop_ro("right_id", [](const Fragment& text) { return text.right.id(); });
  nb::class_<LanguageModel>(module, "LanguageModel")
      .def(nb::init<const Path&>(), ReleaseGil())
      .def_prop_ro("order", &LanguageModel::order)
      .def_prop_ro("counts",
                   [](const LanguageModel& model) {
                     std::vector<uint64_t> counts;
                     for (uint32_t n = 1; n <= model.order(); ++n) counts.push_back(model.count(n));
                     return counts;
                   })
      .def("score_sentences", score_sentences)
      .def("begin_fragment", &LanguageModel::begin_fragment, nb::rv_policy::copy)
      .def("append", [](const LanguageModel& model, Fragment& text,
                        std::string_view token) { return model.append(text, model.find(token)); })
      .def("append", [](const LanguageModel& model, Fragment& text,
                        Fragment fragment) { return model.append(text, fragment); })
      .def("append_end", [](const LanguageModel& model, Fragment& text) {
        return model.append(text, kSentenceEnd);
      });
}

void bind_files(nb::module_& module) {
  nb::class_<NgramTrie>(module, "NgramTrie")
      .def_prop_ro("counts",
                   [](const NgramTrie& trie) {
                     std::vector<uint64_t> counts;
                     for (const Level& level : trie.levels) counts.push_back(level.size());
                     return counts;
                   })
      .def("prune_by_entropy", prune_by_entropy, "kept"_a, "threads"_a, "reestimate"_a = false,
           ReleaseGil())
      .def("write_arpa", write_arpa, ReleaseGil())
      .def("write_store", write_store, ReleaseGil())
      .def("write_packed_store", write_packed_store, ReleaseGil());
  module.def("read_store", read_store, ReleaseGil());
  nb::class_<ArpaReader>(module, "ArpaReader")
      .def(nb::init<Path, Workspace, int>())
      .def("add_lines", by_blocks(&ArpaReader::add_line))
      .def_prop_ro("rounded_to_one", &ArpaReader::rounded_to_one)
      .def_prop_ro("has_unknown_word", &ArpaReader::has_unknown_word)
      .def("finish", &ArpaReader::finish, ReleaseGil());
}

void bind_estimators(nb::module_& module) {
  nb::class_<TrainingText>(module, "TrainingText")
      .def(nb::init<const Workspace&>())
      .def("add_lines", by_blocks(&TrainingText::add_sentence))
      .def_ro("sentences", &TrainingText::sentences)
      .def_prop_ro("words", [](const TrainingText& text) {
        return text.tokens.size() - 2 * text.sentences;
      });
  nb::class_<Discounts>(module, "Discounts")
      .def_ro("amounts", &Discounts::amounts)
      .def_ro("fallback", &Discounts::fallback);
  module.def(
      "estimate_kneser_ney",
      [](TrainingText& text, const std::vector<uint32_t>& prune, int threads) {
        KneserNeyModel model =
            estimate_kneser_ney(std::exchange(text, TrainingText(text.workspace)), prune, threads);
        return std::pair(std::move(model.trie), std::move(model.discounts));
      },
      ReleaseGil());
  nb::class_<WittenBell>(module, "WittenBell")
      .def(nb::init<uint32_t, uint64_t, Workspace, int>())
      .def("add_word", &WittenBell::add_word)
      .def("begin_file", &WittenBell::begin_file)
      .def("add_lines", by_blocks(&WittenBell::add_line))
      .def("estimate", &WittenBell::estimate, ReleaseGil());
  nb::class_<Mixture>(module, "Mixture")
      .def(nb::init<const std::vector<std::shared_ptr<const LanguageModel>>&>())
      .def_prop_ro("unknown_word_shares", &Mixture::unknown_word_shares)
      .def("merge", &Mixture::merge, ReleaseGil());
}

}  // namespace

SMTFLOW_BINDINGS(lm, module) {
  bind_queries(module);
  bind_files(module);
  bind_estimators(module);
}
