// A feature whose value for a phrase depends on the phrases before it, such as a language model.
// A features::FeatureFunction makes one for a table; the search needs no change.
#pragma once

#include <cstddef>
#include <memory>

#include "phrase/table.hpp"

namespace smtflow::phrase {

// A phrase pair of the table, or a word that passes through.
struct PhrasePair {
  const PhraseEntry* entry;  // Null where the word passes through.
  std::span<const std::string_view> source;
  std::span<const WordId> target;
  std::span<const std::string_view> passed_words;
  bool is_offered = false;  // By the memory. Its target is in `passed_words`, and it has no links.
};

// States and prepared phrases are plain bytes, aligned to 4, that the decoder owns. All methods may
// be called from several threads.
class StatefulFeature {
 public:
  virtual ~StatefulFeature() = default;

  virtual size_t state_bytes() const = 0;
  virtual size_t phrase_bytes() const = 0;

  // Fills `phrase`, and returns the pair's value without context. Once that is certain to be below
  // `floor`, it may return any value below `floor` and leave `phrase` unfinished.
  virtual float prepare(const PhrasePair& pair, float floor, std::byte* phrase) const = 0;
  // No value of prepare() is greater.
  virtual float highest_value() const = 0;

  virtual void begin(std::byte* state) const = 0;
  virtual void prefetch(const std::byte* state, const std::byte* phrase) const = 0;
  // What to add to the phrase's value without context when it follows `state`, and its source words
  // begin at `start`.
  virtual float extend(const std::byte* state, const std::byte* phrase, int start,
                       std::byte* next) const = 0;
  // The value of ending the sentence here.
  virtual float finish(const std::byte* state) const = 0;
  // Equal for states that give all continuations the same values.
  virtual uint64_t identify(const std::byte* state) const = 0;
};

template <class T>
const T& view(const std::byte* bytes) {
  return *reinterpret_cast<const T*>(bytes);
}

}  // namespace smtflow::phrase
