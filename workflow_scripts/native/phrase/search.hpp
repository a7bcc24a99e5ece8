// Stack decoding (Koehn, Och and Marcu 2003).
//
// Stack n holds hypotheses that cover n source words. Those with the same coverage and last
// position form a group, and a group and a span that it may take next form a cube: hypotheses along
// one side, the span's options along the other. There are two ways to choose a stack's hypotheses
// from the cells of the cubes that lead to it, in sweep.cpp and in cube_pruning.cpp.
#pragma once

#include "phrase/decoder.hpp"
#include "phrase/lattice.hpp"

namespace smtflow::phrase {

// Keeps its buffers from sentence to sentence; each thread needs its own.
class Search {
 public:
  Search(const Model& model, std::span<const float> weights, const SearchSettings& settings);

  NBest translate(const Sentence& sentence, ListRequest request);

 private:
  struct Cube {
    Coverage coverage;  // With the span.
    uint32_t first_hypothesis;
    uint32_t end_hypothesis;
    uint32_t span;
    float distortion;  // Weighted.
    float future;
  };

  // A cell of a cube that is about to be scored.
  struct Request {
    uint32_t cube;
    uint32_t hypothesis;
    uint32_t option;
    Contexts::Transition transition;
  };

  struct Candidate {
    uint32_t cube;
    ContextId context;
    Step step;
    uint64_t place;  // Its score with the future cost, and then its inverted index.
  };

  // The options of a cube with one of its hypotheses, as far as a sweep has not yet scored them.
  struct Row {
    float ceiling;  // The best estimate among them.
    float base;     // What an estimate has that is not the option's own.
    uint32_t cube;
    uint32_t hypothesis;
    uint32_t option;
    Orientation orientation;
  };

  // A hypothesis of the stack being filled.
  struct Newcomer {
    Hypothesis hypothesis;
    uint32_t cube;
    uint32_t group;
  };

  void add_cubes(uint32_t first, uint32_t end, Coverage coverage, size_t covered,
                 const FutureCost& future);
  float remaining_distortion(Coverage coverage, int position) const;
  void sweep();
  void add_row(uint32_t cube, uint32_t hypothesis);
  float request_down_to(float threshold);
  void prune_cubes();
  void queue_requests();
  void request(uint32_t cube, uint32_t hypothesis, uint32_t option);
  void score_requests();
  void evaluate(const Request& request);
  Block block_after(uint32_t predecessor, const Span& span) const;
  void recombine(const Candidate& candidate);
  void close_stack(size_t covered, const FutureCost& future);

  const Model& model_;
  SearchSettings settings_;
  float distortion_weight_;
  float unit_ = 0;  // Of the margins of a sweep. It scales with the weights, as scores do.
  bool hierarchical_;
  Contexts contexts_;

  const Sentence* sentence_ = nullptr;
  bool keeps_arcs_ = false;
  Lattice lattice_;
  std::vector<std::vector<Cube>> waiting_cubes_;  // A ring, by the stack that they lead to.

  // Of the stack being filled.
  bool is_last_stack_ = false;
  size_t first_open_arc_ = 0;  // The heads of the arcs from here on index newcomers_.
  std::vector<Cube> cubes_;
  std::vector<Candidate> candidates_;
  std::vector<uint64_t> queue_;
  std::vector<Row> rows_;
  std::vector<Request> requests_;
  std::vector<Newcomer> newcomers_;
  std::vector<std::pair<uint64_t, uint32_t>> order_;
  std::vector<uint32_t> final_index_;
  FlatMap<uint32_t> by_state_;
  FlatMap<uint32_t> groups_;
};

// Maps floats to integers in the same order, so that ranking compares plain integers.
inline uint32_t ordered_bits(float value) {
  const auto bits = std::bit_cast<uint32_t>(value);
  return bits ^ (static_cast<uint32_t>(static_cast<int32_t>(bits) >> 31) | 0x80000000u);
}

inline void Search::request(uint32_t cube, uint32_t hypothesis, uint32_t option) {
  const Span& span = sentence_->spans.items[cubes_[cube].span];
  contexts_.prefetch_memo(lattice_.hypotheses[hypothesis].context, span.first_option + option);
  __builtin_prefetch(span.options[option].prepared);
  Request& request = requests_.emplace_back();
  request.cube = cube;
  request.hypothesis = hypothesis;
  request.option = option;
}

}  // namespace smtflow::phrase
