// Aligned pairs that can be added one by one, and searched by their source words.
#pragma once

#include <optional>

#include "hypergraph/structure.hpp"
#include "memory/pair_aligner.hpp"
#include "support/flat_map.hpp"

namespace smtflow::memory {

struct Match {
  uint32_t pair;
  float similarity;  // One less the word edit distance, as a share of the longer side.
};

class Bitext {
 public:
  static constexpr uint32_t kNone = ~uint32_t{0};
  using Ids = std::span<const WordId>;

  // Links that lie outside the pair are ignored.
  void add(Words source, Words target, std::span<const Link> links);

  size_t size() const { return sources_.size(); }
  Ids source(uint32_t pair) const { return sources_[pair]; }
  Ids target(uint32_t pair) const { return targets_[pair]; }
  std::span<const Link> links(uint32_t pair) const { return links_[pair]; }
  std::string_view source_word(WordId word) const { return source_words_[word]; }
  std::string_view target_word(WordId word) const { return target_words_[word]; }
  // A word that no pair has is kNoWord.
  std::vector<WordId> source_ids(Words words) const;

  // The most similar pairs; of equal ones the newest first.
  std::vector<Match> nearest(Ids words, size_t count, float least) const;
  // The newest pairs that hold both phrases, linked to each other. Either may be empty.
  std::vector<uint32_t> holding(Words source, Words target, size_t count) const;
  // The target words of a source span, unless one of them is linked to a word outside it.
  std::optional<SourceSpan> translation(uint32_t pair, SourceSpan span) const;

  // Calls visit(pair, start) for the newest places that have the first word, or the first two.
  template <class Visit>
  void for_each_place(Ids words, size_t count, Visit visit) const {
    if (std::ranges::count(words, kNoWord) > 0) return;
    const auto at = [&](uint32_t place) {
      visit(pair_at_[place], static_cast<uint32_t>(place - sources_.offsets[pair_at_[place]]));
    };
    if (words.size() == 1) {
      const std::vector<uint32_t>& places = places_[words[0]];
      for (size_t rank = 1; rank <= std::min(count, places.size()); ++rank) at(places.end()[-rank]);
    } else if (const uint32_t* last = last_bigram_.find(bigram(words[0], words[1]))) {
      for (uint32_t place = *last; place != kNone && count-- > 0; place = earlier_bigram_[place]) {
        at(place);
      }
    }
  }

 private:
  static uint64_t bigram(WordId first, WordId second) { return uint64_t{first} << 32 | second; }
  static uint64_t whole(Ids words);

  Vocabulary source_words_, target_words_;
  Rows<WordId> sources_, targets_;
  Rows<Link> links_;
  // A place is an index into the items of `sources_`.
  std::vector<uint32_t> pair_at_;
  std::vector<std::vector<uint32_t>> places_;  // By word.
  FlatMap<uint32_t> last_bigram_;
  std::vector<uint32_t> earlier_bigram_;
  FlatMap<uint32_t> last_whole_;  // Pairs, by their whole source.
  std::vector<uint32_t> earlier_whole_;
};

}  // namespace smtflow::memory
