// One source position for each target word (Devlin et al. 2014, section 2), from links or from a
// hidden Markov model. A text is one array of word numbers, with kEnd after each sentence.
#pragma once

#include "support/corpus.hpp"
#include "support/flat_map.hpp"

namespace smtflow::joint {

inline constexpr WordId kEnd = 0;
inline constexpr int kLongestJump = 12;  // Longer ones count as this.
// How the source is reached: nine jumps, by whether the position and its neighbours were met
// before.
inline constexpr uint32_t kMoves = 9 * 3 * 2 * 2;

struct Affiliated {
  std::vector<uint32_t> positions;  // In the source array. The target's kEnd has the source's.
  std::vector<uint32_t> moves;
  std::vector<float> jump_scores;  // Natural logs.
};

struct LinkedText {
  Vocabulary words;  // Of both languages, so that a copied word keeps its number.
  std::vector<WordId> source, target;
  std::vector<uint32_t> positions;
};

// A sample of the pairs that have links. A word takes the middle of its links, or else the position
// of the nearest word that has any, the later first. `reverse` turns both sentences round.
LinkedText read_linked(const AlignedCorpus& corpus, double share, uint64_t seed, bool reverse);

// P(target word | source word) is its count plus some of its unigram probability, normalised.
class Hmm {
 public:
  // `pairs` are source << 32 | target. `jumps` has a probability for each up to kLongestJump.
  Hmm(std::span<const uint64_t> pairs, std::span<const float> counts, size_t words,
      std::span<const float> jumps);

  // The Viterbi path of each pair of sentences. Numbers beyond the known words are unknown ones.
  Affiliated align(std::span<const WordId> source, std::span<const WordId> target) const;

 private:
  class Trellis;

  float emission(WordId source, WordId target) const;
  float jump(int distance) const {
    return jumps_[std::clamp(distance, -kLongestJump, kLongestJump) + kLongestJump];
  }

  FlatMap<float> counts_;
  std::vector<float> source_counts_, unigrams_, jumps_;
  float rarest_ = 1;
  float hopeless_ = 0;  // From so far below the best position, no jump can beat one from there.
};

}  // namespace smtflow::joint
