#include <algorithm>
#include <cmath>

#include "f2s/forest.hpp"
#include "support/tokens.hpp"

namespace smtflow::f2s {
namespace {

constexpr std::string_view kHeadMark = "-HD";
constexpr double kLargestScore = 1e9;  // Sums of scores must stay finite.

// Whether the text ends in L or R and then any backslashes.
bool ends_like_an_escape(std::string_view text) {
  const size_t last = text.find_last_not_of('\\');
  return last != text.npos && (text[last] == 'L' || text[last] == 'R');
}

class TreeReader {
 public:
  explicit TreeReader(const Origin& origin) : origin_(origin) {}

  ParsedForest read(std::string_view line) {
    const std::vector<std::string_view> tokens = tokenize(line);
    if (tokens.size() <= 4) {
      std::string joined;
      for (const std::string_view token : tokens) joined += token;
      if (joined.empty() || joined == "()" || joined == "(())") return {};
    }
    for (size_t index = 0; index < tokens.size(); ++index) {
      const bool after_opening = index > 0 && tokens[index - 1] == "(";
      if (tokens[index] == "(") {
        open(after_opening);
      } else if (open_.empty()) {
        fail("something stands outside all brackets");
      } else if (tokens[index] == ")") {
        close();
      } else if (after_opening) {
        open_.back().label = tokens[index];
      } else {
        add_word(tokens[index]);
      }
    }
    if (!open_.empty()) fail("a bracket is not closed");
    return std::move(forest_);
  }

 private:
  struct Bracket {
    std::string_view label;
    uint32_t start;
    size_t first_child;  // In `children_`.
    bool has_word = false;
  };

  static std::vector<std::string_view> tokenize(std::string_view line) {
    const auto is_bracket = [](char byte) { return byte == '(' || byte == ')'; };
    const auto is_blank = [](char byte) { return byte == ' ' || byte == '\r' || byte == '\n'; };
    std::vector<std::string_view> tokens;
    for (size_t start = 0, end; start < line.size(); start = end) {
      end = start + 1;
      if (is_blank(line[start])) continue;
      if (!is_bracket(line[start])) {
        while (end < line.size() && !is_bracket(line[end]) && !is_blank(line[end])) ++end;
      }
      tokens.push_back(line.substr(start, end - start));
    }
    return tokens;
  }

  void open(bool after_opening) {
    if (open_.empty() && !children_.empty()) fail("a second tree follows the first");
    if (!open_.empty() && open_.back().has_word) fail("a word has no bracket of its own");
    if (after_opening && open_.size() > 1) fail("an inner bracket has no label");
    open_.push_back({"ROOT", static_cast<uint32_t>(forest_.words.size()), children_.size()});
  }

  void add_word(std::string_view word) {
    Bracket& bracket = open_.back();
    if (bracket.start != forest_.words.size()) fail("a word has no bracket of its own");
    bracket.has_word = true;
    forest_.words.push_back(unescape_brackets(word));
  }

  void close() {
    Bracket bracket = open_.back();
    open_.pop_back();
    if (bracket.start == forest_.words.size()) fail("a bracket holds no word");
    if (bracket.label.ends_with(kHeadMark) && bracket.label != kHeadMark) {
      bracket.label.remove_suffix(kHeadMark.size());
    }
    const auto node = static_cast<uint32_t>(forest_.nodes.size());
    forest_.nodes.push_back({bracket.start, static_cast<uint32_t>(forest_.words.size()),
                             unescape_brackets(bracket.label)});
    forest_.edges.push_back({node, 0, static_cast<uint32_t>(forest_.tails.size()),
                             static_cast<uint32_t>(children_.size() - bracket.first_child)});
    forest_.tails.insert(forest_.tails.end(), children_.begin() + bracket.first_child,
                         children_.end());
    children_.resize(bracket.first_child);
    children_.push_back(node);
  }

  [[noreturn]] void fail(const std::string& fault) const {
    throw InputError("is not a tree in Penn brackets (" + fault + ")",
                     "Write trees as (S (NP (PRP it)) (VP (VBZ works))), with -LRB- and -RRB- for "
                     "parentheses in words.",
                     origin_.path, origin_.line);
  }

  const Origin& origin_;
  ParsedForest forest_;
  std::vector<Bracket> open_;
  std::vector<uint32_t> children_;
};

class ForestReader {
 public:
  explicit ForestReader(const Origin& origin) : origin_(origin) {}

  ParsedForest read(std::string_view line) {
    if (std::ranges::count(line, '\t') != 2) fail("it does not have three fields");
    for_each_token(take(line, '\t'), [&](auto word) { forest_.words.emplace_back(word); });
    for_each_token(take(line, '\t'), [&](auto item) { add_node(item); });
    for_each_token(line, [&](auto item) { add_edge(item); });
    if (forest_.nodes.empty() || forest_.nodes.back().start != 0 ||
        forest_.nodes.back().end != forest_.words.size()) {
      fail("the root does not span the sentence");
    }
    std::ranges::stable_sort(forest_.edges, {}, &ParsedForest::Edge::head);
    size_t heads = 0;
    for (const ParsedForest::Edge& edge : forest_.edges) heads += edge.head == heads;
    if (heads != forest_.nodes.size()) fail("a node has no edge");
    return std::move(forest_);
  }

 private:
  // Removes and returns what precedes the separator, or all of the text.
  static std::string_view take(std::string_view& text, char separator) {
    const std::string_view field = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(text.size(), field.size() + 1));
    return field;
  }

  uint32_t index_below(std::string_view text, size_t bound) const {
    const auto index = parse_number<uint32_t>(text);
    if (!index || *index >= bound) fail("a position or a node number is out of range");
    return *index;
  }

  void add_node(std::string_view item) {
    const uint32_t start = index_below(take(item, ','), forest_.words.size());
    const uint32_t end = index_below(take(item, ','), forest_.words.size() + 1);
    if (start >= end || item.empty()) fail("a node lacks a label or a proper span");
    forest_.nodes.push_back({start, end, std::string(item)});
  }

  void add_edge(std::string_view item) {
    const uint32_t head = index_below(take(item, ','), forest_.nodes.size());
    const auto score = parse_number<double>(take(item, ','));
    if (!score || !std::isfinite(*score)) fail("an edge has no finite score");
    const auto first_tail = static_cast<uint32_t>(forest_.tails.size());
    uint32_t position = forest_.nodes[head].start;
    if (item.starts_with('w')) {
      if (index_below(item.substr(1), forest_.words.size()) != position++) fail(kWrongTails);
    } else {
      while (!item.empty()) {
        const uint32_t tail = forest_.tails.emplace_back(index_below(take(item, ','), head));
        if (forest_.nodes[tail].start != position) fail(kWrongTails);
        position = forest_.nodes[tail].end;
      }
    }
    if (position != forest_.nodes[head].end) fail(kWrongTails);
    forest_.edges.push_back({head,
                             static_cast<float>(std::clamp(*score, -kLargestScore, kLargestScore)),
                             first_tail, static_cast<uint32_t>(forest_.tails.size() - first_tail)});
  }

  [[noreturn]] void fail(const std::string& fault) const {
    throw InputError("is not a forest (" + fault + ")",
                     "Make the file with `smtflow parse` or `smtflow import-parses`.", origin_.path,
                     origin_.line);
  }

  static constexpr const char* kWrongTails = "the tails of an edge do not cover its head";

  const Origin& origin_;
  ParsedForest forest_;
};

}  // namespace

ParsedForest parse_forest(std::string_view line, const Origin& origin) {
  if (line.find('\t') != line.npos) return ForestReader(origin).read(line);
  return TreeReader(origin).read(line);
}

std::string escape_brackets(std::string_view text) {
  std::string escaped;
  for (size_t index = 0; index < text.size(); ++index) {
    if (text.substr(index).starts_with("RB") && ends_like_an_escape(text.substr(0, index))) {
      escaped += '\\';
    }
    escaped += text[index] == '(' ? "-LRB-" : text[index] == ')' ? "-RRB-" : text.substr(index, 1);
  }
  return escaped;
}

std::string unescape_brackets(std::string_view text) {
  std::string plain(text);
  if (text.find("RB") == text.npos) return plain;
  for (const auto& [name, bracket] : {std::pair("-LRB-", "("), std::pair("-RRB-", ")")}) {
    for (size_t at = 0; (at = plain.find(name, at)) != plain.npos;) plain.replace(at, 5, bracket);
  }
  for (size_t at = 0; (at = plain.find("\\RB", at)) != plain.npos; ++at) {
    if (ends_like_an_escape(std::string_view(plain).substr(0, at))) plain.erase(at, 1);
  }
  return plain;
}

}  // namespace smtflow::f2s
