#include "lm/witten_bell.hpp"

#include "lm/fields.hpp"
#include "support/tokens.hpp"

namespace smtflow::lm {
namespace {

// Sets the plain probabilities of one context's n-grams, and returns its backoff weight.
template <class LowerOrder>
float interpolate(Level& level, const std::vector<double>& counts, uint32_t begin, uint32_t end,
                  double context_count, LowerOrder lower_order) {
  double listed = 0, types = 0;
  for (uint32_t i = begin; i < end; ++i) {
    listed += counts[i];
    types += counts[i] > 0;
  }
  const double total = types == 0 ? 1 : std::max(context_count, listed) + types;
  const double backoff = (total - listed) / total;
  for (uint32_t i = begin; i < end; ++i) {
    level.log_probabilities[i] = counts[i] / total + backoff * lower_order(i);
  }
  return backoff;
}

}  // namespace

WittenBell::WittenBell(uint32_t order, uint64_t min_count)
    : min_count_(min_count), builder_(order), counts_(order) {
  if (order < 1 || order > kMaxOrder) throw std::invalid_argument("the order is out of range");
  spellings_.add("<S>");
  spellings_.add("</S>");
  words_ = {kSentenceBegin, kSentenceEnd};
}

void WittenBell::add_word(std::string_view spelling, std::string_view word) {
  if (spellings_.add(spelling) == words_.size()) words_.push_back(vocabulary_.add(word));
}

void WittenBell::begin_file(const Path& path, uint32_t order) {
  if (order < 1 || order > counts_.size()) throw std::invalid_argument("the order is out of range");
  path_ = path;
  line_number_ = 0;
  file_order_ = order;
}

void WittenBell::add_line(std::string_view line) {
  ++line_number_;
  fields_.clear();
  for_each_field(line, [&](std::string_view field) { fields_.push_back(field); });
  if (fields_.empty()) return;
  const auto count = parse_number<uint64_t>(fields_.back());
  if (!count || fields_.size() != file_order_ + 1) {
    throw InputError("is not a " + std::to_string(file_order_) + "-gram and its count",
                     "Give count files in the Web 1T format.", path_, line_number_);
  }
  if (file_order_ == 1 && fields_[0] != "<S>") all_words_ += *count;
  if (file_order_ > 1 && *count < min_count_) return;

  WordId words[kMaxOrder];
  for (size_t i = 0; i < file_order_; ++i) {
    const WordId spelling = spellings_.find(fields_[i]);
    if (spelling == kNoWord) return;
    words[i] = words_[spelling];
    if (i > 0 && (words[i] == kSentenceBegin || words[i - 1] == kSentenceEnd)) return;
  }
  const uint32_t number = builder_.add({words, file_order_});
  std::vector<double>& counts = counts_[file_order_ - 1];
  if (number >= counts.size()) counts.resize(number + 1);
  counts[number] += *count;
}

NgramTrie WittenBell::estimate(int threads) {
  TrieBuilder::Sorted sorted = std::move(builder_).sort(std::move(vocabulary_));
  std::vector<Level>& levels = sorted.trie.levels;
  for (size_t n = 0; n < levels.size(); ++n) {
    counts_[n] = sorted.arrange(n, std::move(counts_[n]), 0.0);
    levels[n].log_probabilities.resize(levels[n].size());
  }
  std::vector<double> predicted = counts_[0];
  predicted[kSentenceBegin] = 0;
  const double uniform = 1.0 / (predicted.size() - 1);
  interpolate(levels[0], predicted, 0, predicted.size(), all_words_,
              [&](uint32_t) { return uniform; });

  for (size_t n = 1; n < levels.size(); ++n) {
    Level &contexts = levels[n - 1], &level = levels[n];
    contexts.backoffs.resize(contexts.size());
    parallel_blocks(contexts.size(), threads, [&](size_t begin, size_t end) {
      for (size_t h = begin; h < end; ++h) {
        contexts.backoffs[h] = interpolate(
            level, counts_[n], contexts.children[h], contexts.children[h + 1], counts_[n - 1][h],
            [&](uint32_t i) { return contexts.log_probabilities[level.suffixes[i]]; });
      }
    });
  }
  take_logarithms(sorted.trie, threads);
  return std::move(sorted.trie);
}

}  // namespace smtflow::lm
