// Tokenised text and its word alignment, in memory.
#pragma once

#include <span>
#include <vector>

#include "support/vocabulary.hpp"

namespace smtflow {

// Rows of differing lengths in one block of memory.
template <class T>
struct Rows {
  std::vector<T> items;
  std::vector<uint64_t> offsets = {0};

  size_t size() const { return offsets.size() - 1; }
  std::span<const T> operator[](size_t row) const {
    return {items.data() + offsets[row], items.data() + offsets[row + 1]};
  }
  // Makes a row of the items pushed since the last call.
  void end_row() { offsets.push_back(items.size()); }
};

struct Corpus {
  Vocabulary vocabulary;
  Rows<WordId> sentences;
};

struct Link {
  uint16_t source;
  uint16_t target;

  auto operator<=>(const Link&) const = default;
};

struct AlignedCorpus {
  Corpus source;
  Corpus target;
  Rows<Link> links;  // Each row is sorted, distinct and within its sentences.
};

Corpus read_corpus(const Path& path);

// Parses the Pharaoh line that `reader` last gave into sorted, distinct links.
std::vector<Link> parse_links(std::string_view line, const LineReader& reader);

void require_equal_line_counts(const Path& first, size_t first_count, const Path& second,
                               size_t second_count);

AlignedCorpus read_aligned_corpus(const Path& source, const Path& target, const Path& alignment,
                                  int threads);

}  // namespace smtflow
