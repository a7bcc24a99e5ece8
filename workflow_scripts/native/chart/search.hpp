// Bottom-up composition of rules with the language models, by cube pruning (Chiang 2007, section
// 5.3.4) or by the sweep of sweep.cpp. A decoder matches rules, and hands each chart cell's matches
// to fill().
#pragma once

#include <deque>
#include <limits>

#include "chart/language_models.hpp"
#include "hypergraph/hints.hpp"
#include "hypergraph/hypergraph.hpp"
#include "hypergraph/input.hpp"
#include "hypergraph/links.hpp"
#include "hypergraph/nbest.hpp"
#include "support/column.hpp"
#include "support/flat_map.hpp"

namespace smtflow::chart {

inline constexpr float kImpossible = -std::numeric_limits<float>::infinity();

struct SearchSettings {
  uint32_t pop_limit;   // At most 65,535, as is the rule limit.
  uint32_t rule_limit;  // Target sides tried for one match.
  float beam;           // In natural log units of the weighted features; see ChartSearch::beam().
  bool sweeps;          // Otherwise it prunes cubes.
};

// Rules with one source side, best first.
struct RuleList {
  uint32_t first = 0;
  uint32_t size = 0;
  float best = kImpossible;  // The first one's score with its language model estimate.
};

// The translations of a span or a forest node, best first.
struct Cell {
  uint32_t first = 0;
  uint32_t size = 0;
  float best = kImpossible;
};

// All ways to put the tails' items into the gaps of the rules.
struct Cube {
  RuleList rules;
  uint32_t arity = 0;
  std::array<const Cell*, kMaxGaps> tails = {};
  float parse_score = 0;
};

// The state of one thread, reused from sentence to sentence.
class ChartSearch {
 public:
  // `weights` holds one value for each of `columns`, and then one for each language model.
  ChartSearch(const LanguageModels& models, const Vocabulary& target_words,
              std::span<const Feature> columns, std::span<const float> weights,
              const SearchSettings& settings, ListRequest request);

  void start_sentence(const Hints* hints = nullptr);
  size_t feature_count() const {
    return columns_.size() + models_.size() + (hints_ ? kHintFeatures : 0);
  }
  // How far below a cell's best an item may be. It scales with the weights, as scores do.
  float beam() const { return beam_; }

  // The rule's target side must last until the next sentence.
  void add_rule(const Rule& rule);
  // Makes a list of the best rules added since the last call.
  RuleList end_rules();
  // A copy that lasts until the next sentence.
  std::span<const Symbol> keep(std::span<const Symbol> target);
  // Those of the rules that meet the constraints at these positions.
  RuleList admitted(RuleList rules, const Input& input, SourceSpan span,
                    std::span<const uint32_t> constraints);
  // The same rules with their rewards from the hints, for a match of the words in `span`.
  RuleList rewarded(RuleList rules, SourceSpan span);
  // The hints' offers for the span, short of those that one of the cubes has.
  RuleList offered(SourceSpan span, std::span<const Cube> cubes);
  // The rule for a word that no other translates.
  RuleList pass_through(std::span<const std::string_view> words);
  // The rule that joins one or two items in their order.
  RuleList glue(uint32_t arity);

  // Makes a cell of the cubes' best items, which translate the words of `span`. It is empty only
  // if none comes within the beam of `rival`, the score of another way to cover them.
  Cell fill(std::span<const Cube> cubes, Range span, float rival = kImpossible,
            uint32_t effort = 1);
  // A cell that holds only the start of the sentence.
  Cell sentence_begin();
  // Ends the sentence after the cell's items, and starts it too unless they have `begun` it.
  NBest finish(const Cell& cell, bool begun);

 private:
  static constexpr uint32_t kNone = ~uint32_t{0};

  struct Choice {
    float estimate;  // The score with the language model estimate.
    float score;
    uint32_t rule;
    SourceSpan hinted = {0, 0};  // The span for which it was rewarded, if it was.
    bool is_offer = false;
  };
  // A polynomial hash of some target words, and the power by which they shift what precedes them.
  struct Yield {
    uint64_t hash = 0;
    uint64_t shift = 1;

    void append(const Yield& more) { *this = {hash * more.shift + more.hash, shift * more.shift}; }
  };
  // A translation of a cell. A sweep also makes one of each run of words in a rule that it uses.
  struct Item {
    float score;
    NodeId node;
  };
  // A rule's target side as gaps, and the runs of words between them.
  struct Pieces {
    uint32_t first_run = kNone;  // The items of its runs follow one another from this one.
    uint8_t count = 0;
    // A gap's number, or kMaxGaps plus a run's.
    std::array<uint8_t, 2 * kMaxGaps + 1> sources = {};
  };
  // A point of a cube: the ranks of a rule and of an item for each gap.
  struct Candidate {
    float priority;
    uint32_t cube;
    std::array<uint16_t, 1 + kMaxGaps> ranks = {};

    bool operator<(const Candidate& other) const { return priority < other.priority; }
  };
  // A popped candidate. Those with equal language model states form one group, and so one item.
  struct Derivation {
    Candidate candidate;
    float edge_score;
    uint32_t next_in_group;
    uint32_t text;  // Its place in `texts_`, and among the language model states.
  };
  // The words of some derivations. A sweep finds the same ones again, and scores them only once.
  struct Text {
    Yield yield;
    uint32_t group;
  };
  struct Group {
    float score;
    uint32_t best;  // Indices of derivations.
    uint32_t last;
  };
  struct EdgeOrigin {
    uint32_t choice;
    float parse_score;
    Range span;
  };

  RuleList single_rule(const Rule& rule);
  std::span<const Symbol> symbols_of(std::span<const std::string_view> words);
  // In hints.cpp. It leaves the hashes of the rule's target side in `hinted_target_`.
  HintValues hint_values(const Choice& choice);
  float estimate(const Cube& cube, const Candidate& candidate) const;
  Cell prune_cubes(std::span<const Cube> cubes, float rival, uint32_t pop_limit, bool is_goal);
  uint32_t group_of(uint32_t text, bool is_goal);
  float file(const Cube& cube, const Candidate& candidate, uint32_t text);
  // In sweep.cpp.
  float sweep(std::span<const Cube> cubes, float floor, uint32_t pop_limit);
  void add_successors(const Cube& cube, const Candidate& candidate);
  const Pieces& pieces_of(uint32_t rule);
  float evaluate_by_pieces(const Cube& cube, const Candidate& candidate);
  float evaluate(const Cube& cube, const Candidate& candidate, bool is_goal);
  float compose(size_t model, const Cube& cube, const Candidate& candidate,
                std::span<const Symbol> target, lm::Fragment& text) const;
  void push_successors(const Cube& cube, const Candidate& candidate, float threshold);
  Cell commit(std::span<const Cube> cubes, float threshold);
  void add_edge(const Cube& cube, uint32_t derivation);
  // In links.cpp.
  std::vector<uint32_t> source_words(EdgeId edge) const;
  float word_score(uint32_t position, WordId word) const;
  void find_links(EdgeId edge, std::vector<RuleLink>& links) const;

  const LanguageModels& models_;
  const Vocabulary& target_words_;
  std::span<const Feature> columns_;
  SearchSettings settings_;
  ListRequest request_;
  Features weights_ = {};
  std::vector<float> lm_weights_;
  float total_lm_weight_ = 0;
  float scale_ = 0;  // The unit of the beam.
  float beam_;

  // Of the sentence. Vectors named for the language models hold one value for each of them.
  const Hints* hints_ = nullptr;
  std::vector<uint64_t> hinted_target_;
  OutputVocabulary output_words_;
  std::vector<std::vector<WordId>> lm_word_ids_;
  std::deque<std::vector<Symbol>> kept_targets_;
  std::vector<Rule> rules_;
  std::vector<Choice> choices_;
  uint32_t listed_choices_ = 0;
  std::vector<Item> items_;
  std::vector<lm::Fragment> item_lm_states_;
  // Only a sweep needs these three. A total is the score of all of an item's words.
  std::vector<Yield> item_yields_;
  std::vector<float> item_lm_totals_;
  std::vector<Pieces> rule_pieces_;
  Hypergraph graph_;
  std::vector<EdgeOrigin> edge_origins_;
  std::vector<float> edge_lm_scores_;
  std::vector<std::pair<uint32_t, RuleList>> word_rules_;  // Of single words, by position.

  // Of the cell being filled.
  Range span_;
  std::vector<Candidate> heap_;
  std::vector<Derivation> derivations_;
  std::vector<Text> texts_;
  std::vector<lm::Fragment> text_lm_states_;
  std::vector<float> text_lm_totals_;
  FlatMap<uint32_t> text_of_yield_;
  std::vector<float> derivation_lm_scores_;
  std::vector<Group> groups_;
  FlatMap<uint32_t> group_of_state_;
  std::vector<TargetSymbol> edge_target_;
};

}  // namespace smtflow::chart
