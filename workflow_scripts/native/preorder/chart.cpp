#include "preorder/chart.hpp"

#include <algorithm>
#include <atomic>
#include <limits>
#include <thread>

#include "support/parallel.hpp"

namespace smtflow::preorder {
namespace {

uint64_t join_key(Role kind, uint64_t split, uint64_t left_rank, uint64_t right_rank) {
  return split << 48 | left_rank << 32 | right_rank << 16 | static_cast<uint64_t>(kind);
}

}  // namespace

Permutation permutation_of(const Derivation& derivation) {
  Permutation permutation;
  for (const Edge& edge : derivation) {
    if (edge.kind != kTerminal) continue;
    for (int word = edge.start; word < edge.end; ++word) permutation.push_back(word);
  }
  return permutation;
}

void Chart::parse(int length, std::span<const Row> scores, ChunkGain gain) {
  length_ = length;
  scores_ = scores;
  gain_ = gain;
  if (cells_.size() < scores.size()) {
    cells_.resize(scores.size());
    summaries_.resize(scores.size());
  }
  if (options_.threads > 1) return fill_cells_in_parallel();
  for (int end = 1; end <= length; ++end) {
    for (int start = end - 1; start >= 0; --start) fill_cell(start, end);
  }
}

// Cells are handed out by width, and each waits until all narrower ones are done.
void Chart::fill_cells_in_parallel() {
  std::vector<std::pair<int, int>> spans;
  for (int width = 1; width <= length_; ++width) {
    for (int start = 0; start + width <= length_; ++start) spans.emplace_back(start, start + width);
  }
  std::atomic<size_t> done = 0;
  std::atomic<bool> failed = false;
  parallel_for(spans.size(), options_.threads, [&](size_t cell, int) {
    const auto [start, end] = spans[cell];
    for (const size_t narrower = cell - start; done < narrower; std::this_thread::yield()) {
      if (failed) return;
    }
    try {
      fill_cell(start, end);
    } catch (...) {
      failed = true;
      throw;
    }
    ++done;
  });
}

// ModifiedCubeGrowing. Most cells are never asked for a second parse, so only the best is kept.
void Chart::fill_cell(int start, int end) {
  const int index = span_index(start, end);
  const Row& own = scores_[index];
  float best_score = -std::numeric_limits<float>::infinity();
  Role best_kind = kStraight;
  int best_split = start + 1;
  for (int split = start + 1; split < end; ++split) {
    const Summary& left = summaries_[span_index(start, split)];
    const Summary& right = summaries_[span_index(split, end)];
    const float straight = left.left_of_straight + right.right_of_straight + own[kStraight] +
                           gain(left.last, right.first);
    const float inverted = left.left_of_inverted + right.right_of_inverted + own[kInverted] +
                           gain(right.last, left.first);
    if (std::max(straight, inverted) > best_score) {
      best_score = std::max(straight, inverted);
      best_kind = inverted > straight ? kInverted : kStraight;
      best_split = split;
    }
  }
  Hypothesis best =
      end - start == 1 ? terminal(start, end) : join(start, end, best_kind, best_split, 0, 0);
  if (end - start <= options_.max_terminal) best = std::max(terminal(start, end), best);

  summaries_[index] = {best.score + own[kLeftOfStraight],
                       best.score + own[kRightOfStraight],
                       best.score + own[kLeftOfInverted],
                       best.score + own[kRightOfInverted],
                       best.first,
                       best.last};
  cells_[index].found.assign(1, best);
  cells_[index].expanded = 0;
  if (!options_.cube_growing) find(start, end, options_.k_best - 1);
}

Chart::Hypothesis Chart::terminal(int start, int end) const {
  Hypothesis parse{scores_[span_index(start, end)][kTerminal], kTerminal, 0, 0, 0, 0, 0};
  if (gain_.ranks.empty()) return parse;
  parse.first = gain_.ranks[start];
  parse.last = gain_.ranks[end - 1];
  for (int word = start + 1; word < end; ++word) {
    parse.score += gain(gain_.ranks[word - 1], gain_.ranks[word]);
  }
  return parse;
}

Chart::Hypothesis Chart::join(int start, int end, Role kind, int split, int left_rank,
                              int right_rank) const {
  const int left_index = span_index(start, split);
  const int right_index = span_index(split, end);
  const Hypothesis& left = cells_[left_index].found[left_rank];
  const Hypothesis& right = cells_[right_index].found[right_rank];
  const bool straight = kind == kStraight;
  const Hypothesis& front = straight ? left : right;
  const Hypothesis& back = straight ? right : left;
  const float score =
      (left.score + scores_[left_index][straight ? kLeftOfStraight : kLeftOfInverted]) +
      (right.score + scores_[right_index][straight ? kRightOfStraight : kRightOfInverted]) +
      scores_[span_index(start, end)][kind] + gain(front.last, back.first);
  return {score, kind, split, left_rank, right_rank, front.first, back.last};
}

bool Chart::find(int start, int end, int rank) {
  if (rank >= options_.k_best) return false;
  Cell& cell = cells_[span_index(start, end)];
  while (cell.found.size() <= static_cast<size_t>(rank)) {
    if (cell.expanded == 0) queue_corners(start, end);
    if (cell.expanded < cell.found.size()) {  // LazyNext
      const Hypothesis last = cell.found[cell.expanded++];
      if (last.kind != kTerminal) {
        queue_join(start, end, last.kind, last.split, last.left_rank + 1, last.right_rank);
        queue_join(start, end, last.kind, last.split, last.left_rank, last.right_rank + 1);
      }
    }
    if (cell.queue.empty()) return false;
    std::pop_heap(cell.queue.begin(), cell.queue.end());
    cell.found.push_back(cell.queue.back());
    cell.queue.pop_back();
  }
  return true;
}

// Queues the best parse of every edge but the one that is already found.
void Chart::queue_corners(int start, int end) {
  Cell& cell = cells_[span_index(start, end)];
  const Hypothesis& best = cell.found[0];
  cell.seen.clear();
  cell.queue.clear();
  if (end - start <= options_.max_terminal && best.kind != kTerminal) {
    cell.queue.push_back(terminal(start, end));
  }
  for (int split = start + 1; split < end; ++split) {
    for (const Role kind : {kStraight, kInverted}) {
      if (kind == best.kind && split == best.split) continue;
      cell.queue.push_back(join(start, end, kind, split, 0, 0));
    }
  }
  std::make_heap(cell.queue.begin(), cell.queue.end());
}

void Chart::queue_join(int start, int end, Role kind, int split, int left_rank, int right_rank) {
  Cell& cell = cells_[span_index(start, end)];
  if (!cell.seen.insert(join_key(kind, split, left_rank, right_rank)).second) return;
  if (!find(start, split, left_rank) || !find(split, end, right_rank)) return;
  cell.queue.push_back(join(start, end, kind, split, left_rank, right_rank));
  std::push_heap(cell.queue.begin(), cell.queue.end());
}

std::vector<float> Chart::best_scores() {
  find(0, length_, options_.k_best - 1);
  const int highest = gain_.ranks.empty() ? 0 : std::ranges::max(gain_.ranks);
  std::vector<float> scores;
  for (const Hypothesis& parse : cells_[span_index(0, length_)].found) {
    scores.push_back(parse.score + gain(-1, parse.first) + gain(parse.last, highest + 1));
  }
  return scores;
}

Derivation Chart::best_derivation() {
  const std::vector<float> scores = best_scores();
  const auto rank = std::max_element(scores.begin(), scores.end()) - scores.begin();
  Derivation derivation;
  collect(0, length_, static_cast<int>(rank), derivation);
  return derivation;
}

void Chart::collect(int start, int end, int rank, Derivation& derivation) const {
  const Hypothesis& parse = cells_[span_index(start, end)].found[rank];
  derivation.push_back({start, parse.split, end, parse.kind});
  if (parse.kind == kTerminal) return;
  if (parse.kind == kStraight) collect(start, parse.split, parse.left_rank, derivation);
  collect(parse.split, end, parse.right_rank, derivation);
  if (parse.kind == kInverted) collect(start, parse.split, parse.left_rank, derivation);
}

}  // namespace smtflow::preorder
