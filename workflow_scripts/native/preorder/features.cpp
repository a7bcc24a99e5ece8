#include "preorder/features.hpp"

#include <algorithm>

#include "support/hash.hpp"
#include "support/parallel.hpp"
#include "support/tokens.hpp"

namespace smtflow::preorder {
namespace {

constexpr int kBoundaryFeatures = 21;
constexpr int kBoundaryTagFeatures = 5;
constexpr int kSpanFeatures = 15;
constexpr int kSpanTagFeatures = 4;
constexpr size_t kLongestPhrase = 7;
constexpr uint8_t kFar = 4;  // Distances within a segment are told apart up to here.

constexpr Token kOutside{.is_punctuation = true};

const Token& token_at(std::span<const Token> tokens, int position) {
  return static_cast<size_t>(position) < tokens.size() ? tokens[position] : kOutside;
}

// ASCII marks, and those from U+2000 to U+203F and U+3000 to U+303F.
bool is_punctuation(std::string_view word) {
  if (word.size() == 3 && (word.starts_with("\xE2\x80") || word.starts_with("\xE3\x80"))) {
    return true;
  }
  return word.find_first_not_of("!\"(),-.:;?[]{}") == word.npos;
}

std::string_view last_bytes(std::string_view word, size_t count) {
  return word.substr(word.size() - std::min(word.size(), count));
}

int size_bucket(int words) {
  return words <= 5 ? words : 6 + (words > 7) + (words > 10) + (words > 15) + (words > 24);
}

void describe_segments(std::span<Token> tokens) {
  const int length = static_cast<int>(tokens.size());
  for (int position = 0; position < length; ++position) {
    Token& token = tokens[position];
    const Token& before = token_at(tokens, position - 1);
    const bool opens = before.is_punctuation;
    token.segment_opener = opens ? token.word : before.segment_opener;
    token.segment_words_before = opens ? 0 : std::min<int>(before.segment_words_before + 1, kFar);
    token.punctuation_before = before.punctuation_before + (opens && position > 0);
  }
  for (int position = length - 1; position >= 0; --position) {
    Token& token = tokens[position];
    const Token& after = token_at(tokens, position + 1);
    const bool closes = after.is_punctuation;
    token.segment_closer = closes ? token.word_class : after.segment_closer;
    token.segment_words_after = closes ? 0 : std::min<int>(after.segment_words_after + 1, kFar);
  }
}

}  // namespace

// Hashes each feature that it is given, with the number of its template, into the next place.
class FeatureGenerator::RowWriter {
 public:
  enum Family : uint64_t { kStart = 1000, kEnd = 2000, kSpan = 3000 };

  RowWriter(std::span<uint32_t> rows, Family family, int hash_bits)
      : next_(rows.data()), template_(family), shift_(64 - hash_bits) {}

  template <class... Values>
  void operator()(Values... values) {
    uint64_t hash = mix(template_++);
    ((hash = hash_combine(hash, static_cast<uint64_t>(values))), ...);
    *next_++ = static_cast<uint32_t>(hash >> shift_);
  }

 private:
  uint32_t* next_;
  uint64_t template_;
  int shift_;
};

uint64_t hash_phrase(std::string_view phrase) {
  uint64_t hash = 0;
  for_each_token(phrase,
                 [&](std::string_view word) { hash = hash_combine(hash, hash_text(word)); });
  return hash;
}

FeatureGenerator::FeatureGenerator(const std::vector<std::string>& words,
                                   const std::vector<uint32_t>& classes,
                                   std::vector<uint64_t> phrases, bool uses_tags, int hash_bits)
    : phrases_(std::move(phrases)), uses_tags_(uses_tags), hash_bits_(hash_bits) {
  if (hash_bits < 1 || hash_bits > 31) throw std::invalid_argument("hash_bits is out of range");
  for (size_t word = 0; word < words.size(); ++word) {
    if (words_.add(words[word]) == classes_.size()) classes_.push_back(classes.at(word));
  }
  std::sort(phrases_.begin(), phrases_.end());
}

std::vector<Token> FeatureGenerator::analyse(std::string_view line, std::string_view tags) const {
  std::vector<Token> tokens;
  for_each_token(line, [&](std::string_view word) {
    const WordId id = words_.find(word);
    const uint64_t word_class = id == kNoWord ? hash_text(last_bytes(word, 2)) : classes_[id] + 1;
    tokens.push_back({.word = hash_text(word),
                      .word_class = word_class,
                      .suffix = hash_text(last_bytes(word, 3)),
                      .is_punctuation = is_punctuation(word)});
  });
  size_t position = 0;
  for_each_token(tags, [&](std::string_view tag) { tokens.at(position++).tag = hash_text(tag); });
  describe_segments(tokens);
  return tokens;
}

void FeatureGenerator::allocate(int length, SentenceFeatures& features) const {
  features.length = length;
  features.per_boundary = kBoundaryFeatures + (uses_tags_ ? kBoundaryTagFeatures : 0);
  features.per_span = kSpanFeatures + (uses_tags_ ? kSpanTagFeatures : 0) + !phrases_.empty();
  features.rows.resize(2 * length * features.per_boundary + span_count(length) * features.per_span);
}

void FeatureGenerator::generate(std::span<const Token> tokens, SentenceFeatures& features,
                                int threads) const {
  allocate(static_cast<int>(tokens.size()), features);
  parallel_for(tokens.size(), threads, [&](size_t item, int) {
    const int word = static_cast<int>(item);
    const int end = word + 1;
    describe_boundary(tokens, word, {features.of_start(word), RowWriter::kStart, hash_bits_});
    describe_boundary(tokens, end, {features.of_end(end), RowWriter::kEnd, hash_bits_});
    for (int start = 0; start < end; ++start) {
      const auto rows = features.of_span(span_index(start, end));
      describe_span(tokens, start, end, {rows, RowWriter::kSpan, hash_bits_});
    }
  });
}

void FeatureGenerator::describe_boundary(std::span<const Token> tokens, int position,
                                         RowWriter add) const {
  const Token& far_left = token_at(tokens, position - 2);
  const Token& left = token_at(tokens, position - 1);
  const Token& right = token_at(tokens, position);
  const Token& far_right = token_at(tokens, position + 1);
  add(left.word);
  add(right.word);
  add(left.word_class);
  add(right.word_class);
  add(left.suffix);
  add(right.suffix);
  add(left.word, right.word);
  add(left.word, right.word_class);
  add(left.word_class, right.word);
  add(left.word_class, right.word_class);
  add(far_left.word_class, left.word_class);
  add(right.word_class, far_right.word_class);
  add(far_left.word_class, left.word_class, right.word_class);
  add(left.word_class, right.word_class, far_right.word_class);
  add(left.segment_words_before, left.segment_words_after, left.is_punctuation);
  add(left.segment_opener, left.segment_words_before);
  add(left.segment_opener, left.segment_words_after);
  add(left.segment_opener, right.word_class);
  add(left.segment_words_after, left.word_class);
  add(right.segment_words_after, right.word_class);
  add(left.segment_closer, left.word_class);
  if (!uses_tags_) return;
  add(left.tag, right.tag);
  add(left.word, right.tag);
  add(left.tag, right.word);
  add(far_left.tag, left.tag, right.tag);
  add(left.tag, right.tag, far_right.tag);
}

void FeatureGenerator::describe_span(std::span<const Token> tokens, int start, int end,
                                     RowWriter add) const {
  const Token& before = token_at(tokens, start - 1);
  const Token& first = tokens[start];
  const Token& last = tokens[end - 1];
  const Token& after = token_at(tokens, end);
  const int size = size_bucket(end - start);
  const int marks = last.punctuation_before + last.is_punctuation - first.punctuation_before;
  const int shape = end - start == 1 ? 2 : marks > 0;
  add(size, std::min(marks, 2), before.is_punctuation, after.is_punctuation);
  add(size, first.word_class);
  add(size, last.word_class);
  add(shape, first.word_class, last.word_class);
  add(shape, before.word_class, after.word_class);
  add(shape, before.word_class, last.word_class);
  add(shape, first.word_class, after.word_class);
  add(shape, first.word, last.word_class);
  add(shape, first.word_class, last.word);
  add(shape, before.word, last.word_class);
  add(shape, first.word, last.word);
  add(shape, before.word_class, first.word_class, last.word_class);
  add(shape, first.word_class, last.word_class, after.word_class);
  add(shape, first.segment_opener, first.segment_words_before, last.segment_words_after);
  add(shape, before.word, last.segment_words_after);
  if (!phrases_.empty()) add(size, is_phrase(tokens.subspan(start, end - start)));
  if (!uses_tags_) return;
  add(shape, first.tag, last.tag);
  add(shape, before.tag, last.tag, after.tag);
  add(shape, before.tag, first.tag, last.tag);
  add(shape, before.tag, first.tag, last.tag, after.tag);
}

bool FeatureGenerator::is_phrase(std::span<const Token> tokens) const {
  if (tokens.size() > kLongestPhrase) return false;
  uint64_t hash = 0;
  for (const Token& token : tokens) hash = hash_combine(hash, token.word);
  return std::binary_search(phrases_.begin(), phrases_.end(), hash);
}

}  // namespace smtflow::preorder
