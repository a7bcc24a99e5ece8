#include <charconv>

#include "lm/arpa.hpp"
#include "support/parallel.hpp"

namespace smtflow::lm {
namespace {

constexpr size_t kBlockLines = 1 << 14;

std::vector<std::string> spell_words(const Vocabulary& vocabulary) {
  std::vector<std::string> spellings = {"<unk>", "<s>", "</s>"};
  for (WordId id = kFirstWord; id < vocabulary.size(); ++id) {
    spellings.emplace_back(resembles_marker(vocabulary[id]) ? "\\" : "").append(vocabulary[id]);
  }
  return spellings;
}

// With the fewest digits that read back as the same float.
void append_number(std::string& text, float value) {
  char digits[32];
  text.append(digits, std::to_chars(digits, std::end(digits), value).ptr);
}

std::string format_lines(const std::vector<Level>& levels,
                         const std::vector<std::string>& spellings, size_t n, size_t begin,
                         size_t end) {
  size_t prefixes[kMaxOrder];  // Of the current n-gram, by level.
  prefixes[n] = begin;
  for (size_t below = n; below-- > 0;) {
    const std::vector<uint32_t>& children = levels[below].children;
    prefixes[below] = std::upper_bound(children.begin(), children.end(), prefixes[below + 1]) -
                      children.begin() - 1;
  }
  std::string text;
  const Level& level = levels[n];
  for (size_t i = begin; i < end; ++i) {
    prefixes[n] = i;
    for (size_t below = n; below-- > 0;) {
      while (levels[below].children[prefixes[below] + 1] <= prefixes[below + 1]) ++prefixes[below];
    }
    append_number(text, n == 0 && i == kSentenceBegin ? -99 : level.log_probabilities[i]);
    for (size_t position = 0; position <= n; ++position) {
      text += position == 0 ? '\t' : ' ';
      text += spellings[levels[position].words[prefixes[position]]];
    }
    if (!level.backoffs.empty() && level.backoffs[i] != 0) {
      text += '\t';
      append_number(text, level.backoffs[i]);
    }
    text += '\n';
  }
  return text;
}

}  // namespace

void write_arpa(const NgramTrie& trie, const Path& path, int threads) {
  const std::vector<std::string> spellings = spell_words(trie.vocabulary);
  OutputFile file(path);
  file.write("\\data\\\n");
  for (size_t n = 0; n < trie.levels.size(); ++n) {
    file.write("ngram " + std::to_string(n + 1) + "=" + std::to_string(trie.levels[n].size()) +
               "\n");
  }
  std::vector<std::string> blocks(4 * threads);
  for (size_t n = 0; n < trie.levels.size(); ++n) {
    file.write("\n\\" + std::to_string(n + 1) + "-grams:\n");
    const size_t size = trie.levels[n].size();
    for (size_t start = 0; start < size; start += blocks.size() * kBlockLines) {
      const size_t count = std::min(blocks.size(), (size - start - 1) / kBlockLines + 1);
      parallel_for(count, threads, [&](size_t block, int) {
        const size_t begin = start + block * kBlockLines;
        blocks[block] =
            format_lines(trie.levels, spellings, n, begin, std::min(begin + kBlockLines, size));
      });
      for (size_t block = 0; block < count; ++block) file.write(blocks[block]);
    }
  }
  file.write("\n\\end\\\n");
  file.commit();
}

}  // namespace smtflow::lm
