// The hashed features of the ITG parser. They are part of the model format: a change to a template
// needs a new format version.
//
// A feature describes a span, and hashes to one row of weights with a column for each role that the
// span can play in a tree. An edge is scored by its own span and those of its two children, so a
// sentence has O(n^2) features for its O(n^3) edges.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "support/vocabulary.hpp"

namespace smtflow::preorder {

enum Role {
  kStraight,
  kInverted,
  kTerminal,
  kLeftOfStraight,
  kRightOfStraight,
  kLeftOfInverted,
  kRightOfInverted,
  kSwap,  // The span's first and last word change their order, whichever edge does it.
  kRoles
};

struct alignas(32) Row {
  std::array<float, kRoles> values{};

  float& operator[](int role) { return values[role]; }
  float operator[](int role) const { return values[role]; }
  Row& operator+=(const Row& other) {
    const auto addends = other.values;  // A copy cannot overlap, so the loop is vectorised.
    for (int role = 0; role < kRoles; ++role) values[role] += addends[role];
    return *this;
  }
};

// Numbers the half-open spans of a sentence; those that share an end are neighbours.
constexpr int span_index(int start, int end) {
  return end * (end - 1) / 2 + start;
}
constexpr int span_count(int length) {
  return span_index(0, length + 1);
}

// All but the counts are hashes. A segment is a run of words between punctuation marks.
struct Token {
  uint64_t word = 0;
  uint64_t word_class = 0;
  uint64_t suffix = 0;
  uint64_t tag = 0;
  uint64_t segment_opener = 0;  // Its first word.
  uint64_t segment_closer = 0;  // The class of its last word.
  uint8_t segment_words_before = 0;
  uint8_t segment_words_after = 0;
  bool is_punctuation = false;
  int punctuation_before = 0;
};

// Row numbers. Features of a span that look at only one of its ends are kept once for each word.
struct SentenceFeatures {
  int length = 0;
  int per_boundary = 0;
  int per_span = 0;
  std::vector<uint32_t> rows;

  std::span<uint32_t> of_start(int start) { return boundary(2 * start); }
  std::span<uint32_t> of_end(int end) { return boundary(2 * end - 1); }
  std::span<uint32_t> of_span(int index) {
    return std::span(rows).subspan(2 * length * per_boundary + index * per_span, per_span);
  }

 private:
  std::span<uint32_t> boundary(int index) {
    return std::span(rows).subspan(index * per_boundary, per_boundary);
  }
};

uint64_t hash_phrase(std::string_view phrase);

class FeatureGenerator {
 public:
  // `phrases` are the hashes of the source phrases in a phrase table.
  FeatureGenerator(const std::vector<std::string>& words, const std::vector<uint32_t>& classes,
                   std::vector<uint64_t> phrases, bool uses_tags, int hash_bits);

  size_t row_count() const { return size_t{1} << hash_bits_; }
  std::vector<Token> analyse(std::string_view line, std::string_view tags) const;
  // Sizes `features` for a sentence, without filling them.
  void allocate(int length, SentenceFeatures& features) const;
  // More than one thread gives the parallel feature generation of POSTECH section 2.2.2.
  void generate(std::span<const Token> tokens, SentenceFeatures& features, int threads) const;

 private:
  class RowWriter;

  void describe_boundary(std::span<const Token> tokens, int position, RowWriter add) const;
  void describe_span(std::span<const Token> tokens, int start, int end, RowWriter add) const;
  bool is_phrase(std::span<const Token> tokens) const;

  Vocabulary words_;
  std::vector<uint32_t> classes_;
  std::vector<uint64_t> phrases_;  // Sorted.
  bool uses_tags_;
  int hash_bits_;
};

}  // namespace smtflow::preorder
