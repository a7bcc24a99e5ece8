#include "hiero/indexed_corpus.hpp"

#include <numeric>

namespace smtflow::hiero {
namespace {

static_assert(sizeof(CountOfCounts) == 88, "its layout is part of the model format");

// Checks that whatever extraction reads for a phrase pair lies inside the arrays.
bool pairs_are_in_bounds(const IndexedCorpus& corpus) {
  for (size_t position = 0; position + 1 < corpus.source.size(); ++position) {
    const SourceDetail& detail = corpus.details[position];
    const uint32_t end = corpus.details[position + 1].first_pair;
    if (detail.first_pair > end || end > corpus.pairs.size()) return false;
    if (position + std::bit_width(corpus.source[position].widths) > corpus.source.size()) {
      return false;
    }
    uint32_t target_end = 0;
    for (uint32_t pair = detail.first_pair; pair < end; ++pair) {
      target_end = std::max<uint32_t>(target_end, corpus.pairs[pair].target().end);
    }
    if (size_t{detail.first_target} + target_end >= corpus.target.size()) return false;
  }
  return true;
}

Rows<uint32_t> index_positions(const IndexedCorpus& corpus) {
  Rows<uint32_t> positions;
  positions.offsets.assign(corpus.source_words.size() + 1, 0);
  for (const SourceToken& token : corpus.source) {
    if (token.word == kNoWord) continue;
    corpus.file.require(token.word < corpus.source_words.size());
    ++positions.offsets[token.word + 1];
  }
  std::partial_sum(positions.offsets.begin(), positions.offsets.end(), positions.offsets.begin());
  positions.items.resize(positions.offsets.back());
  std::vector<uint64_t> next = positions.offsets;
  for (uint32_t position = 0; position < corpus.source.size(); ++position) {
    const WordId word = corpus.source[position].word;
    if (word != kNoWord) positions.items[next[word]++] = position;
  }
  return positions;
}

}  // namespace

IndexedCorpus::IndexedCorpus(const Path& path)
    : file(path, kModelKind, kModelVersion),
      limits(file.value<Limits>("limits")),
      smoother(static_cast<Smoothing>(file.value<uint32_t>("smoothing")),
               file.value<CountOfCounts>("count_of_counts")),
      source_words(file, "source_words"),
      target_words(file, "target_words"),
      source(file.array<SourceToken>("source")),
      details(file.array<SourceDetail>("source_details")),
      target(file.array<chart::TargetToken>("target")),
      pairs(file.array<PhrasePair>("pairs")),
      target_counts(file.array<uint32_t>("target_slots"), file.array<uint64_t>("target_rows")) {
  file.require(limits.max_span <= kLargestSpan && limits.max_symbols <= kLargestSpan &&
               limits.max_gaps <= 2 && limits.min_gap > 0);
  file.require(!source.empty() && source.back().word == kNoWord && source.back().widths == 0 &&
               details.size() == source.size());
  file.require(target_counts.is_well_formed() && pairs_are_in_bounds(*this));
  file.require(std::ranges::all_of(
      target, [&](const chart::TargetToken& token) { return token.word < target_words.size(); }));
  positions = index_positions(*this);
}

}  // namespace smtflow::hiero
