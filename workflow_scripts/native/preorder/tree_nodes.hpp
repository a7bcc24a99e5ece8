// The tree nodes whose children the transducer may permute, and their hashed features (ILLC section
// 3.2). The features are part of the model format: a change to one needs a new format version.
#pragma once

#include <array>
#include <string>

#include "preorder/ranks.hpp"

namespace smtflow::preorder {

inline constexpr size_t kMaxChildren = 10;

// Nodes with one number of children. Every array has equally many items for each node.
struct NodeTable {
  std::vector<int> sentences;
  std::vector<WordId> categories;
  std::vector<int> bounds;  // Where each child starts, and then where the last one ends.
  std::vector<uint64_t> features;
  std::vector<int> orders;  // The children once unfolded; only where ranks are given.
};

struct TreeNodes {
  std::array<NodeTable, kMaxChildren + 1> by_children;
  Vocabulary categories;
  std::vector<Permutation> unfolded;  // Of each sentence; only where ranks are given.
  std::vector<int> refused;           // Lines that are no tree of their sentence's length.
};

// `trees` are in Penn brackets with head marks. `ranks` is empty, or has one for each sentence.
TreeNodes describe_trees(const std::vector<std::string>& trees, const std::vector<int>& lengths,
                         const std::vector<Ranks>& ranks);

}  // namespace smtflow::preorder
