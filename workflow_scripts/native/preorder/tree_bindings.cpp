#include "preorder/tree_nodes.hpp"
#include "support/bindings.hpp"

using namespace smtflow;
using namespace smtflow::preorder;

namespace {

template <class T>
auto to_matrix(std::vector<T>& items, size_t rows) {
  const size_t columns = items.size() / rows;
  return to_numpy(std::move(items), {rows, columns});
}

nb::tuple describe(const std::vector<std::string>& trees, const std::vector<int>& lengths,
                   const std::vector<Ranks>& ranks) {
  TreeNodes nodes;
  {
    const nb::gil_scoped_release release;
    nodes = describe_trees(trees, lengths, ranks);
  }
  nb::list tables, categories;
  for (NodeTable& table : nodes.by_children) {
    const size_t rows = table.sentences.size();
    if (rows == 0) continue;
    tables.append(nb::make_tuple(to_numpy(std::move(table.sentences)),
                                 to_numpy(std::move(table.categories)),
                                 to_matrix(table.bounds, rows), to_matrix(table.features, rows),
                                 to_matrix(table.orders, rows)));
  }
  for (WordId id = 0; id < nodes.categories.size(); ++id) categories.append(nodes.categories[id]);
  return nb::make_tuple(tables, categories, nodes.unfolded, nodes.refused);
}

}  // namespace

SMTFLOW_BINDINGS(transducer, module) {
  module.def("describe_trees", describe);
}
