#include "lm/trie_builder.hpp"

#include <numeric>

namespace smtflow::lm {

uint32_t TrieBuilder::add(size_t level, WordId first_word, uint32_t suffix) {
  Gathered& gathered = levels_[level];
  const auto [number, is_new] =
      gathered.numbers.insert(Entry::make_key(first_word, suffix), gathered.suffixes.size());
  if (is_new) {
    gathered.suffixes.push_back(suffix);
    gathered.contexts.push_back(
        level == 1 ? first_word : add(level - 1, first_word, levels_[level - 1].contexts[suffix]));
    require_room(gathered.suffixes.size());
  }
  return number;
}

uint32_t TrieBuilder::add(std::span<const WordId> words) {
  uint32_t number = words.back();
  for (size_t level = 1; level < words.size(); ++level) {
    number = add(level, words[words.size() - 1 - level], number);
  }
  return number;
}

TrieBuilder::Sorted TrieBuilder::sort(Vocabulary vocabulary) && {
  for (Gathered& gathered : levels_) gathered.numbers = FlatMap<uint32_t>();
  Sorted sorted;
  sorted.trie.levels.push_back(unigram_level(vocabulary));
  sorted.trie.vocabulary = std::move(vocabulary);
  sorted.indices.push_back(sorted.trie.levels[0].words);

  for (size_t n = 1; n < levels_.size(); ++n) {
    Gathered gathered = std::move(levels_[n]);
    Level& contexts = sorted.trie.levels.back();
    const size_t size = gathered.suffixes.size();
    for (uint32_t& context : gathered.contexts) context = sorted.indices.back()[context];
    for (uint32_t& suffix : gathered.suffixes) suffix = sorted.indices.back()[suffix];
    contexts.children.resize(contexts.size() + 1);
    for (const uint32_t context : gathered.contexts) ++contexts.children[context + 1];
    std::partial_sum(contexts.children.begin(), contexts.children.end(), contexts.children.begin());

    // Within a context, the order of the suffixes is that of the last words.
    std::vector<uint64_t> keys(size);
    std::vector<uint32_t> next = contexts.children;
    for (uint32_t number = 0; number < size; ++number) {
      keys[next[gathered.contexts[number]]++] = uint64_t{gathered.suffixes[number]} << 32 | number;
    }
    for (size_t i = 0; i < contexts.size(); ++i) {
      std::sort(keys.begin() + contexts.children[i], keys.begin() + contexts.children[i + 1]);
    }

    Level level;
    level.words.resize(size);
    level.suffixes.resize(size);
    std::vector<uint32_t> indices(size);
    for (uint32_t i = 0; i < size; ++i) {
      level.suffixes[i] = keys[i] >> 32;
      level.words[i] = contexts.words[level.suffixes[i]];
      indices[static_cast<uint32_t>(keys[i])] = i;
    }
    sorted.trie.levels.push_back(std::move(level));
    sorted.indices.push_back(std::move(indices));
  }
  return sorted;
}

}  // namespace smtflow::lm
