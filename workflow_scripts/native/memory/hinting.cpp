#include "memory/hinting.hpp"

#include <numeric>

namespace smtflow::memory {
namespace {

constexpr uint32_t kLongestRewarded = 4, kLongestLearnt = 7, kLongestOffer = 30;
constexpr size_t kSample = 10, kPlacesOfBigram = 40;
constexpr float kOlderPlace = 0.7f;  // What each place counts beside the next newer one.
constexpr float kDoubt = 0.3f;       // The weight of the translations that no place shows.
constexpr float kLeastOffered = 0.15f;
constexpr float kLeastForeseen = 0.03f;
constexpr uint32_t kLongestTerm = 3, kMostSurprises = 3;
// Ages count pairs.
constexpr uint32_t kCachedPairs = 150, kCachedOrder = 4;
constexpr float kFading = 50;
constexpr float kCacheShare = 0.05f;
constexpr float kSurpriseUnit = 10;  // Brings log probabilities to the scale of the other values.

uint32_t shared_length(Bitext::Ids first, Bitext::Ids second) {
  return std::ranges::mismatch(first, second).in1 - first.begin();
}

Bitext::Ids part(Bitext::Ids words, SourceSpan span) {
  return words.subspan(span.start, span.end - span.start);
}

float freshness(const Bitext& bitext, uint32_t pair) {
  return std::exp(-static_cast<float>(bitext.size() - 1 - pair) / kFading);
}

}  // namespace

const std::vector<std::string>& Splitter::operator()(std::string_view word) {
  const auto known = known_.find(hash_text(word));
  if (known != known_.end()) return known->second;
  return known_.emplace(hash_text(word), split_(word)).first->second;
}

Hinting::Hinting(Hints& hints, const Lexicon& lexicon, Words words,
                 std::span<const uint32_t> places, Splitter* splitter)
    : hints_(hints),
      lexicon_(lexicon),
      words_(words),
      splitter_(splitter),
      extents_(words.size(), Hints::kAnywhere),
      sizes_(words.size()) {
  for (uint32_t token = 0; token < places.size(); ++token) {
    SourceSpan& extent = extents_.at(places[token]);
    extent = {std::min(extent.start, token), token + 1};
    ++sizes_[places[token]];
  }
}

// Pre-ordering may have parted the words.
std::optional<SourceSpan> Hinting::tokens_of(SourceSpan span) const {
  SourceSpan all = Hints::kAnywhere;
  uint32_t size = 0;
  for (uint32_t word = span.start; word < span.end; ++word) {
    all = {std::min(all.start, extents_[word].start), std::max(all.end, extents_[word].end)};
    size += sizes_[word];
  }
  if (size == 0 || size > kLongestOffer || all.end - all.start != size) return std::nullopt;
  return all;
}

void Hinting::spell(const Bitext& bitext, Bitext::Ids target) {
  tokens_.clear();
  hashes_.clear();
  for (const WordId id : target) {
    const std::string_view word = bitext.target_word(id);
    if (!splitter_) tokens_.push_back(word);
    if (splitter_) std::ranges::copy((*splitter_)(word), std::back_inserter(tokens_));
  }
  std::ranges::transform(tokens_, std::back_inserter(hashes_), hash_text);
}

// The lexical weights count the pair's own links once more. Its phrase probabilities are left to
// the weight of kNovelRule.
void Hinting::offer(const Bitext& bitext, const Phrase& phrase, SourceSpan tokens) {
  constexpr float kUnlinked = -3, kPhrase = -1;
  const uint32_t length = phrase.own.end - phrase.own.start;
  std::vector<float> inverse(length, kUnlinked);
  std::vector<float> direct(phrase.target.end - phrase.target.start, kUnlinked);
  for (const Link link : bitext.links(phrase.pair)) {
    if (!phrase.target.holds(link.target)) continue;
    const uint64_t source = hash_text(bitext.source_word(bitext.source(phrase.pair)[link.source]));
    const uint64_t target = hash_text(bitext.target_word(bitext.target(phrase.pair)[link.target]));
    const float links = lexicon_.count(source, target) + 1;
    inverse[link.source - phrase.start] = std::log(links / (lexicon_.target_count(target) + 2));
    direct[link.target - phrase.target.start] =
        std::log(links / (lexicon_.source_count(source) + 2));
  }
  const auto sum = [](const std::vector<float>& logs) {
    return std::accumulate(logs.begin(), logs.end(), 0.0f);
  };
  hints_.offer(tokens, tokens_, {kPhrase, sum(inverse), kPhrase, sum(direct)});
}

float Hinting::surprise(const Bitext& bitext, WordId word) const {
  return -std::log(lexicon_.share(lexicon_.target_count(hash_text(bitext.target_word(word)))));
}

void Hinting::add_match(const Bitext& bitext, Match match) {
  const std::vector<WordId> words = bitext.source_ids(words_);
  const Bitext::Ids source = bitext.source(match.pair), target = bitext.target(match.pair);
  const float trust = match.similarity * match.similarity * match.similarity;
  std::vector<bool> is_stale(target.size()), is_linked(target.size());
  for (const Link link : bitext.links(match.pair)) {
    is_linked[link.target] = true;
    if (std::ranges::count(words, source[link.source]) == 0) is_stale[link.target] = true;
  }
  for (uint32_t own = 0; own < words.size(); ++own) {
    for (uint32_t start = 0; start < source.size(); ++start) {
      const uint32_t shared = shared_length(Bitext::Ids(words).subspan(own), source.subspan(start));
      for (uint32_t length = 1; length <= std::min(shared, kLongestOffer); ++length) {
        const auto found = bitext.translation(match.pair, {start, start + length});
        const auto tokens = tokens_of({own, own + length});
        if (!found || !tokens) continue;
        // Words without a link go with the phrase after them, or else with the last.
        SourceSpan wide = *found;
        while (wide.start > 0 && !is_linked[wide.start - 1]) --wide.start;
        if (std::count(is_linked.begin() + wide.end, is_linked.end(), true) == 0) {
          wide.end = target.size();
        }
        for (const SourceSpan span : {wide, *found}) {
          spell(bitext, part(target, span));
          offer(bitext, {{own, own + length}, match.pair, start, span}, *tokens);
        }
        if (length > kLongestRewarded) continue;
        hints_.reward(*tokens, hashes_, length == 1 ? kMatchWord : kMatchPhrase, trust);
      }
    }
  }
  // A stale word translates one that the sentence lacks.
  for (uint32_t start = 0; start < target.size(); ++start) {
    const uint32_t last = std::min<size_t>(target.size(), start + kLongestRewarded);
    for (uint32_t end = start + 1; end <= last && !is_stale[end - 1]; ++end) {
      spell(bitext, part(target, {start, end}));
      const HintFeature feature = end == start + 1 ? kMatchUnigram : kMatchNgram;
      hints_.reward(Hints::kAnywhere, hashes_, feature, trust);
      if (feature == kMatchNgram) hints_.reward(Hints::kWhole, hashes_, kWholeMatch, trust);
    }
  }
  hints_.reward_each_word(kMatchLength, trust);
}

std::vector<uint32_t> Hinting::add_corrections(const Bitext& bitext) {
  const std::vector<WordId> ids = bitext.source_ids(words_);
  std::vector<uint32_t> used;
  for (uint32_t own = 0; own < ids.size(); ++own) {
    const Bitext::Ids rest = Bitext::Ids(ids).subspan(own);
    std::array<std::vector<Phrase>, kLongestLearnt + 1> samples;
    std::array<size_t, kLongestLearnt + 1> places = {};
    const auto add = [&](uint32_t pair, uint32_t start, uint32_t length) {
      if (places[length]++ >= kSample) return;
      if (const auto target = bitext.translation(pair, {start, start + length})) {
        samples[length].push_back({{own, own + length}, pair, start, *target});
      }
    };
    bitext.for_each_place(rest.first(1), kSample,
                          [&](uint32_t pair, uint32_t start) { add(pair, start, 1); });
    if (rest.size() > 1) {
      bitext.for_each_place(rest.first(2), kPlacesOfBigram, [&](uint32_t pair, uint32_t start) {
        const uint32_t shared = shared_length(rest, bitext.source(pair).subspan(start));
        for (uint32_t length = 2; length <= std::min(shared, kLongestLearnt); ++length) {
          add(pair, start, length);
        }
      });
    }
    for (uint32_t length = 1; length <= kLongestLearnt; ++length) {
      add_sample(bitext, samples[length], std::min(places[length], kSample));
    }
    const float count = lexicon_.source_count(hash_text(words_[own]));
    if (!samples[1].empty() && !lexicon_.is_function_word(words_[own], count)) {
      used.push_back(samples[1].front().pair);
    }
  }
  return used;
}

// Whether a pair's target word is a function word, or what the lexicon expects of its source.
bool Hinting::is_foreseen(const Bitext& bitext, uint32_t pair, uint32_t target) const {
  const std::string_view word = bitext.target_word(bitext.target(pair)[target]);
  const uint64_t hash = hash_text(word);
  if (is_punctuation(word) || lexicon_.is_function_word(word, lexicon_.target_count(hash)))
    return true;
  return std::ranges::any_of(bitext.source(pair), [&](WordId id) {
    const uint64_t source = hash_text(bitext.source_word(id));
    return source == hash ||
           lexicon_.count(source, hash) > kLeastForeseen * lexicon_.source_count(source);
  });
}

// A new translation of a word is a choice of term if the rest of its pair is as expected. Among
// many surprises it is more likely part of a free translation, or a wrong link.
float Hinting::deliberateness(const Bitext& bitext, const Phrase& phrase) const {
  const uint32_t length = bitext.target(phrase.pair).size();
  uint32_t inside = 0, outside = 0;
  for (uint32_t at = phrase.target.start; at < phrase.target.end; ++at) {
    inside += !is_foreseen(bitext, phrase.pair, at);
  }
  if (inside == 0 || phrase.target.end - phrase.target.start > kLongestTerm) return 0;
  for (uint32_t at = 0; at < length && outside < kMostSurprises; ++at) {
    const auto is_of_unknown_word = [&](Link link) {
      const WordId word = bitext.source(phrase.pair)[link.source];
      return link.target == at && lexicon_.source_count(hash_text(bitext.source_word(word))) == 0;
    };
    outside += !phrase.target.holds(at) && !is_foreseen(bitext, phrase.pair, at) &&
               std::ranges::none_of(bitext.links(phrase.pair), is_of_unknown_word);
  }
  return outside == kMostSurprises ? 0 : 1.0f / (1 + outside * outside);
}

// The sample is of one source phrase, the newest first. Some of its `places` gave no translation.
void Hinting::add_sample(const Bitext& bitext, std::span<const Phrase> sample, size_t places) {
  const auto tokens = sample.empty() ? std::nullopt : tokens_of(sample[0].own);
  if (!tokens) return;
  const auto words = [&](const Phrase& phrase) {
    return part(bitext.target(phrase.pair), phrase.target);
  };
  const float total = kDoubt + (1 - std::pow(kOlderPlace, places)) / (1 - kOlderPlace);
  const uint64_t source = hash_text(words_[sample[0].own.start]);
  const float rarity = -std::log(lexicon_.share(lexicon_.source_count(source)));
  std::vector<bool> is_counted(sample.size());
  for (size_t first = 0; first < sample.size(); ++first) {
    if (is_counted[first]) continue;
    const Phrase& phrase = sample[first];
    float share = 0;
    for (size_t other = first; other < sample.size(); ++other) {
      if (!std::ranges::equal(words(phrase), words(sample[other]))) continue;
      is_counted[other] = true;
      share += std::pow(kOlderPlace, other) / total;
    }
    float news = 0;
    for (const WordId word : words(phrase)) news = std::max(news, surprise(bitext, word));
    spell(bitext, words(phrase));
    if (share >= kLeastOffered) offer(bitext, phrase, *tokens);
    const auto reward = [&](HintFeature feature, float value) {
      hints_.reward(*tokens, hashes_, feature, share * value);
    };
    const auto squared = [](float logs) { return logs * logs / kSurpriseUnit / kSurpriseUnit; };
    const uint32_t length = phrase.own.end - phrase.own.start;
    if (length <= kLongestRewarded) reward(length == 1 ? kLearntWord : kLearntPhrase, 1);
    if (length > 1) continue;
    if (first == 0 &&
        !lexicon_.is_function_word(words_[phrase.own.start], lexicon_.source_count(source))) {
      float most = 0;
      for (size_t other = 0; other < sample.size(); ++other) {
        if (is_counted[other]) most = std::max(most, deliberateness(bitext, sample[other]));
      }
      const float strangeness = news / -std::log(lexicon_.share(0));
      hints_.reward(*tokens, hashes_, kChangedTerm, most * strangeness * strangeness);
    }
    reward(kLearntTarget, squared(news));
    reward(kLearntSource, squared(rarity));
    reward(kLearntLately, squared(news) * freshness(bitext, phrase.pair));
  }
}

// A word gains what mixing the cache into a unigram model would give it.
void Hinting::add_cache(const Bitext& bitext) {
  struct Ngram {
    Bitext::Ids words;
    float count;
  };
  FlatMap<Ngram> ngrams(4096);
  float sources = 100, targets = 100 * lexicon_.length_ratio();
  for (uint32_t age = 0; age < std::min<size_t>(bitext.size(), kCachedPairs); ++age) {
    const uint32_t pair = bitext.size() - 1 - age;
    const float weight = freshness(bitext, pair);
    const Bitext::Ids target = bitext.target(pair);
    if (target.size() > kLongestAligned) continue;
    sources += weight * bitext.source(pair).size();
    targets += weight * target.size();
    for (uint32_t start = 0; start < target.size(); ++start) {
      uint64_t hash = 0;
      for (uint32_t end = start + 1; end <= target.size() && end <= start + kCachedOrder; ++end) {
        hash = hash_combine(hash, target[end - 1]);
        ngrams.insert(hash >> 1, {part(target, {start, end}), 0}).first.count += weight;
      }
    }
  }
  FlatMap<float> surprises(2048);
  ngrams.for_each([&](uint64_t, const Ngram& ngram) {
    float news = 0;
    for (const WordId word : ngram.words) {
      const auto [known, is_new] = surprises.insert(word);
      news += is_new ? known = surprise(bitext, word) : known;
    }
    spell(bitext, ngram.words);
    const auto reward = [&](HintFeature feature, float value) {
      hints_.reward(Hints::kAnywhere, hashes_, feature, value);
    };
    const size_t order = ngram.words.size();
    if (order == 1) {
      reward(kCacheWord, std::log1p(kCacheShare * ngram.count / targets * std::exp(news)) / 4);
      return;
    }
    const float seen = std::log1p(ngram.count), rarity = news / order / kSurpriseUnit;
    hints_.reward(Hints::kWhole, hashes_, order < kCachedOrder ? kWholeCache : kWholeLong,
                  seen * rarity);
    if (order == kCachedOrder) return;
    reward(kCacheNgram, seen);
    reward(kCacheRare, seen * rarity);
  });
  hints_.reward_each_word(kLearntLength, std::min(1.0f, bitext.size() / kFading));
  // Some translators, and some texts, need more words than others.
  hints_.reward_each_word(kLearntRatio, 10 * std::log(targets / sources / lexicon_.length_ratio()));
}

}  // namespace smtflow::memory
