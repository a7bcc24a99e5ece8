#include "f2s/parsed_corpus.hpp"

#include "support/parallel.hpp"

namespace smtflow::f2s {
namespace {

std::string_view as_text(std::span<const char> bytes) {
  return {bytes.data(), bytes.size()};
}

}  // namespace

ParsedCorpus::ParsedCorpus(const Path& trees, const Path& target, const Path& alignment,
                           Binarization binarization, int threads)
    : binarization_(binarization) {
  LineReader reader(trees);
  for (std::string_view line; reader.next(line);) {
    if (line.find('\t') != line.npos) {
      reader.fail("holds a tab, as only a forest does", "Train on the 1-best trees.");
    }
    lines_.items.insert(lines_.items.end(), line.begin(), line.end());
    lines_.end_row();
  }
  text_.target = read_corpus(target);
  require_equal_line_counts(trees, size(), target, text_.target.sentences.size());
  read_source_words(trees, threads);
  read_links(alignment);
  require_equal_line_counts(alignment, text_.links.size(), trees, size());
}

Forest ParsedCorpus::tree(size_t sentence) const {
  return binarize(parse_forest(as_text(lines_[sentence]), {}), binarization_, 0);
}

void ParsedCorpus::read_source_words(const Path& trees, int threads) {
  constexpr size_t kBatch = 4096;
  std::vector<std::vector<std::string>> words(kBatch);
  for (size_t first = 0; first < size(); first += kBatch) {
    const size_t count = std::min(kBatch, size() - first);
    parallel_for(count, threads, [&](size_t offset, int) {
      words[offset] =
          parse_forest(as_text(lines_[first + offset]), {trees, first + offset + 1}).words;
    });
    for (size_t offset = 0; offset < count; ++offset) {
      for (const std::string& word : words[offset]) {
        text_.source.sentences.items.push_back(text_.source.vocabulary.add(word));
      }
      text_.source.sentences.end_row();
    }
  }
}

// A sentence that has no tree, because its parse failed, loses its links.
void ParsedCorpus::read_links(const Path& alignment) {
  LineReader reader(alignment);
  for (std::string_view line; reader.next(line); text_.links.end_row()) {
    const size_t pair = text_.links.size();
    if (pair >= size() || text_.source.sentences[pair].empty()) continue;
    for (const Link link : parse_links(line, reader)) {
      if (link.source >= text_.source.sentences[pair].size() ||
          link.target >= text_.target.sentences[pair].size()) {
        reader.fail("the link " + std::to_string(link.source) + "-" + std::to_string(link.target) +
                        " is outside the tree or its translation",
                    "Give the alignment of the trees' words, source first, counting from 0.");
      }
      text_.links.items.push_back(link);
    }
  }
}

}  // namespace smtflow::f2s
