// What a translation memory says about one sentence: an overlay of rules, and rewards for target
// words. The phrase-based and Hiero decoders give the features of hints further columns.
#pragma once

#include <array>
#include <deque>
#include <stdexcept>
#include <string>

#include "hypergraph/nbest.hpp"
#include "hypergraph/structure.hpp"
#include "support/flat_map.hpp"

namespace smtflow {

// memory/hinting.cpp defines their values.
enum HintFeature : uint8_t {
  kNovelRule,
  kMatchWord,
  kMatchPhrase,
  kMatchUnigram,
  kMatchNgram,
  kMatchLength,
  kLearntWord,
  kLearntTarget,
  kLearntSource,
  kLearntPhrase,
  kLearntLately,
  kChangedTerm,
  kCacheWord,
  kCacheNgram,
  kCacheRare,
  kLearntRatio,
  kLearntLength,
  // The search does without these, which reach across rules. rerank() adds them.
  kWholeMatch,
  kWholeCache,
  kWholeLong,
  kHintFeatures,
};
inline constexpr std::array<std::string_view, kHintFeatures> kHintNames = {
    "novel_rule",    "match_word",    "match_phrase",  "match_unigram", "match_ngram",
    "match_length",  "learnt_word",   "learnt_target", "learnt_source", "learnt_phrase",
    "learnt_lately", "changed_term",  "cache_word",    "cache_ngram",   "cache_rare",
    "learnt_ratio",  "learnt_length", "whole_match",   "whole_cache",   "whole_long"};
using HintValues = std::array<float, kHintFeatures>;

class Hints {
 public:
  // Target words are given by their hash_text(). A rule's gap is kGap.
  using Target = std::span<const uint64_t>;
  static constexpr uint64_t kGap = 0;
  // Every span holds this one.
  static constexpr SourceSpan kAnywhere{~uint32_t{0}, 0};
  // Only a whole translation holds this one.
  static constexpr SourceSpan kWhole{0, ~uint32_t{0}};

  // A phrase pair that the model's own table may lack.
  struct Offer {
    std::vector<std::string_view> words;
    std::vector<uint64_t> target;
    std::array<float, 4> scores;  // As phrase::TranslationScores.
  };

  // The rewards of the `shared` hints, which many sentences have in common, count too.
  explicit Hints(const HintValues& weights, const Hints* shared = nullptr)
      : weights_(weights), shared_(shared) {}
  Hints(const Hints&) = delete;  // Offers point into its own text.

  // Any rule that covers the span and holds the target gets the value. Of several, the highest.
  void reward(SourceSpan span, Target target, HintFeature feature, float value);
  void reward_each_word(HintFeature feature, float value) {
    if (std::abs(value) > std::abs(each_word_[feature])) each_word_[feature] = value;
  }
  void offer(SourceSpan span, std::span<const std::string_view> words,
             const std::array<float, 4>& scores);

  std::span<const Offer> offers(SourceSpan span) const;
  uint32_t longest_offer() const { return longest_offer_; }
  HintValues values(SourceSpan span, Target target, bool is_offer) const;
  float score(const HintValues& values) const;
  // What to ask of the search, so that rerank() has a choice.
  static ListRequest widened(ListRequest request) {
    return {std::max(request.size, kReranked), request.has_links};
  }
  NBest rerank(NBest list, size_t size) const;

 private:
  static constexpr uint32_t kNone = ~uint32_t{0};
  static constexpr size_t kReranked = 30;

  struct Reward {
    SourceSpan span;
    HintFeature feature;
    float value;
    uint32_t next;  // For the same target.
  };

  static uint64_t key(SourceSpan span) { return uint64_t{span.start} << 32 | span.end; }

  void add_values(SourceSpan span, Target target, HintValues& values) const;

  HintValues weights_;
  const Hints* shared_;
  HintValues each_word_ = {};
  FlatMap<uint32_t> first_reward_;  // By target, and kNone for the mere start of one.
  std::vector<Reward> rewards_;
  FlatMap<std::vector<Offer>> offers_;
  std::deque<std::string> text_;
  uint32_t longest_offer_ = 0;
};

// Either none, or the hints of each sentence.
using HintsBySentence = std::span<const Hints* const>;

inline void require_hints_for_all(HintsBySentence hints, size_t sentences) {
  if (!hints.empty() && (hints.size() != sentences || std::ranges::count(hints, nullptr) > 0)) {
    throw std::invalid_argument("a sentence has no hints");
  }
}

}  // namespace smtflow
