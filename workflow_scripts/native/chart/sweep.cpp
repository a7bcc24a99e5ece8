// Fills a cell by lowering a threshold over its cubes.
//
// Candidates are ranked by estimates that need no language model, so they need not leave a heap
// one by one: each step takes all that reach the threshold. Most of them spell words that another
// derivation has spelt already, and those take their language model scores from it.
#include "chart/search.hpp"

namespace smtflow::chart {
namespace {

// In the unit of the beam. They were chosen for the best model score in a given time, on dev2010.
constexpr float kFirstStep = 1, kStep = 0.5f;
constexpr float kStepGrowth = 1.05f;  // With odd weights, it keeps the steps few.
constexpr uint64_t kYieldBase = 0xD6E8FEB86659FD93ULL;

}  // namespace

// Returns the score that an item must reach. `heap_` holds the corners, in any order.
float ChartSearch::sweep(std::span<const Cube> cubes, float floor, uint32_t pop_limit) {
  // The last step goes beyond this, so that a sweep is about as thorough as cube pruning.
  const size_t enough = (3 * pop_limit + 4) / 5;
  const size_t most = std::min<size_t>(4 * enough + 32, 0xFFFF);
  text_of_yield_.clear();
  float highest = std::max_element(heap_.begin(), heap_.end())->priority;
  float threshold = highest - kFirstStep * scale_;
  for (float step = kStep * scale_;; step *= kStepGrowth) {
    threshold = std::max(threshold, floor);
    size_t left = 0;
    highest = kImpossible;
    for (size_t at = 0; at < heap_.size(); ++at) {
      const Candidate candidate = heap_[at];
      if (candidate.priority < threshold) {
        heap_[left] = candidate;
        left += candidate.priority >= floor;
        highest = std::max(highest, candidate.priority);
        continue;
      }
      floor = std::max(floor, evaluate_by_pieces(cubes[candidate.cube], candidate) - beam_);
      if (derivations_.size() == most) return floor;
      add_successors(cubes[candidate.cube], candidate);
    }
    heap_.resize(left);
    if (heap_.empty() || !(highest >= floor) || derivations_.size() >= enough) return floor;
    threshold = std::min(highest, threshold - step);
  }
}

// They follow one another as in push_successors().
inline void ChartSearch::add_successors(const Cube& cube, const Candidate& candidate) {
  for (uint32_t axis = cube.arity + 1; axis-- > 0;) {
    const uint32_t rank = candidate.ranks[axis] + 1;
    if (rank < (axis == 0 ? cube.rules.size : cube.tails[axis - 1]->size)) {
      Candidate& next = heap_.emplace_back(candidate);
      next.ranks[axis] = rank;
      if (axis == 0) {
        const Choice* choice = &choices_[cube.rules.first + rank];
        next.priority += choice->estimate - choice[-1].estimate;
      } else {
        const Item* item = &items_[cube.tails[axis - 1]->first + rank];
        next.priority += item->score - item[-1].score;
      }
    }
    if (rank != 1) break;
  }
}

inline const ChartSearch::Pieces& ChartSearch::pieces_of(uint32_t rule) {
  if (rule >= rule_pieces_.size()) rule_pieces_.resize(rules_.size());
  Pieces& pieces = rule_pieces_[rule];
  if (pieces.first_run != kNone) return pieces;
  pieces.first_run = static_cast<uint32_t>(items_.size());
  bool is_in_run = false;
  for (const Symbol symbol : rules_[rule].target) {
    if (is_gap(symbol)) {
      pieces.sources[pieces.count++] = symbol - kFirstGap;
    } else if (!is_in_run) {
      pieces.sources[pieces.count++] = kMaxGaps + items_.size() - pieces.first_run;
      items_.emplace_back();
      item_yields_.emplace_back();
      item_lm_states_.resize(items_.size() * models_.size());
      item_lm_totals_.resize(items_.size() * models_.size());
    }
    if (!(is_in_run = !is_gap(symbol))) continue;
    item_yields_.back().append({mix(symbol + uint64_t{1}), kYieldBase});
    for (size_t model = 0; model < models_.size(); ++model) {
      const size_t at = (items_.size() - 1) * models_.size() + model;
      if (symbol == kSentenceBegin) {
        item_lm_states_[at] = models_[model].begin_fragment();
      } else {
        item_lm_totals_[at] +=
            models_[model].append(item_lm_states_[at], lm_word_ids_[model][symbol]);
      }
    }
  }
  return pieces;
}

// Does what evaluate() does.
inline float ChartSearch::evaluate_by_pieces(const Cube& cube, const Candidate& candidate) {
  const uint32_t rule = choices_[cube.rules.first + candidate.ranks[0]].rule;
  const Pieces& plan = pieces_of(rule);
  std::array<uint32_t, 2 * kMaxGaps + 1> items, pieces;  // The tails' come first in `items`.
  for (uint32_t run = 0; run <= kMaxGaps; ++run) items[kMaxGaps + run] = plan.first_run + run;
  for (uint32_t gap = 0; gap < cube.arity; ++gap) {
    items[gap] = cube.tails[gap]->first + candidate.ranks[gap + 1];
  }
  const size_t count = plan.count;
  Yield yield;
  for (size_t at = 0; at < count; ++at)
    yield.append(item_yields_[pieces[at] = items[plan.sources[at]]]);
  const auto [text, is_new] = text_of_yield_.insert(mix(yield.hash) >> 1, texts_.size());
  const size_t models = models_.size();
  for (size_t model = 0; is_new && model < models; ++model) {
    const size_t first = count > 0 ? pieces[0] * models + model : 0;
    lm::Fragment& state =
        text_lm_states_.emplace_back(count > 0 ? item_lm_states_[first] : lm::Fragment());
    float total = count > 0 ? item_lm_totals_[first] : 0;
    for (size_t at = 1; at < count; ++at) {
      const size_t piece = pieces[at] * models + model;
      total += item_lm_totals_[piece] + models_[model].append(state, item_lm_states_[piece]);
    }
    text_lm_totals_.push_back(total);
  }
  if (is_new) texts_.push_back({yield, group_of(text, false)});
  for (size_t model = 0; model < models; ++model) {
    float own = text_lm_totals_[text * models + model];
    for (uint32_t gap = 0; gap < cube.arity; ++gap)
      own -= item_lm_totals_[items[gap] * models + model];
    derivation_lm_scores_.push_back(own * lm::kLn10);
  }
  return file(cube, candidate, text);
}

}  // namespace smtflow::chart
