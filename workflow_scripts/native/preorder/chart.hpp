// Cube growing in parallel CYK parsing: Algorithm 2 of POSTECH.
#pragma once

#include "preorder/features.hpp"
#include "preorder/ranks.hpp"
#include "support/flat_map.hpp"

namespace smtflow::preorder {

struct SearchOptions {
  int max_terminal = 5;
  int k_best = 1;
  bool cube_growing = true;  // Otherwise every cell lists its k best parses in advance.
  int threads = 1;           // They share the cells of each width.
};

// What a parse gains for each break of a chunk. Unlike all other scores it depends on the words at
// the ends of the children, so the search is approximate where the gain is positive.
struct ChunkGain {
  std::span<const int> ranks;  // Empty for none.
  float per_break = 0;
};

struct Edge {
  int start;
  int split;  // Unused in a terminal.
  int end;
  Role kind;  // kStraight, kInverted or kTerminal.
};

// Edges in the order of a depth-first walk that takes children in their new order.
using Derivation = std::vector<Edge>;

Permutation permutation_of(const Derivation& derivation);

// Keeps its memory from one sentence to the next.
class Chart {
 public:
  explicit Chart(const SearchOptions& options) : options_(options) {}

  // `scores` holds a row for each span of a non-empty sentence, by span_index.
  void parse(int length, std::span<const Row> scores, ChunkGain gain = {});
  // The scores of the k best parses, with the breaks at the sentence's ends.
  std::vector<float> best_scores();
  // The best of the k best parses.
  Derivation best_derivation();

 private:
  struct Hypothesis {
    float score;
    Role kind;
    int split;
    int left_rank;  // Which of the child's k best parses is used.
    int right_rank;
    int first;  // The target ranks of the words at the ends, in the new order.
    int last;

    bool operator<(const Hypothesis& other) const { return score < other.score; }
  };
  // The first best parse and what it offers to a parent, so that the cubic loop reads nothing else.
  struct Summary {
    float left_of_straight, right_of_straight, left_of_inverted, right_of_inverted;
    int first, last;
  };
  struct Cell {
    std::vector<Hypothesis> found;
    std::vector<Hypothesis> queue;  // A heap, made when the second best parse is asked for.
    FlatMap<bool> seen;
    size_t expanded = 0;  // How many of `found` have had their successors queued.
  };

  void fill_cells_in_parallel();
  void fill_cell(int start, int end);
  Hypothesis terminal(int start, int end) const;
  Hypothesis join(int start, int end, Role kind, int split, int left_rank, int right_rank) const;
  // LazyKthBest: whether the cell has a parse of that rank, which is then in `found`.
  bool find(int start, int end, int rank);
  void queue_corners(int start, int end);
  void queue_join(int start, int end, Role kind, int split, int left_rank, int right_rank);
  void collect(int start, int end, int rank, Derivation& derivation) const;

  float gain(int left, int right) const { return breaks_chunk(left, right) * gain_.per_break; }

  SearchOptions options_;
  int length_ = 0;
  std::span<const Row> scores_;
  ChunkGain gain_;
  std::vector<Cell> cells_;
  std::vector<Summary> summaries_;
};

}  // namespace smtflow::preorder
