#include "hypergraph/bindings.hpp"

#include "hypergraph/k_best.hpp"

namespace smtflow {

nb::list nbest_lists_to_python(const std::function<std::vector<NBest>()>& decode) {
  std::vector<NBest> lists;
  {
    nb::gil_scoped_release release;
    lists = decode();
  }
  const nb::object type = nb::module_::import_("smtflow.base.formats.nbest").attr("NBestList");
  nb::list result;
  for (NBest& stored : lists) {
    NBest list = std::move(stored);  // Frees each list once it is converted.
    const size_t size = list.texts.size();
    result.append(type(list.texts, to_numpy(std::move(list.features), {size, list.feature_count}),
                       to_numpy(std::move(list.scores)), list.links));
  }
  return result;
}

namespace {

// Target symbols (a word's index, or ~node for a tail) and features, of which the first is the
// score.
using PlainEdge = std::pair<std::vector<int32_t>, std::vector<float>>;

NBest k_best_of_plain_graph(const std::vector<std::vector<PlainEdge>>& nodes,
                            const std::vector<std::string>& words, size_t k) {
  const Vocabulary no_words;
  OutputVocabulary vocabulary(no_words);
  Hypergraph graph;
  std::vector<std::span<const float>> features;
  for (const auto& edges : nodes) {
    if (edges.empty()) throw std::invalid_argument("a node has no edges");
    for (const auto& [symbols, values] : edges) {
      std::vector<TargetSymbol> target;
      for (const int32_t symbol : symbols) {
        if (~symbol >= static_cast<int32_t>(graph.node_count())) {
          throw std::invalid_argument("a tail does not precede its head");
        }
        target.push_back(symbol < 0 ? TargetSymbol::tail(~symbol)
                                    : TargetSymbol::word(vocabulary.add(words.at(symbol))));
      }
      graph.add_edge(target, values.at(0));
      features.push_back(values);
    }
    graph.end_node();
  }
  const size_t feature_count = features.at(0).size();
  return k_best(graph, k, vocabulary, feature_count, [&](EdgeId edge, std::span<float> values) {
    std::copy_n(features[edge].begin(), std::min(feature_count, features[edge].size()),
                values.begin());
  });
}

}  // namespace
}  // namespace smtflow

SMTFLOW_BINDINGS(hypergraph, module) {
  using namespace smtflow;
  module.def(
      "k_best",
      [](const std::vector<std::vector<PlainEdge>>& nodes, const std::vector<std::string>& words,
         size_t k) -> nb::object {
        return nbest_lists_to_python(
            [&] { return std::vector{k_best_of_plain_graph(nodes, words, k)}; })[0];
      },
      "nodes"_a, "words"_a, "k"_a);
}
