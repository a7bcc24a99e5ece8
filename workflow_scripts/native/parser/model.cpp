#include "parser/model.hpp"

#include <algorithm>
#include <cmath>

namespace smtflow::parser {
namespace {

constexpr std::string_view kKind = "parser";
constexpr uint32_t kVersion = 1;

bool starts_character(char byte) {
  return (byte & 0xC0) != 0x80;
}

// Runs of letters become `a`, runs of digits `0`; other ASCII characters stay.
void append_shape(std::string_view word, std::string& shape) {
  for (const char byte : word) {
    const bool is_letter = (byte & 0x80) || (byte >= 'a' && byte <= 'z');
    const char kind = is_letter ? 'a' : byte >= '0' && byte <= '9' ? '0' : byte;
    if (kind != shape.back()) shape += kind;
  }
}

template <class Visit>
void for_each_head_feature(uint64_t parent, std::span<const uint64_t> children, size_t candidate,
                           Visit visit) {
  constexpr size_t kWindow = 8;
  const uint64_t base = hash_combine(parent, children[candidate]);
  const auto add = [&](uint64_t kind, uint64_t value) {
    visit(hash_combine(hash_combine(base, kind), value) % HeadFinder::kSize);
  };
  add(0, 0);
  add(1, candidate > 0 ? children[candidate - 1] : 0);
  add(2, candidate + 1 < children.size() ? children[candidate + 1] : 0);
  const size_t end = std::min(candidate + kWindow, children.size());
  for (size_t other = candidate - std::min(candidate, kWindow); other < end; ++other) {
    if (other != candidate) add(other < candidate ? 3 : 4, children[other]);
  }
}

std::vector<float> head_scores(const HeadFinder& heads, uint64_t parent,
                               std::span<const uint64_t> children) {
  std::vector<float> scores(children.size());
  for (size_t child = 0; child < children.size(); ++child) {
    for_each_head_feature(parent, children, child,
                          [&](size_t feature) { scores[child] += heads.weights[feature]; });
  }
  return scores;
}

template <class Values>
void read_array(const ModelReader& file, std::string_view name, Values& values) {
  const auto stored = file.array<typename Values::value_type>(name);
  values.assign(stored.begin(), stored.end());
}

template <class Values>
void read_weights(const ModelReader& file, std::string_view name, size_t size, Values& values) {
  read_array(file, name, values);
  file.require(values.size() == size &&
               std::ranges::all_of(values, [](float value) { return std::fabs(value) < 1e4f; }));
}

Symbols read_symbols(const ModelReader& file, const Shape& shape) {
  Symbols symbols;
  symbols.tags = Vocabulary(file, "tags");
  symbols.labels = Vocabulary(file, "labels");
  auto& [labels, offsets] = symbols.chains;
  read_array(file, "chain_labels", labels);
  read_array(file, "chain_offsets", offsets);
  file.require(symbols.tags.size() == shape.tags && offsets.size() == size_t{shape.chains} + 1 &&
               offsets.back() == labels.size() &&
               std::ranges::adjacent_find(offsets, std::greater_equal()) == offsets.end());
  for (const WordId label : labels) file.require(label < symbols.labels.size());
  return symbols;
}

}  // namespace

void Lexicon::for_each_feature(std::string_view word,
                               const std::function<void(std::string_view)>& visit) const {
  constexpr size_t kLongestSuffix = 5, kLongestPrefix = 3;
  std::string name;
  const auto add = [&](char kind, std::string_view value) {
    visit(name.assign(1, kind).append(value));
  };
  add('w', word);
  const WordId known = class_words.find(word);
  add('c', known == kNoWord ? "" : std::to_string(classes[known]));
  for (size_t start = word.size(), length = 0; start-- > 1 && length < kLongestSuffix;) {
    if (!starts_character(word[start])) continue;
    add('s', word.substr(start));
    ++length;
  }
  for (size_t end = 1, length = 0; end < word.size() && length < kLongestPrefix; ++end) {
    if (starts_character(word[end]) && ++length > 1) add('p', word.substr(0, end));
  }
  append_shape(word, name.assign(1, '#'));
  if (name != "#a") visit(name);
}

size_t HeadFinder::find(uint64_t parent, std::span<const uint64_t> children) const {
  const std::vector<float> scores = head_scores(*this, parent, children);
  return std::ranges::max_element(scores) - scores.begin();
}

void HeadFinder::learn(uint64_t parent, std::span<const uint64_t> children, size_t head,
                       float rate) {
  std::vector<float> scores = head_scores(*this, parent, children);
  log_softmax(scores);
  for (size_t child = 0; child < children.size(); ++child) {
    const float step = rate * ((child == head) - std::exp(scores[child]));
    for_each_head_feature(parent, children, child,
                          [&](size_t feature) { weights[feature] += step; });
  }
}

Model Model::load(const Path& path) {
  const ModelReader file(path, kKind, kVersion);
  const auto shape = file.value<Shape>("shape");
  file.require(shape.is_valid());
  // Step by step: GCC 12 destroys members twice if an initialiser throws within nested braces.
  Model model{Network(shape), {}, {}, {}};
  model.lexicon.features = Vocabulary(file, "features");
  model.lexicon.class_words = Vocabulary(file, "class_words");
  model.symbols = read_symbols(file, shape);
  read_weights(file, "embeddings", size_t{shape.features} * shape.embedding_size,
               model.network.embeddings);
  read_weights(file, "weights", model.network.layout.size, model.network.weights);
  read_weights(file, "heads", HeadFinder::kSize, model.heads.weights);
  read_array(file, "classes", model.lexicon.classes);
  file.require(model.lexicon.features.size() == shape.features &&
               model.lexicon.classes.size() == model.lexicon.class_words.size());
  return model;
}

void Model::save(const Path& path) const {
  ModelWriter file(path, kKind, kVersion);
  file.add_value("shape", network.shape);
  file.add_array("embeddings", network.embeddings);
  file.add_array("weights", network.weights);
  lexicon.features.save(file, "features");
  lexicon.class_words.save(file, "class_words");
  file.add_array("classes", lexicon.classes);
  symbols.tags.save(file, "tags");
  symbols.labels.save(file, "labels");
  file.add_array("chain_labels", symbols.chains.items);
  file.add_array("chain_offsets", symbols.chains.offsets);
  file.add_array("heads", heads.weights);
  file.commit();
}

}  // namespace smtflow::parser
