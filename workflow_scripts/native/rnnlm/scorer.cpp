#include "rnnlm/scorer.hpp"

#include <algorithm>

#include "support/flat_map.hpp"
#include "support/parallel.hpp"

namespace smtflow::rnnlm {
namespace {

// A tree is closed once it has this many arcs. That bounds memory, and gives threads their work.
constexpr size_t kTreeArcs = 4096;
// Rows of one matrix product, few enough for the result to stay in the cache.
constexpr size_t kProductRows = 128;

// The sentences as what the cell reads: a word, with the context of the word to be predicted next.
// Without contexts, an input's number is its word's. A sentence ends in the input kBoundary.
class Sentences : public Rows<uint32_t> {
 public:
  Sentences(std::span<const WordId> words, std::span<const uint32_t> contexts)
      : words_(words),
        contexts_(contexts),
        size_(words.empty() ? 0 : contexts.size() / words.size()) {
    for (size_t item = 0; item < words.size(); ++item) {
      if (item == offsets.back()) starts.push_back(number(kBoundary, item));
      items.push_back(words[item] == kBoundary ? kBoundary : number(words[item], item + 1));
      if (words[item] == kBoundary) end_row();
    }
  }

  WordId word(uint32_t input) const { return size_ == 0 ? input : inputs_[input].word; }
  std::span<const uint32_t> context(uint32_t input) const {
    return contexts_.subspan(size_ == 0 ? 0 : inputs_[input].next_item * size_, size_);
  }

  std::vector<uint32_t> starts;  // What each sentence reads before its first word.

 private:
  struct Input {
    WordId word;
    size_t next_item;
  };

  uint32_t number(WordId word, size_t next_item) {
    if (size_ == 0) return word;
    uint64_t hash = word;
    for (const uint32_t row : contexts_.subspan(next_item * size_, size_)) {
      hash = hash_combine(hash, row);
    }
    const auto [input, is_new] = numbers_.insert(hash >> 1, inputs_.size());
    if (is_new) inputs_.push_back({word, next_item});
    return input;
  }

  std::span<const WordId> words_;
  std::span<const uint32_t> contexts_;
  size_t size_;
  std::vector<Input> inputs_ = {{kBoundary, 0}};
  FlatMap<uint32_t> numbers_;
};

// A sentence, and the number of its first words that the one before it has too.
struct Branch {
  size_t sentence;
  size_t shared;
};

std::vector<std::vector<Branch>> plan_trees(const Sentences& sentences, bool share_prefixes) {
  std::vector<size_t> order(sentences.size());
  std::iota(order.begin(), order.end(), 0);
  if (share_prefixes) {
    std::ranges::stable_sort(order, [&](size_t left, size_t right) {
      const auto& starts = sentences.starts;
      if (starts[left] != starts[right]) return starts[left] < starts[right];
      return std::ranges::lexicographical_compare(sentences[left], sentences[right]);
    });
  }
  std::vector<std::vector<Branch>> trees;
  size_t arcs = kTreeArcs;
  for (const size_t sentence : order) {
    const auto words = sentences[sentence];
    size_t shared = 0;
    if (arcs >= kTreeArcs) {
      trees.emplace_back();
      arcs = 0;
    } else if (share_prefixes &&
               sentences.starts[sentence] == sentences.starts[trees.back().back().sentence]) {
      const auto before = sentences[trees.back().back().sentence];
      shared = std::ranges::mismatch(words, before).in1 - words.begin();
    }
    trees.back().push_back({sentence, shared});
    arcs += words.size() - shared;
  }
  return trees;
}

// A node is a prefix and has a state; an arc predicts a word from one. Both are numbered by depth,
// and within a depth in the order of the sentences, so the arcs of a node are adjacent.
class TreeScorer {
 public:
  explicit TreeScorer(const ScoringNetwork& network) : network_(network) {}

  void score(const Sentences& sentences, std::span<const Branch> branches,
             std::span<float> scores) {
    build(sentences, branches);
    project_inputs(sentences);
    states_ = state_buffer_.shape(node_inputs_.size(), network_.hidden_size());
    start();
    for (size_t level = 0; level + 1 < level_starts_.size(); ++level) {
      for (size_t node = level_starts_[level]; node < level_starts_[level + 1];
           node += kProductRows) {
        expand(node, std::min(kProductRows, level_starts_[level + 1] - node));
      }
    }
    by_class_.assign(arcs_.size(), network_.class_count(),
                     [&](size_t arc) { return network_.word_classes[arcs_[arc].word]; });
    for (size_t word_class = 0; word_class < network_.class_count(); ++word_class) {
      score_within_class(word_class);
    }
    for (const auto& [item, arc] : item_arcs_) scores[item] = arcs_[arc].score;
  }

 private:
  struct Arc {
    uint32_t from;
    uint32_t to;  // Meaningless for kBoundary, which ends the sentence.
    WordId word;
    float score;
  };
  struct Cursor {
    Branch branch;
    uint32_t node;
  };

  void build(const Sentences& sentences, std::span<const Branch> branches) {
    arcs_.clear();
    item_arcs_.clear();
    node_inputs_.clear();
    level_starts_.assign(1, 0);
    std::vector<Cursor> cursors;
    for (const Branch& branch : branches) {
      const uint32_t start = sentences.starts[branch.sentence];
      if (node_inputs_.empty() || node_inputs_.back() != start) node_inputs_.push_back(start);
      cursors.push_back({branch, static_cast<uint32_t>(node_inputs_.size() - 1)});
    }
    for (size_t depth = 0; !cursors.empty(); ++depth) {
      level_starts_.push_back(node_inputs_.size());
      size_t unfinished = 0;
      for (const auto [branch, node] : cursors) {
        const size_t item = sentences.offsets[branch.sentence] + depth;
        const WordId word = sentences.word(sentences.items[item]);
        if (depth >= branch.shared) {
          arcs_.push_back({node, static_cast<uint32_t>(node_inputs_.size()), word, 0});
          if (word != kBoundary) node_inputs_.push_back(sentences.items[item]);
        }
        item_arcs_.emplace_back(item, arcs_.size() - 1);
        if (word != kBoundary) cursors[unfinished++] = {branch, arcs_.back().to};
      }
      cursors.resize(unfinished);
    }
    next_arc_ = 0;
  }

  // Projects each distinct input once, and turns `node_inputs_` into rows of `inputs_`.
  void project_inputs(const Sentences& sentences) {
    FlatMap<uint32_t> rows;
    for (uint32_t& input : node_inputs_) input = rows.insert(input, rows.size()).first;
    const Matrix embeddings = gathered_.shape(rows.size(), network_.embedding_size());
    rows.for_each([&](uint64_t input, uint32_t row) {
      network_.embed(sentences.word(input), sentences.context(input), embeddings[row]);
    });
    inputs_ = input_buffer_.shape(rows.size(), network_.cell_size());
    network_.project(embeddings, network_.input_factor, inputs_);
  }

  void start() {
    const std::vector<float> zeros(network_.cell_size());
    gates_.resize(network_.cell_size());
    for (size_t root = 0; root < level_starts_[1]; ++root) {
      network_.advance(inputs_[node_inputs_[root]], zeros.data(), zeros.data(), gates_.data(),
                       states_[root]);
    }
  }

  // Gives the arcs of some nodes their class's log probability, and their children a state.
  void expand(size_t first, size_t count) {
    const Matrix states = states_.row_range(first, count);
    const Matrix logits = logits_.shape(count, network_.class_count());
    network_.class_factor.multiply(states, logits);
    const Matrix recurrents = recurrents_of_parents(first + count);
    size_t parent = 0;
    for (size_t row = 0; row < count; ++row) {
      const float normaliser = log_normaliser(logits[row], network_.class_bias[0], logits.columns);
      for (; next_arc_ < arcs_.size() && arcs_[next_arc_].from == first + row; ++next_arc_) {
        Arc& arc = arcs_[next_arc_];
        arc.score = logits[row][network_.word_classes[arc.word]] - normaliser;
        if (arc.word == kBoundary) continue;
        if (nodes_[parent] != arc.from) ++parent;
        network_.advance(inputs_[node_inputs_[arc.to]], recurrents[parent], states[row],
                         gates_.data(), states_[arc.to]);
      }
    }
  }

  // Lists in `nodes_` the nodes up to `end` that are yet to be expanded and have children, and
  // returns what each contributes to their cells. Most hypotheses end in a node without any.
  Matrix recurrents_of_parents(size_t end) {
    nodes_.clear();
    for (size_t arc = next_arc_; arc < arcs_.size() && arcs_[arc].from < end; ++arc) {
      if (arcs_[arc].word != kBoundary) nodes_.push_back(arcs_[arc].from);
    }
    nodes_.erase(std::unique(nodes_.begin(), nodes_.end()), nodes_.end());
    const Matrix recurrents = recurrents_.shape(nodes_.size(), network_.cell_size());
    if (recurrents.empty()) return recurrents;
    network_.recurrent_factor.multiply(gather_rows(states_, nodes_, gathered_), recurrents);
    return recurrents;
  }

  void score_within_class(size_t word_class) {
    const std::span<const uint32_t> arcs = by_class_[word_class];
    const size_t first_word = network_.class_offsets[word_class];
    const size_t size = network_.class_size(word_class);
    if (size == 1) return;
    nodes_.clear();
    for (const uint32_t arc : arcs) nodes_.push_back(arcs_[arc].from);
    nodes_.erase(std::unique(nodes_.begin(), nodes_.end()), nodes_.end());
    auto arc = arcs.begin();
    for (size_t first = 0; first < nodes_.size(); first += kProductRows) {
      const auto nodes =
          std::span(nodes_).subspan(first, std::min(kProductRows, nodes_.size() - first));
      const Matrix logits = logits_.shape(nodes.size(), size);
      network_.word_factors[word_class].multiply(gather_rows(states_, nodes, gathered_), logits);
      for (size_t row = 0; row < nodes.size(); ++row) {
        const float normaliser =
            log_normaliser(logits[row], network_.word_bias[0] + first_word, size);
        for (; arc != arcs.end() && arcs_[*arc].from == nodes[row]; ++arc) {
          arcs_[*arc].score += logits[row][arcs_[*arc].word - first_word] - normaliser;
        }
      }
    }
  }

  const ScoringNetwork& network_;
  std::vector<Arc> arcs_;
  size_t next_arc_ = 0;
  std::vector<std::pair<size_t, size_t>> item_arcs_;
  std::vector<uint32_t> node_inputs_;
  std::vector<size_t> level_starts_;
  std::vector<uint32_t> nodes_;
  std::vector<float> gates_;
  Groups by_class_;
  Matrix inputs_, states_;
  Buffer input_buffer_, state_buffer_, gathered_, logits_, recurrents_;
};

}  // namespace

ScoringNetwork::ScoringNetwork(const Network& network, Precision precision)
    : Network(network),
      input_factor(Product::kAB, input, precision),
      recurrent_factor(Product::kAB, recurrent, precision),
      class_factor(Product::kAB, class_output, precision) {
  for (size_t word_class = 0; word_class < class_count(); ++word_class) {
    const Matrix words = word_output.row_range(class_offsets[word_class], class_size(word_class));
    word_factors.emplace_back(Product::kABTransposed, words, precision);
  }
}

std::vector<float> score_words(const ScoringNetwork& network, std::span<const WordId> words,
                               std::span<const uint32_t> contexts, bool share_prefixes,
                               int threads) {
  const Sentences sentences(words, contexts);
  const auto trees = plan_trees(sentences, share_prefixes);
  std::vector<float> scores(sentences.items.size());
  std::vector<TreeScorer> scorers;
  for (int worker = 0; worker < std::max(threads, 1); ++worker) scorers.emplace_back(network);
  parallel_for(trees.size(), threads, [&](size_t tree, int worker) {
    scorers[worker].score(sentences, trees[tree], scores);
  });
  return scores;
}

}  // namespace smtflow::rnnlm
