#pragma once

#include "f2s/forest.hpp"
#include "support/corpus.hpp"

namespace smtflow::f2s {

// Aligned text whose source side is trees. They stay text, which is smaller than parsed trees, and
// are parsed again whenever they are needed.
class ParsedCorpus {
 public:
  ParsedCorpus(const Path& trees, const Path& target, const Path& alignment,
               Binarization binarization, int threads);

  size_t size() const { return lines_.size(); }
  const AlignedCorpus& text() const { return text_; }
  Forest tree(size_t sentence) const;

 private:
  void read_source_words(const Path& trees, int threads);
  void read_links(const Path& alignment);

  Rows<char> lines_;
  Binarization binarization_;
  AlignedCorpus text_;
};

}  // namespace smtflow::f2s
