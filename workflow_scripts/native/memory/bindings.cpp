// All but aligning keeps the GIL, which so guards a bitext while another thread adds to it.
#include "support/bindings.hpp"

#include <nanobind/stl/array.h>
#include <nanobind/stl/function.h>

#include "memory/hinting.hpp"
#include "support/tokens.hpp"

using namespace smtflow;
using namespace smtflow::memory;

namespace {

// Links travel as bytes: a source and a target position in turn.
nb::bytes aligned(const Lexicon& lexicon, std::string_view source, std::string_view target,
                  bool is_prefix) {
  std::string bytes;
  {
    nb::gil_scoped_release release;
    const auto links = align_pair(lexicon, split_tokens(source), split_tokens(target), is_prefix);
    for (const Link link : links) bytes += {char(link.source), char(link.target)};
  }
  return nb::bytes(bytes.data(), bytes.size());
}

void add_pair(Bitext& bitext, std::string_view source, std::string_view target,
              const nb::bytes& packed) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(packed.c_str());
  std::vector<Link> links;
  for (size_t at = 0; at + 1 < packed.size(); at += 2) links.push_back({bytes[at], bytes[at + 1]});
  bitext.add(split_tokens(source), split_tokens(target), links);
}

using Matches = std::vector<std::pair<uint32_t, float>>;

Matches nearest(const Bitext& bitext, std::string_view line, size_t count, float least) {
  const std::vector<WordId> words = bitext.source_ids(split_tokens(line));
  Matches found;
  for (const Match match : bitext.nearest(words, count, least)) {
    found.emplace_back(match.pair, match.similarity);
  }
  return found;
}

std::vector<uint32_t> add_hints(Hints& hints, const Lexicon& lexicon, const Bitext& bitext,
                                std::string_view line, const std::vector<uint32_t>& places,
                                Splitter* splitter, const Matches& matches, bool are_corrections) {
  const auto words = split_tokens(line);
  Hinting hinting(hints, lexicon, words, places, splitter);
  for (const auto& [pair, similarity] : matches) {
    if (pair < bitext.size()) hinting.add_match(bitext, {pair, similarity});
  }
  return are_corrections ? hinting.add_corrections(bitext) : std::vector<uint32_t>();
}

}  // namespace

SMTFLOW_BINDINGS(memory, module) {
  module.def("hint_names", [] { return kHintNames; });
  module.attr("COUNT_STEPS") = Lexicon::kSteps;
  module.def("lexicon_key", [](std::string_view source, std::string_view target) {
    return Lexicon::key(hash_text(source), hash_text(target));
  });
  nb::class_<Lexicon>(module, "Lexicon")
      .def("__init__",
           [](Lexicon* self, const ArrayView<uint32_t>& keys, const ArrayView<uint8_t>& counts,
              float ratio) { new (self) Lexicon(as_span(keys), as_span(counts), ratio); })
      .def("count",
           [](const Lexicon& lexicon, std::string_view source, std::string_view target) {
             return lexicon.count(hash_text(source), hash_text(target));
           })
      .def("align", &aligned, "source"_a, "target"_a, "is_prefix"_a = false);
  nb::class_<Bitext>(module, "Bitext")
      .def(nb::init<>())
      .def("__len__", &Bitext::size)
      .def("add", &add_pair)
      .def("nearest", &nearest, "line"_a, "count"_a, "least"_a)
      .def("holding", [](const Bitext& bitext, std::string_view source, std::string_view target,
                         size_t count) {
        return bitext.holding(split_tokens(source), split_tokens(target), count);
      });
  nb::class_<Splitter>(module, "Splitter").def(nb::init<Splitter::Split>());
  nb::class_<Hints>(module, "Hints")
      .def(nb::init<const HintValues&, const Hints*>(), "weights"_a, "shared"_a.none(),
           nb::keep_alive<1, 3>())
      .def(
          "add_cache",
          [](Hints& hints, const Lexicon& lexicon, const Bitext& bitext, Splitter* splitter) {
            Hinting(hints, lexicon, {}, {}, splitter).add_cache(bitext);
          },
          "lexicon"_a, "bitext"_a, "splitter"_a.none())
      .def("add", &add_hints, "lexicon"_a, "bitext"_a, "line"_a, "places"_a, "splitter"_a.none(),
           "matches"_a, "are_corrections"_a);
}
