#include "preorder/tree_nodes.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "support/hash.hpp"

namespace smtflow::preorder {
namespace {

constexpr std::string_view kHeadMark = "-HD";
constexpr int kNone = -1;

struct Node {
  std::string_view name;
  uint64_t label = 0;
  int parent = kNone;
  int start = 0;
  int end = 0;
  int head_word = kNone;
  bool is_head = false;
  std::vector<int> children;
};

struct Word {
  std::string_view tag_name;
  uint64_t tag = 0;
  uint64_t form = 0;
};

// Parents come before their children.
struct Tree {
  std::vector<Node> nodes;
  std::vector<Word> words;

  Word word(int position) const {
    return static_cast<size_t>(position) < words.size() ? words[position] : Word{};
  }
  uint64_t label(int node) const { return node == kNone ? 0 : nodes[node].label; }
};

std::string_view take_name(std::string_view& text) {
  const auto name = text.substr(0, text.find_first_of("() \t\r\n"));
  text.remove_prefix(name.size());
  return name;
}

Node open_node(std::string_view name, int parent, int start) {
  Node node;
  node.is_head = name.size() > kHeadMark.size() && name.ends_with(kHeadMark);
  node.name = name.substr(0, name.size() - (node.is_head ? kHeadMark.size() : 0));
  node.label = hash_text(node.name);
  node.parent = parent;
  node.start = start;
  return node;
}

// Reads what formats/trees.py writes, and leaves it to that module to explain any other line.
bool read_tree(std::string_view text, Tree& tree) {
  tree.nodes.clear();
  tree.words.clear();
  int open = kNone;
  while (!text.empty()) {
    const int position = static_cast<int>(tree.words.size());
    const auto is_empty = [&] { return tree.nodes[open].start == position; };
    if (const auto form = take_name(text); !form.empty()) {
      if (open == kNone || !is_empty()) return false;
      tree.nodes[open].head_word = position;
      tree.words.push_back({tree.nodes[open].name, tree.nodes[open].label, hash_text(form)});
      continue;
    }
    const char mark = text.front();
    text.remove_prefix(1);
    if (mark == '(') {
      const int node = static_cast<int>(tree.nodes.size());
      if (open == kNone ? node > 0 : tree.nodes[open].children.empty() && !is_empty()) return false;
      if (open != kNone) tree.nodes[open].children.push_back(node);
      tree.nodes.push_back(open_node(take_name(text), open, position));
      open = node;
    } else if (mark == ')') {
      if (open == kNone || is_empty()) return false;
      Node& node = tree.nodes[open];
      node.end = position;
      open = node.parent;
      if (open != kNone && (node.is_head || tree.nodes[open].head_word == kNone)) {
        tree.nodes[open].head_word = node.head_word;
      }
    }
  }
  return open == kNone;
}

// TIGER has no label for subordinate clauses, so their first tag tells them from other sentences.
std::string_view category_of(const Tree& tree, const Node& node) {
  if (node.name == "SBAR" || node.name == "SBARQ") return "SBAR(Q)";
  if (node.name != "S" && node.name != "SQ" && node.name != "SINV") return node.name;
  const std::string_view tag = tree.words[node.start].tag_name;
  return tag == "KOUS" || tag == "PRELS" || tag == "PRELAT" ? "SBAR(Q)" : "SENT";
}

void add_features(const Tree& tree, const Node& node, std::vector<uint64_t>& features) {
  const size_t first = features.size();
  const auto add = [&](auto... values) {
    uint64_t hash = mix(features.size() - first + 1);
    ((hash = hash_combine(hash, static_cast<uint64_t>(values))), ...);
    features.push_back(hash);
  };
  uint64_t topology = 0;
  uint64_t head_tags = 0;
  for (const int child : node.children) {
    topology = hash_combine(topology, tree.label(child));
    head_tags = hash_combine(head_tags, tree.words[tree.nodes[child].head_word].tag);
  }
  bool is_nested = false;
  for (int above = node.parent; above != kNone && !is_nested; above = tree.nodes[above].parent) {
    is_nested = tree.label(above) == node.label;
  }
  const Word head = tree.words[node.head_word];
  const Node& parent = node.parent == kNone ? node : tree.nodes[node.parent];
  add(node.label, topology);
  add(head.tag, head_tags);
  add(node.label, head.tag);
  add(tree.label(node.parent) == node.label);
  add(is_nested);

  add(node.label, parent.label, tree.label(parent.parent), head.tag);
  add(node.label, tree.word(node.start - 1).form);
  add(node.label, tree.word(parent.start - 1).form);
  add(node.label, tree.word(node.end).tag);
  uint64_t previous = 0;
  for (const int index : node.children) {
    const Node& child = tree.nodes[index];
    add(node.label, child.label, tree.words[child.head_word].tag);
    add(previous, child.label);
    add(tree.words[child.head_word].form);
    add(child.label, tree.words[child.start].form);
    add(child.label, std::bit_width(static_cast<unsigned>(child.end - child.start)));
    previous = child.label;
  }
}

// How many fewer pairs of words cross if `later` is put before `earlier`.
int gain_of_swap(const Node& earlier, const Node& later, const Ranks& ranks) {
  int gain = 0;
  for (int left = earlier.start; left < earlier.end; ++left) {
    for (int right = later.start; right < later.end; ++right) {
      if (ranks[left] == kUnaligned || ranks[right] == kUnaligned) continue;
      gain += (ranks[left] > ranks[right]) - (ranks[left] < ranks[right]);
    }
  }
  return gain;
}

// Inserts each child where it crosses least, and permutes the node's part of `words` to match.
Permutation unfold(const Tree& tree, const Node& node, const Ranks& ranks, Permutation& words) {
  const auto child = [&](int index) -> const Node& { return tree.nodes[node.children[index]]; };
  Permutation order;
  for (int next = 0; next < std::ssize(node.children); ++next) {
    int best_place = next;
    for (int place = next - 1, gain = 0, best_gain = 0; place >= 0; --place) {
      gain += gain_of_swap(child(order[place]), child(next), ranks);
      if (gain <= best_gain) continue;
      best_gain = gain;
      best_place = place;
    }
    order.insert(order.begin() + best_place, next);
  }
  Permutation moved;
  for (const int index : order) {
    moved.insert(moved.end(), words.begin() + child(index).start, words.begin() + child(index).end);
  }
  std::ranges::copy(moved, words.begin() + node.start);
  return order;
}

void add_nodes(const Tree& tree, int sentence, const Ranks* ranks, TreeNodes& result) {
  for (auto node = tree.nodes.rbegin(); node != tree.nodes.rend(); ++node) {
    if (node->children.size() < 2 || node->children.size() > kMaxChildren) continue;
    NodeTable& table = result.by_children[node->children.size()];
    table.sentences.push_back(sentence);
    table.categories.push_back(result.categories.add(category_of(tree, *node)));
    for (const int child : node->children) table.bounds.push_back(tree.nodes[child].start);
    table.bounds.push_back(node->end);
    add_features(tree, *node, table.features);
    if (!ranks) continue;
    const Permutation order = unfold(tree, *node, *ranks, result.unfolded.back());
    table.orders.insert(table.orders.end(), order.begin(), order.end());
  }
}

}  // namespace

TreeNodes describe_trees(const std::vector<std::string>& trees, const std::vector<int>& lengths,
                         const std::vector<Ranks>& ranks) {
  TreeNodes result;
  Tree tree;
  for (int sentence = 0; sentence < std::ssize(trees); ++sentence) {
    const int length = lengths.at(sentence);
    const Ranks* own_ranks = ranks.empty() ? nullptr : &ranks.at(sentence);
    if (own_ranks) {
      if (std::ssize(*own_ranks) != length) throw std::invalid_argument("a rank is missing");
      Permutation& words = result.unfolded.emplace_back(length);
      std::iota(words.begin(), words.end(), 0);
    }
    if (read_tree(trees[sentence], tree) && std::ssize(tree.words) == length) {
      add_nodes(tree, sentence, own_ranks, result);
    } else {
      result.refused.push_back(sentence);
    }
  }
  return result;
}

}  // namespace smtflow::preorder
