#include "hypergraph/nbest.hpp"

#include <algorithm>
#include <numeric>

#include "support/parallel.hpp"

namespace smtflow {

std::vector<NBest> decode_batch(std::span<const std::string> sentences, int threads,
                                const std::function<NBest(size_t, int)>& decode) {
  std::vector<size_t> order(sentences.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](size_t index) { return sentences[index].size(); });
  std::vector<NBest> lists(sentences.size());
  parallel_for(order.size(), threads,
               [&](size_t item, int worker) { lists[order[item]] = decode(order[item], worker); });
  return lists;
}

}  // namespace smtflow
