#include "hiero/indexed_corpus.hpp"

#include "hiero/positions.hpp"
#include "support/checks.hpp"

namespace smtflow::hiero {

static_assert(sizeof(CountOfCounts) == 88, "its layout is part of the model format");

IndexedCorpus::IndexedCorpus(const Path& path)
    : file(path, kModelKind, kPackedVersion),
      limits(file.value<Limits>("limits")),
      smoother(static_cast<Smoothing>(file.value<uint32_t>("smoothing")),
               file.value<CountOfCounts>("count_of_counts")),
      source_words(file, "source_words"),
      target_words(file, "target_words"),
      // Adding 1 wraps kNoWord round to 0.
      source(file, "source",
             [size = source_words.size()](const SourceToken& token) {
               return token.word + 1 <= size;
             }),
      details(file, "source_details",
              [](const SourceDetail& detail) { return is_score(detail.lexical); }),
      target(file, "target",
             [size = target_words.size()](const chart::TargetToken& token) {
               return token.word < size;
             }),
      pairs(file, "pairs", [](const PhrasePair& pair) { return pair.target().width() > 0; }),
      target_counts({file, "target_slots"}, file.array<uint64_t>("target_rows")) {
  for (const uint32_t limit : {limits.max_span, limits.max_symbols, limits.min_gap}) {
    file.require(limit >= 1 && limit <= kLargestSpan);
  }
  file.require(limits.max_gaps <= 2 && target_counts.is_well_formed());
  file.require(pairs.empty() || is_score(std::log(smoother.probability(1, {1}, {}))));
  file.require(source.back().word == kNoWord && details.size() == source.size());
  if (file.version() == kPackedVersion) {
    const auto stored = target.all();
    std::vector<chart::TargetToken> tokens(stored.begin(), stored.end());
    uint64_t hash = 0;
    for (chart::TargetToken& token : tokens) {
      token.hash_before = hash;
      hash = hash * chart::TargetToken::kHashBase + mix(token.word + 1);
    }
    target = {file, std::move(tokens)};
  }
  if (file.has("positions")) {
    positions_ = {file, "positions", [size = source.size()](uint32_t at) { return at < size; }};
    const auto offsets = file.array<uint64_t>("position_offsets");
    position_offsets_.assign(offsets.begin(), offsets.end());
    file.require(offsets.size() == source_words.size() + 1);
    return;
  }
  const auto for_each_word = [tokens = source.all()](auto visit) {
    for (uint32_t position = 0; position < tokens.size(); ++position) {
      if (tokens[position].word != kNoWord) visit(position, tokens[position].word);
    }
  };
  positions_ = {file, std::vector<uint32_t>()};
  position_offsets_ =
      index_positions(Workspace::unlimited(), source_words.size(), for_each_word,
                      [&](std::vector<uint32_t> all) { positions_ = {file, std::move(all)}; });
}

}  // namespace smtflow::hiero
