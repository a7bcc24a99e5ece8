#include "f2s/decoder.hpp"

#include <cmath>
#include <numeric>
#include <optional>

namespace smtflow::f2s {

using chart::Cell;
using chart::Cube;
using chart::RuleList;

// Goes through one forest bottom-up. A node's fragments are built from those of its children, and
// kept only while their yield may be part of a rule's.
class Decoder::Translator {
 public:
  Translator(const Decoder& decoder, std::span<const float> weights, ListRequest request)
      : decoder_(decoder),
        table_(decoder.table_),
        settings_(decoder.matching_),
        search_(decoder.models_, table_.target_words(), kColumns, weights, decoder.search_,
                request) {}

  NBest translate(const Forest& forest) {
    if (forest.nodes.empty()) return NBest::of_empty_sentence(search_.feature_count());
    start_sentence(forest);
    for (uint32_t node = 0; node < forest.nodes.size(); ++node) {
      cubes_.clear();
      candidates_.clear();
      for (const Forest::Edge& edge : forest.edges_of(node)) expand(node, edge);
      select_fragments(node);
      add_fallbacks(node);
      cells_[node] = search_.fill(cubes_, {forest.nodes[node].start, forest.nodes[node].end});
      fragments_.items.push_back(Fragment::gap(forest.nodes[node].label_hash, node));
      fragments_.end_row();
    }
    return search_.finish(cells_.back(), false);
  }

 private:
  static uint64_t span_key(uint32_t start, uint32_t end) { return uint64_t{start} << 32 | end; }

  // Whether the fragment's words are adjacent, so that they form a phrase with gaps around it.
  static bool has_one_phrase(const Fragment& fragment) {
    const uint64_t words = ~uint64_t{fragment.gap_mask} & ((uint64_t{1} << fragment.symbols) - 1);
    return words != 0 && std::has_single_bit((words >> std::countr_zero(words)) + 1);
  }

  void start_sentence(const Forest& forest) {
    forest_ = &forest;
    input_ = Input({forest.words.begin(), forest.words.end()});
    search_.start_sentence();
    glue_ = {search_.glue(1), search_.glue(2)};
    cells_.assign(forest.nodes.size(), {});
    fragments_.items.clear();
    fragments_.offsets.resize(1);
    rule_lists_.clear();
    constituents_.clear();
    for (const Forest::Node& node : forest.nodes)
      constituents_.insert(span_key(node.start, node.end));
  }

  void expand(uint32_t node, const Forest::Edge& edge) {
    const uint64_t label = forest_->nodes[node].label_hash;
    const auto add = [&](const Fragment& fragment) {
      candidates_.emplace_back(fragment).score += edge.score;
    };
    if (edge.left == Forest::kNoNode) {
      add(Fragment::preterminal(label, forest_->word_hashes[forest_->nodes[node].start]));
      return;
    }
    for (const Fragment& left : fragments_[edge.left]) {
      if (edge.right == Forest::kNoNode) {
        add(Fragment::unary(label, left));
        continue;
      }
      for (const Fragment& right : fragments_[edge.right]) {
        if (!Fragment::fit(left, right, table_.max_gaps())) continue;
        if (table_.may_contain(left.yield + right.yield)) {
          add(Fragment::binary(label, left, right));
        } else if (left.gap_count + right.gap_count <= static_cast<int>(loose_gaps())) {
          const Fragment joined = Fragment::binary(label, left, right);
          if (may_hold_loose_phrase(joined)) add(joined);
        }
      }
    }
  }

  uint32_t loose_gaps() const { return settings_.backs_off ? settings_.loose_phrase_gaps : 0; }

  bool may_hold_loose_phrase(const Fragment& fragment) const {
    return fragment.gap_count > 0 && fragment.gap_count <= loose_gaps() && !fragment.has_detour &&
           has_one_phrase(fragment) &&
           (fragment.words() == 1 || table_.may_contain(fragment.phrase));
  }

  // Keeps the likeliest of the node's fragments, and makes cubes of their rules.
  void select_fragments(uint32_t node) {
    order_.clear();
    for (const Fragment& fragment : candidates_) order_.push_back(&fragment);
    std::ranges::sort(order_, {}, [](const Fragment* fragment) {
      return std::tuple(-fragment->score, !fragment->is_canonical(), fragment->symbols, fragment);
    });
    // A map of the right size is cheaper to make than a grown one is to clear.
    FlatMap<uint32_t> rivals(std::min<size_t>(order_.size(), settings_.fragment_limit));
    const size_t limit = fragments_.items.size() + settings_.fragment_limit;
    for (const Fragment* fragment : order_) {
      if (fragments_.items.size() == limit) break;
      uint64_t key = fragment->yield.hash;
      for (uint32_t gap = 0; gap < fragment->gap_count; ++gap) {
        key = hash_combine(key, fragment->gaps[gap]);
      }
      const uint32_t rank = rivals[key >> 1]++;
      if (rank >= settings_.fragments_per_yield) continue;
      fragments_.items.push_back(*fragment);
      const bool backs_off = settings_.backs_off && rank == 0 && fragment->is_canonical();
      add_cube(fragment_rules(*fragment, backs_off), *fragment, node);
      if (backs_off && is_loose_phrase(*fragment, node))
        add_cube(loose_rules(*fragment), *fragment, node);
    }
  }

  void add_cube(const RuleList& all, const Fragment& fragment, uint32_t node) {
    if (all.size == 0) return;
    const SourceSpan span{forest_->nodes[node].start, forest_->nodes[node].end};
    if (!input_.structure().empty()) {
      std::vector<SourceSpan> gaps;
      for (uint32_t gap = 0; gap < fragment.gap_count; ++gap) {
        const Forest::Node& child = forest_->nodes[fragment.gaps[gap]];
        gaps.push_back({child.start, child.end});
      }
      if (!input_.structure().allows_rule(span, gaps)) return;
    }
    constraints_.clear();
    uint32_t start = forest_->nodes[node].start;
    for (uint32_t gap = 0; gap < fragment.gap_count; ++gap) {
      input_.find_constraints(start, forest_->nodes[fragment.gaps[gap]].start, constraints_);
      start = forest_->nodes[fragment.gaps[gap]].end;
    }
    input_.find_constraints(start, forest_->nodes[node].end, constraints_);
    const RuleList rules = search_.admitted(all, input_, span, constraints_);
    if (rules.size == 0) return;
    Cube& cube = cubes_.emplace_back(Cube{rules, fragment.gap_count, {}, fragment.score});
    for (uint32_t gap = 0; gap < cube.arity; ++gap) cube.tails[gap] = &cells_[fragment.gaps[gap]];
  }

  // Every edge can be glued. A word stays untranslated only if its node has no rule.
  void add_fallbacks(uint32_t node) {
    const bool has_rules = !cubes_.empty();
    for (const Forest::Edge& edge : forest_->edges_of(node)) {
      if (edge.right != Forest::kNoNode) {
        cubes_.push_back({glue_[1], 2, {&cells_[edge.left], &cells_[edge.right]}, edge.score});
      } else if (edge.left != Forest::kNoNode) {
        cubes_.push_back({glue_[0], 1, {&cells_[edge.left]}, edge.score});
      } else if (!has_rules) {
        const auto words = input_.passed_through(forest_->nodes[node].start);
        cubes_.push_back({search_.pass_through(words), 0, {}, edge.score});
      }
    }
  }

  // The rules seen with the fragment and, if it backs off, the others of its yield.
  RuleList fragment_rules(const Fragment& fragment, bool backs_off) {
    const YieldEntry* yield = table_.find(fragment.yield, fragment.gap_count);
    if (!yield) return {};
    const FragmentEntry* entry = table_.find(*yield, fragment.shape);
    const uint64_t key = hash_combine(entry ? entry->shape : yield->key, backs_off);
    const auto [list, is_new] = rule_lists_.insert(key >> 1);
    if (!is_new) return list;

    const float backoff = entry ? entry->backoff : 1;
    is_chosen_.assign(backs_off && backoff > 0 ? yield->shared_rules : 0, false);
    for (const Choice& choice : entry ? table_.choices(*entry) : std::span<const Choice>()) {
      chart::Rule rule = decoder_.rule(*yield, choice.rule);
      rule.features[chart::kTargetGivenSource] = choice.target_given_source;
      search_.add_rule(rule);
      if (choice.rule < is_chosen_.size()) is_chosen_[choice.rule] = true;
    }
    const float log_backoff = is_chosen_.empty() ? 0 : std::log(backoff);
    for (uint32_t rank = 0; rank < is_chosen_.size(); ++rank) {
      if (is_chosen_[rank]) continue;
      chart::Rule rule = decoder_.rule(*yield, rank);
      rule.features[chart::kTargetGivenSource] += log_backoff;
      rule.features[chart::kBackoffs] = 1;
      search_.add_rule(rule);
    }
    return list = search_.end_rules();
  }

  // A phrase that is a constituent has a node of its own, where its rules apply anyway.
  bool is_loose_phrase(const Fragment& fragment, uint32_t node) const {
    if (fragment.words() < 2 || !may_hold_loose_phrase(fragment)) return false;
    const uint32_t before = std::countr_one(fragment.gap_mask);
    const uint32_t start =
        before == 0 ? forest_->nodes[node].start : forest_->nodes[fragment.gaps[before - 1]].end;
    return !constituents_.find(span_key(start, start + fragment.words()));
  }

  // The rules of the fragment's phrase, with its gaps kept in place on either side.
  RuleList loose_rules(const Fragment& fragment) {
    const YieldEntry* phrase = table_.find(fragment.phrase, 0);
    if (!phrase) return {};
    const auto [list, is_new] = rule_lists_.insert(hash_combine(fragment.yield.hash, 2) >> 1);
    if (!is_new) return list;
    const uint32_t before = std::countr_one(fragment.gap_mask);
    for (uint32_t rank = 0; rank < phrase->shared_rules; ++rank) {
      chart::Rule rule = decoder_.rule(*phrase, rank);
      target_.resize(fragment.gap_count);
      std::iota(target_.begin(), target_.end(), chart::kFirstGap);
      target_.insert(target_.begin() + before, rule.target.begin(), rule.target.end());
      rule.target = search_.keep(target_);
      rule.features[chart::kLoosePhrases] = fragment.gap_count;
      search_.add_rule(rule);
    }
    return list = search_.end_rules();
  }

  const Decoder& decoder_;
  const RuleTable& table_;
  const MatchSettings& settings_;
  chart::ChartSearch search_;

  // Of the sentence.
  const Forest* forest_ = nullptr;
  Input input_;
  std::array<RuleList, 2> glue_;
  std::vector<Cell> cells_;
  Rows<Fragment> fragments_;  // By root. A node's own gap is among them.
  FlatMap<RuleList> rule_lists_;
  FlatMap<bool> constituents_;

  // Of the node.
  std::vector<Fragment> candidates_;
  std::vector<const Fragment*> order_;
  std::vector<Cube> cubes_;
  std::vector<uint32_t> constraints_;
  std::vector<uint8_t> is_chosen_;
  std::vector<chart::Symbol> target_;
};

Decoder::Decoder(const Path& rules, std::span<const features::FeatureFunction* const> functions,
                 const MatchSettings& matching, const chart::SearchSettings& search)
    : table_(rules),
      models_(functions, table_.target_words()),
      matching_(matching),
      search_(search),
      lm_estimates_(std::bit_ceil(std::min<size_t>(table_.rules().size(), 1 << 21))) {}

chart::Rule Decoder::rule(const YieldEntry& yield, uint32_t rank) const {
  const uint32_t index = table_.rule_index(yield, rank);
  const chart::StoredRule& stored = table_.rules()[index];
  std::atomic<uint64_t>& slot = lm_estimates_[index & (lm_estimates_.size() - 1)];
  uint64_t cached = slot.load(std::memory_order_relaxed);
  if (cached >> 32 != uint64_t{index} + 1) {
    cached = (uint64_t{index} + 1) << 32 |
             std::bit_cast<uint32_t>(models_.estimate(table_.target(stored)));
    slot.store(cached, std::memory_order_relaxed);
  }
  const auto estimate = std::bit_cast<float>(static_cast<uint32_t>(cached));
  chart::Rule rule = chart::make_rule(stored, table_.target(stored), estimate);
  rule.features[chart::kTargetGivenYield] = stored.target_given_source;
  return rule;
}

std::vector<NBest> Decoder::decode(std::span<const std::string> lines,
                                   std::span<const float> weights, ListRequest request,
                                   int threads) const {
  std::vector<std::optional<Translator>> translators(threads);
  return decode_batch(lines, threads, [&](size_t index, int worker) {
    if (!translators[worker]) translators[worker].emplace(*this, weights, request);
    return translators[worker]->translate(binarize(parse_forest(lines[index], {{}, index + 1}),
                                                   table_.binarization(), matching_.forest_beam));
  });
}

}  // namespace smtflow::f2s
