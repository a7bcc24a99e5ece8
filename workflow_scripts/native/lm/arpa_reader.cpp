#include <cmath>
#include <limits>

#include "lm/arpa.hpp"
#include "lm/fields.hpp"
#include "support/tokens.hpp"

namespace smtflow::lm {
namespace {

constexpr float kUnlisted = std::numeric_limits<float>::quiet_NaN();
constexpr float kImpossible = -100;

std::string quote(std::string_view field) {
  return "'" + std::string(field.substr(0, 40)) + "'";
}

void restore_unlisted(const Level& contexts, Level& level) {
  for (size_t context = 0; context < contexts.size(); ++context) {
    for (uint32_t i = contexts.children[context]; i < contexts.children[context + 1]; ++i) {
      if (!std::isnan(level.log_probabilities[i])) continue;
      level.log_probabilities[i] =
          contexts.backoffs[context] + contexts.log_probabilities[level.suffixes[i]];
    }
  }
}

}  // namespace

void ArpaReader::fail(const std::string& problem) const {
  throw InputError(problem, "Give a whole ARPA file, or a model from `smtflow lm train`.", path_,
                   line_number_);
}

void ArpaReader::add_line(std::string_view line) {
  ++line_number_;
  fields_.clear();
  for_each_field(line, [&](std::string_view field) { fields_.push_back(field); });
  if (fields_.empty() || part_ == Part::kEnd) return;
  if (part_ == Part::kPreamble) {
    if (fields_[0] == "\\data\\") part_ = Part::kCounts;
  } else if (fields_[0].starts_with('\\')) {
    begin_section();
  } else if (part_ == Part::kCounts) {
    read_count();
  } else {
    read_ngram();
  }
}

void ArpaReader::read_count() {
  std::string joined;  // Some toolkits pad the numbers with spaces.
  for (const std::string_view field : fields_) joined += field;
  const std::string order = std::to_string(declared_counts_.size() + 1);
  const std::string start = "ngram" + order + "=";
  const auto count =
      parse_number<uint64_t>(joined.starts_with(start) ? joined.substr(start.size()) : "");
  if (!count) fail("should read 'ngram " + order + "=' and a count");
  if (declared_counts_.size() == kMaxOrder) {
    throw InputError("has n-grams of order " + order,
                     "Give a model of order " + std::to_string(kMaxOrder) + " or less.", path_,
                     line_number_);
  }
  declared_counts_.push_back(*count);
}

void ArpaReader::begin_section() {
  if (declared_counts_.empty()) fail("comes before any 'ngram 1=' line");
  if (order_ == 0) {
    builder_.emplace(declared_counts_.size());
  } else if (listed_ != declared_counts_[order_ - 1]) {
    fail("follows " + std::to_string(listed_) + " " + std::to_string(order_) +
         "-grams, but the header promises " + std::to_string(declared_counts_[order_ - 1]));
  }
  if (order_ == 1 && !is_listed(0, kSentenceEnd)) fail("follows 1-grams that lack </s>");
  const bool last = order_ == declared_counts_.size();
  const std::string expected = last ? "\\end\\" : "\\" + std::to_string(++order_) + "-grams:";
  if (fields_[0] != expected) fail("should read " + quote(expected));
  part_ = last ? Part::kEnd : Part::kNgrams;
  listed_ = 0;
}

float ArpaReader::read_weight(std::string_view field) const {
  const auto weight = parse_number<double>(field);
  if (!weight || !(*weight < 100)) fail(quote(field) + " is not a log10 weight");
  return std::max<double>(*weight, kImpossible);
}

WordId ArpaReader::read_word(std::string_view field) {
  if (resembles_marker(field)) {
    if (field == "<unk>") return kUnknown;
    if (field == "<s>") return kSentenceBegin;
    if (field == "</s>") return kSentenceEnd;
    field.remove_prefix(1);
  }
  const WordId word = order_ == 1 ? vocabulary_.add(field) : vocabulary_.find(field);
  if (word == kNoWord) fail("has the word " + quote(field) + ", which is not among the 1-grams");
  return word;
}

void ArpaReader::read_ngram() {
  if (fields_.size() != order_ + 1 && fields_.size() != order_ + 2) {
    fail("is not a probability, a " + std::to_string(order_) + "-gram and an optional backoff");
  }
  const Weights weights = {read_weight(fields_[0]),
                           fields_.size() == order_ + 2 ? read_weight(fields_.back()) : 0};
  if (weights.log_probability > 0) fail("has a probability above one");
  WordId words[kMaxOrder];
  for (size_t i = 0; i < order_; ++i) words[i] = read_word(fields_[i + 1]);
  ++listed_;
  // No query has <s> after another word.
  if (std::find(words + 1, words + order_, kSentenceBegin) != words + order_) return;

  const uint32_t number = builder_->add({words, order_});
  if (is_listed(order_ - 1, number)) fail("repeats an n-gram");
  std::vector<Weights>& level = weights_[order_ - 1];
  if (number >= level.size()) level.resize(number + 1, {kUnlisted, 0});
  level[number] = weights;
}

bool ArpaReader::is_listed(size_t level, uint32_t number) const {
  return number < weights_[level].size() && !std::isnan(weights_[level][number].log_probability);
}

bool ArpaReader::has_unknown_word() const {
  return is_listed(0, kUnknown);
}

NgramTrie ArpaReader::finish() {
  if (part_ == Part::kPreamble) {
    line_number_ = 0;
    fail("is not a language model: it has no '\\data\\' line");
  }
  if (part_ != Part::kEnd) fail("ends before '\\end\\'");
  part_ = Part::kPreamble;
  if (!has_unknown_word()) weights_[0][kUnknown].log_probability = kImpossible;
  weights_[0][kSentenceBegin].log_probability = 0;

  TrieBuilder::Sorted sorted = std::move(*builder_).sort(std::move(vocabulary_));
  std::vector<Level>& levels = sorted.trie.levels;
  for (size_t n = 0; n < levels.size(); ++n) {
    for (const Weights weights : sorted.arrange(n, std::move(weights_[n]), {kUnlisted, 0})) {
      levels[n].log_probabilities.push_back(weights.log_probability);
      if (n + 1 < levels.size()) levels[n].backoffs.push_back(weights.backoff);
    }
    if (n > 0) restore_unlisted(levels[n - 1], levels[n]);
  }
  return std::move(sorted.trie);
}

}  // namespace smtflow::lm
