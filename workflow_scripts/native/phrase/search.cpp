#include "phrase/search.hpp"

namespace smtflow::phrase {

Search::Search(const Model& model, std::span<const float> weights, const SearchSettings& settings)
    : model_(model),
      settings_(settings),
      distortion_weight_(weights[column(kDistortion)]),
      hierarchical_(model.table.reordering_model() == ReorderingModel::kHierarchical),
      contexts_(model, weights),
      waiting_cubes_(model.table.longest_source() + 2) {
  for (const Model::Part& part : model.stateful) unit_ += std::abs(weights[part.column]);
  for (const float weight : weights.subspan(kTranslation, TranslationScores().size())) {
    unit_ = std::max(unit_, std::abs(weight) / 2);
  }
}

NBest Search::translate(const Sentence& sentence, ListRequest request) {
  if (sentence.input.size() == 0) return NBest::of_empty_sentence(sentence.feature_count(model_));
  const size_t longest = sentence.hints ? sentence.hints->longest_offer() : 0;
  waiting_cubes_.resize(std::max(waiting_cubes_.size(), longest + 2));
  sentence_ = &sentence;
  keeps_arcs_ = request.size > 1;
  contexts_.start_sentence();
  lattice_.hypotheses.assign(1, Hypothesis{});
  lattice_.arcs.clear();
  const FutureCost future(sentence.spans, settings_.distortion_limit);
  add_cubes(0, 1, Coverage{}, 0, future);
  for (size_t covered = 1; covered <= sentence.input.size(); ++covered) {
    is_last_stack_ = covered == sentence.input.size();
    cubes_.clear();
    cubes_.swap(waiting_cubes_[covered % waiting_cubes_.size()]);
    candidates_.clear();
    queue_.clear();
    first_open_arc_ = lattice_.arcs.size();
    newcomers_.clear();
    by_state_.clear();
    groups_.clear();
    settings_.sweeps ? sweep() : prune_cubes();
    close_stack(covered, future);
  }
  return nbest_of(lattice_, sentence, model_, contexts_, request);
}

// A span must start within the distortion limit of the last one, and must leave the first gap
// within reach. Every word has an option of its own, so no hypothesis is a dead end.
void Search::add_cubes(uint32_t first, uint32_t end, Coverage coverage, size_t covered,
                       const FutureCost& future) {
  const int position = lattice_.hypotheses[first].end;
  const int limit = settings_.distortion_limit;
  const int length = static_cast<int>(sentence_->input.size());
  const int reach = coverage.first_gap + limit;
  const int last_start = std::min({length - 1, position + limit, reach});
  const Structure& structure = sentence_->input.structure();
  const auto covers = [&](uint32_t word) { return coverage.covers(word); };
  const size_t ring_position = covered % waiting_cubes_.size();
  for (int start = std::max(coverage.first_gap, position - limit); start <= last_start; ++start) {
    const uint64_t ahead = coverage.window >> (start - coverage.first_gap);
    int last_end = ahead == 0 ? length : start + std::countr_zero(ahead);
    if (start > coverage.first_gap) last_end = std::min(last_end, reach);
    const float distortion = -distortion_weight_ * std::abs(start - position);
    for (const Span& span : sentence_->spans[start]) {
      if (span.end > last_end) break;
      const SourceSpan taken{static_cast<uint32_t>(start), static_cast<uint32_t>(span.end)};
      if (!structure.empty() && !structure.may_follow(taken, coverage.first_gap, reach, covers)) {
        continue;
      }
      const Coverage next = coverage.with(start, span.end);
      size_t slot = ring_position + (span.end - start);
      if (slot >= waiting_cubes_.size()) slot -= waiting_cubes_.size();
      waiting_cubes_[slot].push_back(
          {next, first, end, static_cast<uint32_t>(&span - sentence_->spans.items.data()),
           distortion, future(next) + remaining_distortion(next, span.end)});
    }
  }
}

// The cost of going back to the first gap and then over the words already translated. Counting it
// now keeps a jump from looking cheaper than it is (Moore and Quirk 2007).
float Search::remaining_distortion(Coverage coverage, int position) const {
  if (coverage.first_gap == static_cast<int>(sentence_->input.size())) return 0;
  int words = std::abs(position - coverage.first_gap);
  for (uint64_t window = coverage.window; window != 0; window &= window - 1) ++words;
  return -std::max(distortion_weight_, 0.0f) * words;
}

// Scoring waits on memory, so the n-grams of the cells further on are loaded meanwhile.
void Search::score_requests() {
  constexpr size_t kLookAhead = 16;
  const size_t count = requests_.size();
  for (size_t done = 0, ahead = 0; done < count; evaluate(requests_[done++])) {
    for (; ahead < std::min(count, done + kLookAhead); ++ahead) {
      Request& request = requests_[ahead];
      const Span& span = sentence_->spans.items[cubes_[request.cube].span];
      const ContextId context = lattice_.hypotheses[request.hypothesis].context;
      request.transition = contexts_.remembered(context, span.first_option + request.option);
      if (!request.transition.is_known()) contexts_.prefetch(context, span.options[request.option]);
    }
  }
  requests_.clear();
}

inline void Search::evaluate(const Request& request) {
  const Cube& cube = cubes_[request.cube];
  const Hypothesis& from = lattice_.hypotheses[request.hypothesis];
  const Span& span = sentence_->spans.items[cube.span];
  const Option& option = span.options[request.option];
  const auto [previous, next] = orientations(from, span, hierarchical_);
  const auto transition = request.transition.is_known()
                              ? request.transition
                              : contexts_.follow(from.context, span, request.option);
  float score = option.score + cube.distortion + option.reordering[previous] +
                from.next_scores[next] + transition.score;
  if (is_last_stack_) score += contexts_.end_score(transition.next);
  const auto index = static_cast<uint32_t>(candidates_.size());
  Candidate& candidate = candidates_.emplace_back();
  candidate.cube = request.cube;
  candidate.context = transition.next;
  candidate.step = {request.hypothesis, cube.span, request.option, score};
  candidate.place = uint64_t{ordered_bits(from.score + score + cube.future)} << 32 | ~index;
}

// Shifts the span onto the stack of blocks, and merges it with the tops that it touches.
Block Search::block_after(uint32_t predecessor, const Span& span) const {
  Block block{span.start, span.end, predecessor, 0};
  if (!hierarchical_) return block;
  while (block.below != 0) {
    const Block& top = lattice_.hypotheses[block.below].block;
    if (top.end != block.start && top.start != block.end) break;
    block = {std::min(top.start, block.start), std::max(top.end, block.end), top.below, 0};
  }
  const uint64_t extent = static_cast<uint64_t>(block.start) << 32 | block.end;
  block.hash =
      static_cast<uint32_t>(hash_combine(lattice_.hypotheses[block.below].block.hash, extent));
  return block;
}

// Of hypotheses that give every continuation the same score, only the best is extended. Complete
// ones have no continuation, so they all become one.
void Search::recombine(const Candidate& candidate) {
  const Step& step = candidate.step;
  const Coverage coverage = cubes_[candidate.cube].coverage;
  const Span& span = sentence_->spans.items[step.span];
  const Option& option = span.options[step.option];
  const Hypothesis hypothesis{
      lattice_.hypotheses[step.predecessor].score + step.score,
      candidate.context,
      {option.reordering[kOrientations + kMonotone], option.reordering[kOrientations + kSwap],
       option.reordering[kOrientations + kDiscontinuous]},
      span.end,
      !coverage.covers(span.start - 1),
      !coverage.covers(span.end),
      block_after(step.predecessor, span),
      step};
  const uint64_t group = hash_combine(mix(coverage.window),
                                      static_cast<uint64_t>(coverage.first_gap) << 32 | span.end);
  // Where the last phrase starts matters only while a swap with it is possible.
  const uint64_t swap_position = model_.reorders() && hypothesis.open_to_left ? span.start : 0;
  uint64_t state = hash_combine(group, uint64_t{candidate.context} << 32 | option.next_scores_hash);
  state = hash_combine(state, swap_position << 32 | hypothesis.block.hash);

  const auto [index, is_new] = by_state_.insert(is_last_stack_ ? 0 : state >> 1, newcomers_.size());
  if (is_new) {
    newcomers_.push_back(
        {hypothesis, candidate.cube, groups_.insert(group >> 1, groups_.size()).first});
    return;
  }
  Hypothesis& rival = newcomers_[index].hypothesis;
  const bool wins = hypothesis.score > rival.score;
  if (keeps_arcs_) lattice_.arcs.push_back({index, wins ? rival.step : step});
  if (wins) rival = hypothesis;
}

// Moves the stack into the lattice, group by group and best first, and makes the groups' cubes.
void Search::close_stack(size_t covered, const FutureCost& future) {
  order_.clear();
  for (uint32_t index = 0; index < newcomers_.size(); ++index) {
    const Newcomer& newcomer = newcomers_[index];
    order_.emplace_back(uint64_t{newcomer.group} << 32 | ~ordered_bits(newcomer.hypothesis.score),
                        index);
  }
  std::ranges::sort(order_);
  final_index_.resize(order_.size());
  auto first = static_cast<uint32_t>(lattice_.hypotheses.size());
  for (size_t rank = 0; rank < order_.size(); ++rank) {
    const Newcomer& newcomer = newcomers_[order_[rank].second];
    final_index_[order_[rank].second] = static_cast<uint32_t>(lattice_.hypotheses.size());
    lattice_.hypotheses.push_back(newcomer.hypothesis);
    if (rank + 1 < order_.size() && order_[rank + 1].first >> 32 == newcomer.group) continue;
    const auto end = static_cast<uint32_t>(lattice_.hypotheses.size());
    add_cubes(first, end, cubes_[newcomer.cube].coverage, covered, future);
    first = end;
  }
  const auto arcs = std::span(lattice_.arcs).subspan(first_open_arc_);
  for (Lattice::Arc& arc : arcs) arc.head = final_index_[arc.head];
  std::ranges::stable_sort(arcs, {}, &Lattice::Arc::head);
}

}  // namespace smtflow::phrase
