#include "parser/output.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

#include "support/flat_map.hpp"

namespace smtflow::parser {
namespace {

constexpr std::string_view kRoot = "ROOT";

void append_escaped(std::string_view text, std::string& line) {
  bool after_side = false;  // Whether L or R, and then only backslashes, came before.
  for (size_t position = 0; position < text.size(); ++position) {
    const char byte = text[position];
    if (after_side && text.substr(position).starts_with("RB")) line += '\\';
    if (byte == '(' || byte == ')') {
      line += byte == '(' ? "-LRB-" : "-RRB-";
    } else {
      line += byte;
    }
    after_side = byte == 'L' || byte == 'R' || (after_side && byte == '\\');
  }
}

// A subtree that waits for its parent.
struct Subtree {
  uint32_t start;
  std::string_view label;
  std::string content;

  void append_to(std::string& line, bool is_head) const {
    append_escaped(label, line += '(');
    line.append(is_head ? "-HD " : " ").append(content) += ')';
  }
};

// Puts a phrase over the subtrees from `start` on.
void reduce(std::vector<Subtree>& stack, uint32_t start, std::string_view label,
            const HeadFinder& heads) {
  const auto first = std::ranges::lower_bound(stack, start, {}, &Subtree::start);
  const std::span children(first, stack.end());
  size_t head = children.size();
  if (children.size() > 1) {
    std::vector<uint64_t> labels;
    for (const Subtree& child : children) labels.push_back(hash_text(child.label));
    head = heads.find(hash_text(label), labels);
  }
  std::string content;
  for (size_t child = 0; child < children.size(); ++child) {
    if (child > 0) content += ' ';
    children[child].append_to(content, child == head);
  }
  stack.erase(first, stack.end());
  stack.push_back({start, label, std::move(content)});
}

// A node stands for a span and the chain of labels from its own downwards. A constituent's score
// goes on the edge above it, since `VP` alone and `VP` under `S` share a node but not a score.
class ForestBuilder {
 public:
  explicit ForestBuilder(const Symbols& symbols) : symbols_(symbols) {}

  void add(const Parses& parses, size_t rank, uint32_t length) {
    stack_.clear();
    for (const uint32_t index : parses.best_first[rank]) {
      const auto& [start, end, symbol, is_tag, score] = parses.constituents[index];
      uint64_t key = hash_combine(hash_combine(mix(start), end), is_tag);
      if (is_tag) {
        reduce(hash_combine(key, symbol), {start, end, 0, symbols_.tags[symbol], {}});
      } else {
        uint32_t height = 0;
        for (const WordId label : symbols_.chains[symbol]) {
          key = hash_combine(key, label);
          reduce(key, {start, end, ++height, symbols_.labels[label], {}});
        }
      }
      stack_.back().score = score;
    }
    reduce(hash_text(kRoot), {0, length, ~uint32_t{0}, kRoot, {}});
  }

  void append_to(std::string& line) {
    std::vector<uint32_t> order(nodes_.size()), position(nodes_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](uint32_t id) {
      return std::tuple(nodes_[id].end, nodes_[id].end - nodes_[id].start, nodes_[id].height);
    });
    std::string edges;
    std::vector<double> inside(nodes_.size());
    for (uint32_t index = 0; index < order.size(); ++index) {
      Node& node = nodes_[order[index]];
      position[order[index]] = index;
      inside[order[index]] = normalise(node, inside);
      line.append(index ? " " : "\t").append(std::to_string(node.start)).append(",");
      line.append(std::to_string(node.end)).append(",").append(node.label);
      for (const Edge& edge : node.edges) {
        edges.append(edges.empty() ? "\t" : " ").append(std::to_string(index)).append(",");
        append_score(edge.score, edges);
        if (edge.tails.empty()) edges.append(",w").append(std::to_string(node.start));
        for (const uint32_t tail : edge.tails)
          edges.append(",").append(std::to_string(position[tail]));
      }
    }
    line += edges;
  }

 private:
  struct Edge {
    std::vector<uint32_t> tails;
    double score;
  };
  struct Node {
    uint32_t start, end;
    uint32_t height;  // Orders the nodes of one span.
    std::string_view label;
    std::vector<Edge> edges;
  };
  struct Waiting {
    uint32_t start, node;
    float score;
  };

  void reduce(uint64_t key, Node node) {
    const uint32_t start = node.start;
    const auto [id, is_new] = node_ids_.insert(key >> 1, static_cast<uint32_t>(nodes_.size()));
    if (is_new) nodes_.push_back(std::move(node));
    const auto first = std::ranges::lower_bound(stack_, start, {}, &Waiting::start);
    const std::span children(first, stack_.end());
    for (const Waiting& child : children) key = hash_combine(key, child.node);
    if (seen_edges_.insert(key >> 1).second) {
      Edge& edge = nodes_[id].edges.emplace_back();
      for (const Waiting& child : children) {
        edge.tails.push_back(child.node);
        edge.score += child.score;
      }
    }
    stack_.erase(first, stack_.end());
    stack_.push_back({start, id, 0});
  }

  // Gives each edge its share of the node's inside weight, which it returns. All are logs.
  static double normalise(Node& node, std::span<const double> inside) {
    for (Edge& edge : node.edges) {
      for (const uint32_t tail : edge.tails) edge.score += inside[tail];
    }
    const double best = std::ranges::max_element(node.edges, {}, &Edge::score)->score;
    double sum = 0;
    for (const Edge& edge : node.edges) sum += std::exp(edge.score - best);
    const double total = best + std::log(sum);
    for (Edge& edge : node.edges) edge.score -= total;
    return total;
  }

  static void append_score(double score, std::string& line) {
    char digits[32];
    const auto rounded = static_cast<float>(std::round(score * 1e4) / 1e4 + 0.0);
    line.append(digits, std::to_chars(digits, std::end(digits), rounded).ptr);
  }

  const Symbols& symbols_;
  std::vector<Node> nodes_;
  std::vector<Waiting> stack_;
  FlatMap<uint32_t> node_ids_;
  FlatMap<bool> seen_edges_;
};

}  // namespace

std::string tree_line(const Model& model, const Parses& parses,
                      std::span<const std::string_view> words) {
  std::vector<Subtree> stack;
  for (const uint32_t index : parses.best_first[0]) {
    const Constituent& constituent = parses.constituents[index];
    if (constituent.is_tag) {
      stack.push_back({constituent.start, model.symbols.tags[constituent.symbol], {}});
      append_escaped(words[constituent.start], stack.back().content);
      continue;
    }
    for (const WordId label : model.symbols.chains[constituent.symbol]) {
      reduce(stack, constituent.start, model.symbols.labels[label], model.heads);
    }
  }
  reduce(stack, 0, kRoot, model.heads);
  std::string line;
  stack[0].append_to(line, false);
  return line;
}

std::string forest_line(const Model& model, const Parses& parses,
                        std::span<const std::string_view> words) {
  ForestBuilder forest(model.symbols);
  for (size_t rank = 0; rank < parses.best_first.size(); ++rank) {
    forest.add(parses, rank, static_cast<uint32_t>(words.size()));
  }
  std::string line;
  for (const std::string_view word : words) line.append(line.empty() ? "" : " ").append(word);
  forest.append_to(line);
  return line;
}

}  // namespace smtflow::parser
