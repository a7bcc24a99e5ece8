// Source trees and forests: as their lines spell them, and binarised for rule matching.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "support/error.hpp"

namespace smtflow::f2s {

// Where a line came from, for error messages.
struct Origin {
  Path path;
  size_t line = 0;
};

// Children come before parents, and the root is last. An empty sentence has no nodes.
struct ParsedForest {
  struct Node {
    uint32_t start;
    uint32_t end;
    std::string label;
  };
  struct Edge {
    uint32_t head;
    float score;
    uint32_t first_tail;
    uint32_t tail_count;  // 0 where the head is a preterminal over its word.
  };

  std::span<const uint32_t> tails_of(const Edge& edge) const {
    return std::span(tails).subspan(edge.first_tail, edge.tail_count);
  }

  std::vector<std::string> words;
  std::vector<Node> nodes;
  std::vector<Edge> edges;  // In the order of their heads.
  std::vector<uint32_t> tails;
};

// Reads a tree line or a forest line; smtflow.base.formats.trees and .forests define the two.
ParsedForest parse_forest(std::string_view line, const Origin& origin);

// The spelling of words and labels inside Penn brackets, and its inverse.
std::string escape_brackets(std::string_view text);
std::string unescape_brackets(std::string_view text);

// Part of the rule table format.
struct Binarization {
  uint32_t branches_left;
  uint32_t raises_punctuation;
};

// Ordered like a ParsedForest. Every node is part of some parse.
struct Forest {
  static constexpr uint32_t kNoNode = ~uint32_t{0};

  struct Edge {
    float score;     // Shifted so that the best edge of each node has 0.
    uint32_t left;   // kNoNode where the head is a preterminal.
    uint32_t right;  // kNoNode where the head has one child.
  };
  struct Node {
    uint32_t start;
    uint32_t end;
    std::string label;
    uint64_t label_hash;
    uint32_t first_edge = 0;
    uint32_t edge_count = 0;
  };

  std::span<const Edge> edges_of(uint32_t node) const {
    return std::span(edges).subspan(nodes[node].first_edge, nodes[node].edge_count);
  }

  std::vector<std::string> words;
  std::vector<uint64_t> word_hashes;
  std::vector<Node> nodes;
  std::vector<Edge> edges;
};

// Splits wide edges with nodes named LABEL', and drops the edges whose best parse is more than
// `beam` below the best. A parse then scores its difference from the best parse.
Forest binarize(ParsedForest parsed, Binarization binarization, float beam);

}  // namespace smtflow::f2s
