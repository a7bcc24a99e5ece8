// Cube pruning (Huang and Chiang 2007, section 3). All cubes that lead to a stack share one queue.
#include "phrase/search.hpp"

namespace smtflow::phrase {
namespace {

constexpr size_t kPopBatch = 8;

// std::pop_heap, but choosing between children without a branch, which would be mispredicted half
// of the time.
uint64_t pop_greatest(std::vector<uint64_t>& heap) {
  const uint64_t greatest = heap.front();
  const size_t size = heap.size() - 1;
  const uint64_t last = heap[size];
  size_t hole = 0;
  for (size_t child = 1; child < size; child = 2 * hole + 1) {
    child += heap[child + 1] > heap[child];
    heap[hole] = heap[child];
    hole = child;
  }
  for (; hole > 0 && heap[(hole - 1) / 2] < last; hole = (hole - 1) / 2) {
    heap[hole] = heap[(hole - 1) / 2];
  }
  heap[hole] = last;
  heap.pop_back();
  return greatest;
}

}  // namespace

// A cell is reached from the option before it, and in the first column from the hypothesis before
// it, so that no cell is reached twice. Several cells are popped before their neighbours are
// scored; batches shrink towards the pop limit, where the order starts to matter.
void Search::prune_cubes() {
  for (uint32_t cube = 0; cube < cubes_.size(); ++cube)
    request(cube, cubes_[cube].first_hypothesis, 0);
  queue_requests();
  for (size_t left = settings_.pop_limit; left > 0 && !queue_.empty();) {
    size_t batch = std::min({kPopBatch, 1 + left / kPopBatch, queue_.size()});
    for (left -= batch; batch > 0; --batch) {
      const Candidate& candidate = candidates_[~static_cast<uint32_t>(pop_greatest(queue_))];
      const Step& step = candidate.step;
      if (step.option + 1 < sentence_->spans.items[step.span].options.size()) {
        request(candidate.cube, step.predecessor, step.option + 1);
      }
      if (step.option == 0 && step.predecessor + 1 < cubes_[candidate.cube].end_hypothesis) {
        request(candidate.cube, step.predecessor + 1, 0);
      }
      recombine(candidate);
    }
    queue_requests();
  }
}

void Search::queue_requests() {
  const size_t first = candidates_.size();
  score_requests();
  for (const Candidate& candidate : std::span(candidates_).subspan(first)) {
    queue_.push_back(candidate.place);
    std::ranges::push_heap(queue_);
  }
}

}  // namespace smtflow::phrase
