#include "phrase/table.hpp"

#include <algorithm>

#include "phrase/compact_format.hpp"
#include "phrase/packed_format.hpp"
#include "support/checks.hpp"

namespace smtflow::phrase {
namespace {

constexpr size_t kLongestPhrase = 255;

auto is_word_of(const Vocabulary& vocabulary) {
  return [size = vocabulary.size()](WordId word) { return word < size; };
}

// Of a compact table, whose phrases are runs of the words in `pool`.
WordRun read_run(BitReader& bits, const Checked<WordId>& pool) {
  const auto offset = static_cast<uint32_t>(bits.get(std::bit_width(pool.size())));
  return {offset, static_cast<uint32_t>(bits.get_number(compact::kLengthShift))};
}

}  // namespace

void Translations::keep_only(std::span<const PhraseEntry*> kept) {
  std::vector<PhraseEntry> entries;
  for (const PhraseEntry* entry : kept) entries.push_back(*entry);
  entries_ = unpacked_ = std::move(entries);
  for (size_t index = 0; index < kept.size(); ++index) kept[index] = &unpacked_[index];
}

PhraseTable::PhraseTable(const Path& path)
    : file_(path, kTableKind, kCompactVersion),
      source_vocabulary_(file_, "source_vocabulary"),
      target_vocabulary_(file_, "target_vocabulary"),
      links_(file_, "links"),
      link_offsets_(file_, "link_offsets"),
      reorderings_(file_, "reorderings",
                   [](const ReorderingScores& all) { return std::ranges::all_of(all, is_score); }),
      reordering_model_(file_.value<ReorderingModel>("reordering_model")),
      longest_source_(file_.value<uint32_t>("longest_source")) {
  file_.require(reordering_model_ <= ReorderingModel::kHierarchical &&
                longest_source_ <= kLongestPhrase);
  if (is_packed()) {
    records_ = {file_, "records"};
    directory_ = {file_, "directory"};
    file_.require(directory_.size() > 1);
    groups_ = directory_.size() - 1;
    return;
  }
  source_words_ = {file_, "source_words", is_word_of(source_vocabulary_)};
  target_words_ = {file_, "target_words", is_word_of(target_vocabulary_)};
  if (has_records()) {
    records_ = {file_, "records"};
    wide_directory_ = {file_, "directory"};
    probabilities_ = file_.array<float>("probabilities");
    entry_count_ = file_.value<uint64_t>("entry_count");
    file_.require(wide_directory_.size() > 1 && entry_count_ <= records_.size() &&
                  std::ranges::all_of(probabilities_, is_score));
    groups_ = wide_directory_.size() - 1;
    return;
  }
  sources_ = {file_, "sources"};
  entries_ = {file_, "entries",
              [](const PhraseEntry& entry) { return std::ranges::all_of(entry.scores, is_score); }};
  groups_ = sources_.size();
  entry_count_ = entries_.size();
}

SourceId PhraseTable::find(std::span<const WordId> words) const {
  if (has_records()) return find_record(phrase_hash(words), words);
  if (sources_.empty()) return kNoSource;
  const auto hash = static_cast<uint32_t>(phrase_hash(words) >> 32);
  // Hashes are uniform, so each interpolation takes the square root of the distance left.
  const auto size = static_cast<int64_t>(sources_.size());
  auto index = static_cast<int64_t>(uint64_t{hash} * sources_.size() >> 32);
  for (int round = 0; round < 3; ++round) {
    const int64_t step = (int64_t{hash} - sources_[index].hash) / 2 * size >> 31;
    index = std::clamp<int64_t>(index + step, 0, size - 1);
  }
  while (index > 0 && sources_[index - 1].hash >= hash) --index;
  for (; index < size && sources_[index].hash <= hash; ++index) {
    const SourcePhrase& source = sources_[index];
    if (source.hash == hash && std::ranges::equal(source.words.in(source_words_), words)) {
      return index;
    }
  }
  return kNoSource;
}

SourceId PhraseTable::find_record(uint64_t hash, std::span<const WordId> words) const {
  const auto starts_with_words = [&](BitReader bits) {
    if (!is_packed()) {
      return bits.get(compact::kMarkBits) == low_bits(hash, compact::kMarkBits) &&
             std::ranges::equal(read_run(bits, source_words_).in(source_words_), words);
    }
    return bits.get_number(packed::kLengthShift) == words.size() &&
           std::ranges::all_of(
               words, [&](WordId word) { return bits.get_number(packed::kWordShift) == word; });
  };
  const size_t bucket = packed::bucket_of(hash >> 32, groups());
  for (size_t offset = bucket_start(bucket), end = bucket_start(bucket + 1); offset < end;) {
    const Range bytes = body(offset);
    // The phrase is near the start, and the rest of a long record need not be verified for it.
    const size_t head_end = is_packed() ? bytes.end : std::min(bytes.end, bytes.begin + 16);
    if (starts_with_words(BitReader(records_.slice(bytes.begin, head_end)))) return offset;
    offset = bytes.end;
  }
  return kNoSource;
}

Range PhraseTable::body(size_t offset) const {
  BitReader head(records_.slice(offset, std::min(offset + 8, records_.size())));
  const uint64_t bytes = head.get_number(packed::kBytesShift);
  return {offset + head.bytes_read(), offset + head.bytes_read() + bytes};
}

WordRun PhraseTable::read_phrase(BitReader& bits, const Vocabulary& vocabulary,
                                 std::vector<WordId>& words) const {
  const uint64_t length = bits.get_number(packed::kLengthShift);
  bool is_sound = length <= kLongestPhrase;
  const WordRun run{static_cast<uint32_t>(words.size()), static_cast<uint32_t>(length)};
  for (size_t index = 0; is_sound && index < length; ++index) {
    words.push_back(bits.get_number(packed::kWordShift));
    is_sound = words.back() < vocabulary.size();
  }
  if (!is_sound || bits.overran()) file_.require(false);
  return run;
}

void PhraseTable::for_each_source(Range range, const std::function<void(SourceId)>& visit) const {
  if (!has_records()) {
    for (size_t source = range.begin; source < range.end; ++source) visit(source);
    return;
  }
  for (size_t at = bucket_start(range.begin); at < bucket_start(range.end); at = body(at).end)
    visit(at);
}

std::span<const WordId> PhraseTable::source_words(SourceId source,
                                                  std::vector<WordId>& buffer) const {
  if (!has_records()) return sources_[source].words.in(source_words_);
  const Range bytes = body(source);
  BitReader bits(records_.slice(bytes.begin, bytes.end));
  if (!is_packed()) {
    bits.get(compact::kMarkBits);
    return read_run(bits, source_words_).in(source_words_);
  }
  buffer.clear();
  read_phrase(bits, source_vocabulary_, buffer);
  return buffer;
}

Translations PhraseTable::translations(SourceId source) const {
  if (has_records()) return is_packed() ? unpack(source) : expand(source);
  Translations found;
  const bool last = source + 1 == sources_.size();
  found.entries_ = entries_.slice(sources_[source].first_entry,
                                  last ? entries_.size() : sources_[source + 1].first_entry);
  found.pool_ = &target_words_;
  found.source_length_ = sources_[source].words.length;
  file_.require(!found.entries_.empty());
  return found;
}

Translations PhraseTable::unpack(SourceId source) const {
  using namespace packed;
  const Range bytes = body(source);
  BitReader bits(records_.slice(bytes.begin, bytes.end));
  Translations found;
  found.source_length_ = read_phrase(bits, source_vocabulary_, found.words_).length;
  for (uint64_t left = bits.get_number(kCountShift) + 1; left > 0; --left) {
    PhraseEntry& entry = found.unpacked_.emplace_back();
    entry.target = read_phrase(bits, target_vocabulary_, found.words_);
    for (size_t index = 0; index < entry.scores.size(); ++index) {
      entry.scores[index] =
          std::max(kLowestScore, bits.get_number(kScoreShifts[index]) * -kScoreStep);
    }
    entry.alignment = bits.get_number(kAlignmentShift);
    entry.reordering = bits.get_number(kReorderingShift);
  }
  file_.require(!bits.overran());
  found.entries_ = found.unpacked_;
  return found;
}

Translations PhraseTable::expand(SourceId source) const {
  using namespace compact;
  const Range bytes = body(source);
  BitReader bits(records_.slice(bytes.begin, bytes.end));
  bits.get(kMarkBits);
  Translations found;
  found.pool_ = &target_words_;
  found.source_length_ = read_run(bits, source_words_).length;
  const uint64_t count = bits.get_number(kCountShift) + 1;
  file_.require(count <= bytes.size());
  found.unpacked_.resize(count);
  bool is_sound = true;
  for (PhraseEntry& entry : found.unpacked_) {
    entry.target = read_run(bits, target_words_);
    for (size_t index = 0; index < entry.scores.size(); ++index) {
      const uint64_t place = is_probability(index) ? bits.get_number(kProbabilityShift) : 0;
      if (place > probabilities_.size()) file_.require(false);
      entry.scores[index] = place > 0
                                ? probabilities_[place - 1]
                                : std::bit_cast<float>(static_cast<uint32_t>(bits.get(kFloatBits)));
      is_sound &= is_score(entry.scores[index]);
    }
    entry.alignment = bits.get_number(kAlignmentShift);
    entry.reordering = bits.get_number(kReorderingShift);
  }
  file_.require(is_sound && !bits.overran());
  found.entries_ = found.unpacked_;
  return found;
}

std::span<const Link> PhraseTable::links(const PhraseEntry& entry) const {
  const auto bounds = link_offsets_.slice(entry.alignment, uint64_t{entry.alignment} + 2);
  return links_.slice(bounds[0], bounds[1]);
}

}  // namespace smtflow::phrase
