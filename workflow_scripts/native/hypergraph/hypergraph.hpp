// The search space that a decoder explored for one sentence, whatever its formalism.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <vector>

#include "support/corpus.hpp"

namespace smtflow {

using NodeId = uint32_t;
using EdgeId = uint32_t;

// One item of an edge's target side: a word, or the translation of a tail node.
class TargetSymbol {
 public:
  static TargetSymbol word(WordId word) { return TargetSymbol(word); }
  static TargetSymbol tail(NodeId node) { return TargetSymbol(node | kTailBit); }

  bool is_tail() const { return bits_ & kTailBit; }
  // The WordId or the NodeId.
  uint32_t id() const { return bits_ & ~kTailBit; }

 private:
  static constexpr uint32_t kTailBit = 1u << 31;

  explicit TargetSymbol(uint32_t bits) : bits_(bits) {}

  uint32_t bits_;
};

// Built bottom-up: add a node's incoming edges, then end the node. The last node is the goal.
// Nodes and edges are numbered from 0 in the order they are added.
//
// An edge holds its weighted score but not its features: few edges reach an n-best list, so
// k_best() asks the decoder for the features of just those.
class Hypergraph {
 public:
  // `score` leaves out the scores of the tails, which must be nodes that have ended.
  EdgeId add_edge(std::span<const TargetSymbol> target, float score) {
    targets_.items.insert(targets_.items.end(), target.begin(), target.end());
    targets_.end_row();
    scores_.push_back(score);
    return static_cast<EdgeId>(scores_.size() - 1);
  }

  // Makes a node of the edges added since the last call, of which there must be one at least.
  NodeId end_node() {
    double best = -std::numeric_limits<double>::infinity();
    for (EdgeId edge = first_edges_.back(); edge < scores_.size(); ++edge) {
      best = std::max(best, viterbi_edge_score(edge));
    }
    viterbi_scores_.push_back(best);
    first_edges_.push_back(static_cast<EdgeId>(scores_.size()));
    return static_cast<NodeId>(viterbi_scores_.size() - 1);
  }

  size_t node_count() const { return viterbi_scores_.size(); }
  size_t edge_count() const { return scores_.size(); }
  // A node's incoming edges are those in [first_edge(node), first_edge(node + 1)).
  EdgeId first_edge(NodeId node) const { return first_edges_[node]; }
  std::span<const TargetSymbol> target(EdgeId edge) const { return targets_[edge]; }
  float score(EdgeId edge) const { return scores_[edge]; }

  // The score of the best derivation whose top edge this is.
  double viterbi_edge_score(EdgeId edge) const {
    double total = scores_[edge];
    for (const TargetSymbol symbol : targets_[edge]) {
      if (symbol.is_tail()) total += viterbi_scores_[symbol.id()];
    }
    return total;
  }

 private:
  Rows<TargetSymbol> targets_;
  std::vector<float> scores_;
  std::vector<EdgeId> first_edges_ = {0};
  std::vector<double> viterbi_scores_;
};

// A model's target words, followed by the words that one sentence passes through untranslated.
// Equal strings have equal ids, so translations that differ in ids differ in text.
class OutputVocabulary {
 public:
  explicit OutputVocabulary(const Vocabulary& model_words) : model_words_(&model_words) {}

  WordId add(std::string_view word) {
    const WordId known = model_words_->find(word);
    if (known != kNoWord) return known;
    return static_cast<WordId>(model_words_->size()) + extra_words_.add(word);
  }
  std::string_view operator[](WordId id) const {
    const auto known = static_cast<WordId>(model_words_->size());
    return id < known ? (*model_words_)[id] : extra_words_[id - known];
  }

 private:
  const Vocabulary* model_words_;
  Vocabulary extra_words_;
};

}  // namespace smtflow
