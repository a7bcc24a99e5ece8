// Turns what a memory holds into the hints for one sentence.
#pragma once

#include <functional>
#include <unordered_map>

#include "hypergraph/hints.hpp"
#include "memory/bitext.hpp"

namespace smtflow::memory {

// Cuts a target word into a decoder's tokens, and remembers the answers.
class Splitter {
 public:
  using Split = std::function<std::vector<std::string>(std::string_view)>;

  explicit Splitter(Split split) : split_(std::move(split)) {}
  const std::vector<std::string>& operator()(std::string_view word);

 private:
  Split split_;
  std::unordered_map<uint64_t, std::vector<std::string>> known_;
};

class Hinting {
 public:
  // `places` gives each of the decoder's source tokens the position of its word. Without a
  // `splitter`, the decoder writes whole words.
  Hinting(Hints& hints, const Lexicon& lexicon, Words words, std::span<const uint32_t> places,
          Splitter* splitter);

  // The parts that a near match shares with the sentence (Koehn and Senellart 2010).
  void add_match(const Bitext& bitext, Match match);
  // Rules from a sample of each phrase's newest places (Germann 2014; Denkowski et al. 2014).
  // Returns the pairs that gave rules for content words.
  std::vector<uint32_t> add_corrections(const Bitext& bitext);
  // The newest target n-grams (Bertoldi et al. 2014), which serve any sentence.
  void add_cache(const Bitext& bitext);

 private:
  // A span of the sentence, the same words in a pair, and their translation there.
  struct Phrase {
    SourceSpan own;
    uint32_t pair;
    uint32_t start;
    SourceSpan target;
  };

  std::optional<SourceSpan> tokens_of(SourceSpan span) const;
  void spell(const Bitext& bitext, Bitext::Ids target);
  void offer(const Bitext& bitext, const Phrase& phrase, SourceSpan tokens);
  float surprise(const Bitext& bitext, WordId word) const;
  bool is_foreseen(const Bitext& bitext, uint32_t pair, uint32_t target) const;
  float deliberateness(const Bitext& bitext, const Phrase& phrase) const;
  void add_sample(const Bitext& bitext, std::span<const Phrase> sample, size_t places);

  Hints& hints_;
  const Lexicon& lexicon_;
  Words words_;
  Splitter* splitter_;
  std::vector<SourceSpan> extents_;  // Of each word's tokens,
  std::vector<uint32_t> sizes_;      // and their number.
  // The target that was spelt last.
  std::vector<std::string_view> tokens_;
  std::vector<uint64_t> hashes_;
};

}  // namespace smtflow::memory
