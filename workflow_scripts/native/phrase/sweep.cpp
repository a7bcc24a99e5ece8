// Chooses a stack's hypotheses by lowering a threshold over the cubes.
//
// In cube pruning, a cell that suits its context badly hides all the cells behind it, which causes
// many of the search errors. A sweep instead scores every cell whose estimate, its score without
// context, reaches the threshold. It stops when context is unlikely to lift another cell among the
// best. Since no cell waits for another's score, they are scored in large batches.
#include "phrase/search.hpp"

namespace smtflow::phrase {
namespace {

// These were chosen for the best model score in a given time, on TED's dev2010. They are in units.
constexpr float kFirstStep = 5, kStep = 1.5f;
constexpr float kHope = 1.5f;  // What context may add to an estimate.
// With odd weights, these two keep a sweep from taking very many steps or cells.
constexpr float kStepGrowth = 1.05f;
constexpr size_t kMostCellsForOneKept = 12;

float score_of(uint64_t place) {
  const auto bits = static_cast<uint32_t>(place >> 32);
  return std::bit_cast<float>(bits >> 31 ? bits ^ 0x80000000u : ~bits);
}

}  // namespace

void Search::sweep() {
  rows_.clear();
  float highest = -INFINITY;
  for (uint32_t cube = 0; cube < cubes_.size(); ++cube) {
    add_row(cube, cubes_[cube].first_hypothesis);
    highest = std::max(highest, rows_.back().ceiling);
  }
  const size_t kept = (settings_.pop_limit + 1) / 2;
  uint64_t last_kept = 0;
  float threshold = highest - kFirstStep * unit_, floor = -INFINITY;
  for (float step = kStep * unit_;; step *= kStepGrowth) {
    const size_t first = candidates_.size();
    highest = request_down_to(threshold);
    score_requests();
    for (const Candidate& candidate : std::span(candidates_).subspan(first)) {
      if (candidate.place > last_kept) queue_.push_back(candidate.place);
    }
    if (queue_.size() >= kept) {
      std::ranges::nth_element(queue_, queue_.begin() + kept - 1, std::greater());
      queue_.resize(kept);
      last_kept = queue_.back();
      floor = score_of(last_kept) - kHope * unit_;
    }
    if (!(highest > floor) || candidates_.size() > kMostCellsForOneKept * kept) break;
    threshold = std::max(floor, std::min(highest, threshold - step));
  }
  for (const Candidate& candidate : candidates_) {
    if (candidate.place >= last_kept) recombine(candidate);
  }
}

inline void Search::add_row(uint32_t index, uint32_t hypothesis) {
  const Cube& cube = cubes_[index];
  const Hypothesis& from = lattice_.hypotheses[hypothesis];
  const Span& span = sentence_->spans.items[cube.span];
  const auto [previous, next] = orientations(from, span, hierarchical_);
  Row& row = rows_.emplace_back();
  row.base = from.score + cube.distortion + from.next_scores[next] + cube.future;
  row.ceiling = row.base + span.options[0].ceilings[previous];
  row.cube = index;
  row.hypothesis = hypothesis;
  row.orientation = previous;
}

// Returns the best estimate of the cells that are left. A row opens the next one of its cube.
float Search::request_down_to(float threshold) {
  float highest = -INFINITY;
  for (size_t at = 0; at < rows_.size(); ++at) {
    if (rows_[at].ceiling >= threshold && rows_[at].ceiling > -INFINITY) {
      const Cube& cube = cubes_[rows_[at].cube];
      if (rows_[at].option == 0 && rows_[at].hypothesis + 1 < cube.end_hypothesis) {
        add_row(rows_[at].cube, rows_[at].hypothesis + 1);
      }
      Row& row = rows_[at];
      const std::span<const Option> options = sentence_->spans.items[cube.span].options;
      do {
        request(row.cube, row.hypothesis, row.option);
        if (++row.option == options.size()) {
          row.ceiling = -INFINITY;
          break;
        }
        row.ceiling = row.base + options[row.option].ceilings[row.orientation];
      } while (row.ceiling >= threshold);
    }
    highest = std::max(highest, rows_[at].ceiling);
  }
  return highest;
}

}  // namespace smtflow::phrase
