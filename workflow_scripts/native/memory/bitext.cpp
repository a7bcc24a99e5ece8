#include "memory/bitext.hpp"

#include <numeric>

namespace smtflow::memory {
namespace {

// These bound the time of a search, whatever the number of pairs.
constexpr size_t kMostPlaces = 3000, kPlacesOfBigram = 60, kMostCompared = 40;

size_t edit_distance(Bitext::Ids first, Bitext::Ids second) {
  std::vector<size_t> row(second.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const WordId word : first) {
    size_t diagonal = row[0]++;
    for (size_t at = 1; at < row.size(); ++at) {
      const size_t best = std::min(diagonal + (word != second[at - 1]), 1 + row[at - 1]);
      diagonal = std::exchange(row[at], std::min(best, row[at] + 1));
    }
  }
  return row.back();
}

// Calls visit(span) for each place of the phrase, until that returns true.
template <class Visit>
bool any_place(Bitext::Ids sentence, Bitext::Ids phrase, Visit visit) {
  for (uint32_t start = 0; start + phrase.size() <= sentence.size(); ++start) {
    const SourceSpan span{start, static_cast<uint32_t>(start + phrase.size())};
    if (std::ranges::equal(sentence.subspan(start, phrase.size()), phrase) && visit(span)) {
      return true;
    }
  }
  return false;
}

}  // namespace

uint64_t Bitext::whole(Ids words) {
  return std::accumulate(words.begin(), words.end(), uint64_t{0}, hash_combine) >> 1;
}

void Bitext::add(Words source, Words target, std::span<const Link> links) {
  const auto pair = static_cast<uint32_t>(size());
  for (size_t at = 0; at < source.size(); ++at) {
    const auto place = static_cast<uint32_t>(sources_.items.size());
    const WordId word = source_words_.add(source[at]);
    places_.resize(source_words_.size());
    places_[word].push_back(place);
    pair_at_.push_back(pair);
    earlier_bigram_.push_back(kNone);
    if (at > 0) {
      uint32_t& last = last_bigram_.insert(bigram(sources_.items.back(), word), kNone).first;
      earlier_bigram_[place - 1] = std::exchange(last, place - 1);
    }
    sources_.items.push_back(word);
  }
  for (const std::string_view word : target) targets_.items.push_back(target_words_.add(word));
  for (const Link link : links) {
    if (link.source < source.size() && link.target < target.size()) links_.items.push_back(link);
  }
  sources_.end_row();
  targets_.end_row();
  links_.end_row();
  uint32_t& last = last_whole_.insert(whole(sources_[pair]), kNone).first;
  earlier_whole_.push_back(std::exchange(last, pair));
}

std::vector<WordId> Bitext::source_ids(Words words) const {
  std::vector<WordId> ids;
  for (const std::string_view word : words) ids.push_back(source_words_.find(word));
  return ids;
}

// Shared words and bigrams nominate the pairs, the rarest words first.
std::vector<Match> Bitext::nearest(Ids words, size_t count, float least) const {
  if (words.empty() || words.size() > kLongestAligned) return {};
  FlatMap<float> votes(kMostPlaces / 4);
  const auto nominate = [&](Ids phrase, size_t places, float vote) {
    uint32_t previous = kNone;
    for_each_place(phrase, places, [&](uint32_t pair, uint32_t) {
      if (std::exchange(previous, pair) != pair) votes[pair] += vote;
    });
  };
  std::vector<std::pair<size_t, WordId>> by_rarity;
  for (size_t at = 0; at < words.size(); ++at) {
    if (words[at] != kNoWord) by_rarity.emplace_back(places_[words[at]].size(), words[at]);
    if (at > 0) nominate(words.subspan(at - 1, 2), kPlacesOfBigram, 0.5);
  }
  std::ranges::sort(by_rarity);
  size_t left = kMostPlaces;
  for (const auto& [places, word] : by_rarity) {
    nominate({&word, 1}, left, 1);
    left -= std::min(left, places);
  }
  const uint32_t* last = last_whole_.find(whole(words));
  size_t equal = 0;
  for (uint32_t pair = last ? *last : kNone; pair != kNone && equal++ < kMostCompared;
       pair = earlier_whole_[pair]) {
    votes[pair] = 1e6;
  }
  std::vector<Match> matches;
  votes.for_each([&](uint64_t pair, float vote) {
    const float longer = std::max(words.size(), sources_[pair].size());
    matches.push_back({static_cast<uint32_t>(pair), vote / longer});
  });
  const auto keep_best = [&](size_t kept) {
    const auto end = matches.begin() + std::min(kept, matches.size());
    std::partial_sort(matches.begin(), end, matches.end(), [](Match a, Match b) {
      return std::pair(a.similarity, a.pair) > std::pair(b.similarity, b.pair);
    });
    matches.erase(end, matches.end());
  };
  keep_best(kMostCompared);
  for (Match& match : matches) {
    const Ids other = sources_[match.pair];
    const float longer = std::max(words.size(), other.size());
    match.similarity = 1 - edit_distance(words, other) / longer;
  }
  std::erase_if(matches, [&](Match match) { return match.similarity < least; });
  keep_best(count);
  return matches;
}

std::vector<uint32_t> Bitext::holding(Words source, Words target, size_t count) const {
  const std::vector<WordId> sources = source_ids(source);
  std::vector<WordId> targets;
  for (const std::string_view word : target) targets.push_back(target_words_.find(word));
  std::vector<uint32_t> found;
  for (auto pair = static_cast<uint32_t>(size()); pair-- > 0 && found.size() < count;) {
    const bool holds = any_place(sources_[pair], sources, [&](SourceSpan from) {
      return any_place(targets_[pair], targets, [&](SourceSpan to) {
        const auto joins = [&](Link link) {
          return from.holds(link.source) && to.holds(link.target);
        };
        return sources.empty() || targets.empty() || std::ranges::any_of(links_[pair], joins);
      });
    });
    if (holds) found.push_back(pair);
  }
  return found;
}

std::optional<SourceSpan> Bitext::translation(uint32_t pair, SourceSpan span) const {
  SourceSpan words{kNone, 0};
  for (const Link link : links_[pair]) {
    if (!span.holds(link.source)) continue;
    words = {std::min<uint32_t>(words.start, link.target), std::max(words.end, link.target + 1u)};
  }
  const auto leaves = [&](Link link) {
    return words.holds(link.target) && !span.holds(link.source);
  };
  if (words.end == 0 || std::ranges::any_of(links_[pair], leaves)) return std::nullopt;
  return words;
}

}  // namespace smtflow::memory
