#include "phrase/table_writer.hpp"

#include "phrase/compact_format.hpp"

namespace smtflow::phrase {
namespace {

using namespace compact;

// The common probabilities are among the first that are seen, and a later one's place would take
// as many bits as its value.
constexpr size_t kMostProbabilities = 1 << 14;

int offset_bits(const Corpus& side, const Path& path) {
  const size_t words = side.sentences.items.size();
  if (words < UINT32_MAX) return std::bit_width(words);
  throw InputError("would hold over four billion words", "Select less training data.", path);
}

void put_phrase(BitWriter& bits, WordRun phrase, int offset_bits) {
  bits.put(phrase.offset, offset_bits);
  bits.put_number(phrase.length, kLengthShift);
}

}  // namespace

TableWriter::TableWriter(const Path& path, const Corpus& source, const Corpus& target,
                         ReorderingModel model, const Workspace& workspace)
    : source_bits_(offset_bits(source, path)),
      target_bits_(offset_bits(target, path)),
      file_(path, kTableKind, kCompactVersion),
      workspace_(workspace),
      records_(workspace) {
  source.vocabulary.save(file_, "source_vocabulary");
  target.vocabulary.save(file_, "target_vocabulary");
  file_.add_array("source_words", source.sentences.items);
  file_.add_array("target_words", target.sentences.items);
  file_.add_value("reordering_model", model);
  file_.begin("records");
}

void TableWriter::add(uint64_t source_hash, WordRun source, const PhraseEntry& entry) {
  if (source_hash != source_hash_) write_source();
  if (entries_.empty()) source_ = source;
  source_hash_ = source_hash;
  entries_.push_back(entry);
}

void TableWriter::write_source() {
  if (entries_.empty()) return;
  body_.put(low_bits(source_hash_, kMarkBits), kMarkBits);
  put_phrase(body_, source_, source_bits_);
  body_.put_number(entries_.size() - 1, kCountShift);
  for (const PhraseEntry& entry : entries_) {
    put_phrase(body_, entry.target, target_bits_);
    for (size_t index = 0; index < entry.scores.size(); ++index) {
      const uint32_t place = is_probability(index) ? place_of(entry.scores[index]) : 0;
      if (is_probability(index)) body_.put_number(place, kProbabilityShift);
      if (place == 0) body_.put(std::bit_cast<uint32_t>(entry.scores[index]), kFloatBits);
    }
    body_.put_number(entry.alignment, kAlignmentShift);
    body_.put_number(entry.reordering, kReorderingShift);
  }
  records_.add(source_hash_, body_, file_);
  ++counts_.source_phrases;
  counts_.phrase_pairs += entries_.size();
  longest_source_ = std::max(longest_source_, source_.length);
  entries_.clear();
}

uint32_t TableWriter::place_of(float probability) {
  const uint64_t key = mix(std::bit_cast<uint32_t>(probability)) >> 1;
  if (probabilities_.size() == kMostProbabilities) {
    const uint32_t* place = probability_places_.find(key);
    return place ? *place : 0;
  }
  const auto [place, is_new] = probability_places_.insert(key, probabilities_.size() + 1);
  if (is_new) probabilities_.push_back(probability);
  return place;
}

TableCounts TableWriter::commit(const SharedValues& shared) {
  write_source();
  records_.add_directory(file_);
  file_.add_array("probabilities", probabilities_);
  file_.add_value("entry_count", counts_.phrase_pairs);
  file_.add_value("longest_source", longest_source_);
  shared.save(file_);
  file_.commit();
  counts_.spilled_bytes = workspace_.spilled_bytes();
  return counts_;
}

}  // namespace smtflow::phrase
