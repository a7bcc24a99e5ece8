// All that the parser knows, and its file.
//
// The file is of kind "parser", version 1, with these arrays:
//   shape                        a Shape
//   embeddings, weights          floats: one row for each feature; the rest as Layout places it
//   features, class_words        vocabularies; Lexicon::for_each_feature spells the features
//   classes                      the class of each of class_words
//   tags, labels                 vocabularies
//   chain_labels, chain_offsets  each chain of unary phrases as labels, from the bottom up
//   heads                        the head finder's floats, indexed by the hashes of its features
#pragma once

#include <functional>

#include "parser/network.hpp"

namespace smtflow::parser {

// Describes a word by itself, its class, its affixes and its shape.
struct Lexicon {
  // The first two features stand alone, in the rows around a sentence.
  static constexpr WordId kBegin = 0, kEnd = 1;

  // The word's own feature comes first.
  void for_each_feature(std::string_view word,
                        const std::function<void(std::string_view)>& visit) const;

  Vocabulary features;
  Vocabulary class_words;
  std::vector<uint32_t> classes;
};

// A log-linear choice of the head among a phrase's children, learnt from the treebank so that the
// parser needs no rules for a language. Labels and tags are given as the hashes of their names.
struct HeadFinder {
  static constexpr size_t kSize = 1 << 17;

  size_t find(uint64_t parent, std::span<const uint64_t> children) const;
  void learn(uint64_t parent, std::span<const uint64_t> children, size_t head, float rate);

  std::vector<float> weights = std::vector<float>(kSize);
};

struct Symbols {
  Vocabulary tags;
  Vocabulary labels;
  Rows<WordId> chains;
};

struct Model {
  static Model load(const Path& path);
  void save(const Path& path) const;

  Network network;
  Lexicon lexicon;
  Symbols symbols;
  HeadFinder heads;
};

}  // namespace smtflow::parser
