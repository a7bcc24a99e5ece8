#include "preorder/trainer.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "preorder/huge_pages.hpp"

namespace smtflow::preorder {
namespace {

// 1 / alpha in line 4 of Algorithm 1: so large that the model score only breaks ties.
constexpr float kOracleBreakCost = 1e5F;

bool is_zero(const Row& row) {
  return row.values == Row{}.values;
}

}  // namespace

Trainer::Trainer(std::shared_ptr<const FeatureGenerator> generator, const TrainingOptions& options,
                 const std::vector<std::string>& lines, const std::vector<std::string>& tags,
                 const std::vector<Ranks>& ranks)
    : generator_(std::move(generator)),
      options_(options),
      random_(options.seed),
      weights_(make_hashed_table<Row>(generator_->row_count())),
      states_(make_hashed_table<RowState>(generator_->row_count())),
      chart_(options.search),
      oracle_chart_(
          {.max_terminal = options.search.max_terminal, .threads = options.search.threads}) {
  rates_.values.fill(options.learning_rate);
  for (const Role role : {kStraight, kTerminal, kLeftOfStraight, kRightOfStraight}) {
    rates_[role] *= options.straight_rate;
  }
  for (size_t line = 0; line < lines.size(); ++line) {
    const auto length = std::ssize(ranks.at(line));
    if (length < 2 || length > options.max_length) continue;
    if (std::ranges::max(ranks[line]) == 0) continue;  // The links say nothing about order.
    if (!is_itg_licensed(ranks[line])) continue;
    instances_.push_back({lines[line], tags.empty() ? "" : tags.at(line), ranks[line]});
  }
  if (options.feature_cache) cache_.emplace(*options.feature_cache, instances_.size());
}

size_t Trainer::iterate(size_t count) {
  if (instances_.empty()) return 0;
  for (size_t row = 0; row < weights_.size(); ++row) {
    if (is_zero(weights_[row])) continue;
    for (int role = 0; role < kRoles; ++role) {
      weights_[row][role] *= options_.shrinkage;
      states_[row].sum[role] += weights_[row][role] * static_cast<float>(count);
    }
  }
  size_t updates = 0;
  for (size_t step = 0; step < count; ++step) {
    if (unused_.empty()) {
      unused_.resize(instances_.size());
      std::iota(unused_.begin(), unused_.end(), 0);
      random_.shuffle(std::span(unused_));
    }
    const size_t instance = unused_.back();
    unused_.pop_back();
    const Ranks& ranks = instances_[instance].ranks;
    load_features(instance);
    score_spans(features_, weights_, scores_);
    const Derivation predicted = parse_with_loss(ranks);
    // The oracle of a licensed sentence has no loss, so this is the test in line 5.
    const auto rank_of = [&](int word) { return ranks[word]; };
    if (std::ranges::is_sorted(permutation_of(predicted), {}, rank_of)) continue;
    update(parse_oracle(ranks), predicted, static_cast<float>(count - step));
    ++updates;
  }
  steps_ += count;
  return updates;
}

std::vector<float> Trainer::average() const {
  const float share = 1 / static_cast<float>(std::max<size_t>(steps_, 1));
  auto mean = make_hashed_table<float>(states_.size() * kRoles);
  for (size_t row = 0; row < states_.size(); ++row) {
    for (int role = 0; role < kRoles; ++role) {
      mean[row * kRoles + role] = states_[row].sum[role] * share;
    }
  }
  return mean;
}

void Trainer::load_features(size_t index) {
  const Instance& instance = instances_[index];
  generator_->allocate(static_cast<int>(instance.ranks.size()), features_);
  if (cache_ && cache_->load(index, features_.rows)) return;
  const std::vector<Token> tokens = generator_->analyse(instance.line, instance.tags);
  if (tokens.size() != instance.ranks.size()) throw std::invalid_argument("a rank is missing");
  generator_->generate(tokens, features_, options_.feature_threads);
  if (cache_) cache_->store(index, features_.rows);
}

// Line 3. Up to a constant, the tau loss is a sum over the swapped pairs.
Derivation Trainer::parse_with_loss(const Ranks& ranks) {
  augmented_ = scores_;
  for (int end = 2; end <= features_.length; ++end) {
    for (int start = 0; start < end - 1; ++start) {
      const int harm = (ranks[start] < ranks[end - 1]) - (ranks[start] > ranks[end - 1]);
      augmented_[span_index(start, end)][kSwap] += options_.tau_loss * static_cast<float>(harm);
    }
  }
  fold_swaps(features_.length, augmented_);
  chart_.parse(features_.length, augmented_, {ranks, options_.chunk_loss});
  return chart_.best_derivation();
}

// Line 4. All parses of a span without a break end in the same ranks, so this search is exact.
Derivation Trainer::parse_oracle(const Ranks& ranks) {
  fold_swaps(features_.length, scores_);
  oracle_chart_.parse(features_.length, scores_, {ranks, -kOracleBreakCost});
  return oracle_chart_.best_derivation();
}

void Trainer::count_roles(const Derivation& derivation, float sign) {
  for (const auto& [start, split, end, kind] : derivation) {
    role_counts_[span_index(start, end)][kind] += sign;
    if (kind == kTerminal) continue;
    const bool straight = kind == kStraight;
    role_counts_[span_index(start, split)][straight ? kLeftOfStraight : kLeftOfInverted] += sign;
    role_counts_[span_index(split, end)][straight ? kRightOfStraight : kRightOfInverted] += sign;
    if (straight) continue;
    for (int right = split; right < end; ++right) {
      for (int left = start; left < split; ++left) {
        role_counts_[span_index(left, right + 1)][kSwap] += sign * kSwapValue;
      }
    }
  }
}

void Trainer::add_gradient(std::span<const uint32_t> rows, const Row& gradient) {
  if (is_zero(gradient)) return;
  for (const uint32_t row : rows) states_[row].gradient += gradient;
  touched_.insert(touched_.end(), rows.begin(), rows.end());
}

// Line 6, with AdaGrad's step size for each weight as gamma.
void Trainer::update(const Derivation& oracle, const Derivation& predicted, float steps_left) {
  role_counts_.assign(scores_.size(), Row{});
  count_roles(oracle, 1);
  count_roles(predicted, -1);

  touched_.clear();
  std::vector<Row> of_starts(features_.length);
  for (int end = 1; end <= features_.length; ++end) {
    Row of_end;
    for (int start = 0; start < end; ++start) {
      const int index = span_index(start, end);
      add_gradient(features_.of_span(index), role_counts_[index]);
      of_starts[start] += role_counts_[index];
      of_end += role_counts_[index];
    }
    add_gradient(features_.of_end(end), of_end);
  }
  for (int start = 0; start < features_.length; ++start) {
    add_gradient(features_.of_start(start), of_starts[start]);
  }

  for (const uint32_t row : touched_) {
    auto& [gradient, squares, sum] = states_[row];
    for (int role = 0; role < kRoles; ++role) {
      if (gradient[role] == 0) continue;
      squares[role] += gradient[role] * gradient[role];
      const float change = rates_[role] * gradient[role] / std::sqrt(1 + squares[role]);
      weights_[row][role] += change;
      sum[role] += change * steps_left;
      gradient[role] = 0;
    }
  }
}

}  // namespace smtflow::preorder
