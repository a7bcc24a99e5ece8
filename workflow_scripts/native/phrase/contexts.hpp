// The joint states of the stateful features within one sentence, as small numbers.
#pragma once

#include <cmath>

#include "phrase/options.hpp"
#include "support/flat_map.hpp"

namespace smtflow::phrase {

using ContextId = uint32_t;

// Hypotheses that differ only in coverage meet the same option in the same context again and again,
// so transitions are remembered, and further features add nothing to the cost of a repeated one.
class Contexts {
 public:
  static constexpr ContextId kBegin = 0, kUnknown = ~ContextId{0};

  struct Transition {
    float score;  // Weighted; to be added to the option's own score.
    ContextId next;

    bool is_known() const { return next != kUnknown; }
  };

  Contexts(const Model& model, std::span<const float> weights)
      : model_(model), weights_(weights), memo_(size_t{1} << kMemoBits) {}

  void start_sentence() {
    // A new epoch makes the remembered transitions stale without touching them.
    epoch_ += kEpochStep;
    if (ids_.size() > kRetainedContexts) ids_ = FlatMap<ContextId>();
    ids_.clear();
    end_scores_.clear();
    states_.resize(std::max(states_.size(), model_.state_bytes));
    for (const Model::Part& part : model_.stateful) {
      part.feature->begin(states_.data() + part.state_offset);
    }
    intern();
  }

  void prefetch_memo(ContextId context, uint32_t option_number) const {
    __builtin_prefetch(&memo_[key(context, option_number) >> (64 - kMemoBits)]);
  }
  Transition remembered(ContextId context, uint32_t option_number) const {
    const uint64_t wanted = key(context, option_number);
    const Slot& slot = memo_[wanted >> (64 - kMemoBits)];
    return {slot.transition.score, slot.key == wanted ? slot.transition.next : kUnknown};
  }

  void prefetch(ContextId context, const Option& option) const {
    for (const Model::Part& part : model_.stateful) {
      part.feature->prefetch(state(context) + part.state_offset,
                             option.prepared + part.phrase_offset);
    }
  }

  Transition follow(ContextId context, const Span& span, uint32_t rank) {
    const Option& option = span.options[rank];
    const uint32_t option_number = span.first_option + rank;
    if (const auto known = remembered(context, option_number); known.is_known()) return known;
    const size_t used = end_scores_.size() * model_.state_bytes;
    if (states_.size() < used + model_.state_bytes) states_.resize(2 * used);
    float score = 0;
    for (const Model::Part& part : model_.stateful) {
      score += weights_[part.column] * part.feature->extend(state(context) + part.state_offset,
                                                            option.prepared + part.phrase_offset,
                                                            span.start,
                                                            &states_[used + part.state_offset]);
    }
    const uint64_t wanted = key(context, option_number);
    return (memo_[wanted >> (64 - kMemoBits)] = {wanted, {score, intern()}}).transition;
  }

  // The weighted score of ending the sentence.
  float end_score(ContextId context) {
    float& score = end_scores_[context];
    if (!std::isnan(score)) return score;
    score = 0;
    for (const Model::Part& part : model_.stateful) {
      score += weights_[part.column] * part.feature->finish(state(context) + part.state_offset);
    }
    return score;
  }

  const std::byte* state(ContextId context) const {
    return states_.data() + context * model_.state_bytes;
  }

 private:
  static constexpr int kMemoBits = 15;
  static constexpr size_t kRetainedContexts = 1 << 13;
  static constexpr uint64_t kEpochStep = 0xD6E8FEB86659FD93ULL;

  struct Slot {
    uint64_t key = 0;
    Transition transition{};
  };

  uint64_t key(ContextId context, uint32_t option_number) const {
    return ((uint64_t{context} << 32 | option_number) + epoch_) * 0x9E3779B97F4A7C15ULL;
  }

  // Numbers the state that lies after the known ones, unless it equals one of them.
  ContextId intern() {
    const auto fresh = static_cast<ContextId>(end_scores_.size());
    uint64_t hash = 0;
    for (const Model::Part& part : model_.stateful) {
      hash = hash_combine(hash, part.feature->identify(state(fresh) + part.state_offset));
    }
    const auto [id, is_new] = ids_.insert(hash >> 1, fresh);
    if (is_new) end_scores_.push_back(NAN);
    return id;
  }

  const Model& model_;
  std::span<const float> weights_;
  std::vector<Slot> memo_;  // A newer transition replaces the one in its slot.
  uint64_t epoch_ = 0;
  FlatMap<ContextId> ids_;
  std::vector<std::byte> states_;
  std::vector<float> end_scores_;  // NaN until asked for.
};

}  // namespace smtflow::phrase
