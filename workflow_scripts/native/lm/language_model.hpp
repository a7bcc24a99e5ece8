// The memory-mapped n-gram model that all decoders query. All scores are log10 probabilities, and
// all methods may be called from several threads.
//
// Left to right:  State state = model.begin_state();  score += model.score(state, word, state);
// In pieces:      build a Fragment with append(); its first words are scored without left context,
//                 and later calls that put something before it return the correction.
//
// Queries wait on memory, not on arithmetic: call prefetch() for a batch, then score the batch.
#pragma once

#include <algorithm>
#include <span>

#include "lm/layouts.hpp"
#include "lm/word_classes.hpp"

namespace smtflow::lm {

inline constexpr uint32_t kMaxContext = kMaxOrder - 1;
// Turns a score into a natural logarithm.
inline constexpr float kLn10 = 2.302585093f;

// The last words of a text, cut to those that can affect a later word. The default is no context.
struct State {
  // Equal exactly when the states are; below 2^35.
  uint64_t id() const { return uint64_t{length} << 32 | slot; }
  bool operator==(const State& other) const { return id() == other.id(); }

  uint32_t slot = 0;  // Of the n-gram that the words form.
  uint32_t length = 0;
  WordId words[kMaxContext] = {};    // The most recent first.
  float backoffs[kMaxContext] = {};  // Of the last 1, 2, ... words.
};

// The first words of a text, cut to those whose probability earlier words can still change.
struct LeftState {
  // Equal exactly when the states are; below 2^36.
  uint64_t id() const {
    return uint64_t{2u * length + closed} << 32 | (length == 0 ? 0 : slots[length - 1]);
  }
  bool operator==(const LeftState& other) const { return id() == other.id(); }

  uint16_t length = 0;
  bool closed = false;  // If not, the text is just these words, and its right state has them all.
  WordId words[kMaxContext] = {};
  uint32_t slots[kMaxContext] = {};  // Of the first 1, 2, ... words.
};

// All that the model needs of a phrase or a chart item. The default is the empty text.
struct Fragment {
  uint64_t hash() const { return left.id() * kHashPowers[1] + right.id(); }
  bool operator==(const Fragment&) const = default;

  LeftState left;
  State right;
};

class LanguageModel {
 public:
  explicit LanguageModel(const Path& path);

  uint32_t order() const { return order_; }
  const Vocabulary& vocabulary() const { return vocabulary_; }
  // kUnknown if the model lacks the token. The tokens "<s>", "</s>" and "<unk>" are plain words.
  WordId find(std::string_view token) const {
    const WordId id = vocabulary_.find(classes_ ? (*classes_)(token) : token);
    return id == kNoWord || id < kFirstWord ? kUnknown : id;
  }
  // Of a model that was trained on class labels, a copy that finds a word by its class.
  LanguageModel of_classes(std::shared_ptr<const WordClasses> classes) const {
    LanguageModel copy = *this;
    copy.classes_ = std::move(classes);
    return copy;
  }

  // The state after <s>. To end a sentence, score kSentenceEnd.
  const State& begin_state() const { return begin_.right; }
  // The text "<s>", which appending kSentenceBegin to an empty fragment is equivalent to.
  const Fragment& begin_fragment() const { return begin_; }

  // log10 p(word | context). `next` may be the variable given as the context.
  float score(State context, WordId word, State& next) const {
    return advance(context, word, next).log_probability;
  }
  // Scores the words in turn and moves the state past them.
  float score(State& state, std::span<const WordId> words) const {
    float total = 0;
    for (const WordId word : words) total += score(state, word, state);
    return total;
  }
  // What to add to the fragment's own score when it follows the context. For a phrase whose
  // fragment was built once, this reads only the n-grams that cross the boundary.
  float correction(const State& context, const Fragment& fragment, State& next) const {
    return join(context, fragment, next, [](WordId, const Match&, uint32_t) {});
  }

  // Adds a word to the text, and returns its score given the text so far.
  float append(Fragment& text, WordId word) const {
    const State context = text.right;
    const Match match = advance(context, word, text.right);
    grow_left(text.left, word, match, context.length);
    return match.log_probability;
  }
  float append(Fragment& text, std::span<const WordId> words) const {
    float total = 0;
    for (const WordId word : words) total += append(text, word);
    return total;
  }
  // Adds another fragment to the text, and returns what to add to the sum of their own scores.
  float append(Fragment& text, const Fragment& fragment) const {
    if (text.left.length == 0 && !text.left.closed) {
      text = fragment;
      return 0;
    }
    const float change = join(text.right, fragment, text.right,
                              [&](WordId word, const Match& match, uint32_t context_length) {
                                grow_left(text.left, word, match, context_length);
                              });
    text.left.closed |= fragment.left.closed;
    return change;
  }

  // Starts loading what score(context, word, ...) may read, with up to `most` words of context.
  void prefetch(const State& context, WordId word, uint32_t most = kMaxContext) const {
    __builtin_prefetch(&unigrams_[word]);
    uint64_t hash = word;
    for (uint32_t i = 0; !is_packed_ && i < std::min(context.length, most); ++i) {
      hash = hash_prepend(context.words[i], hash, i + 1);
      hashed_.prefetch(i + 2, hash);
    }
  }

  // The same for the likeliest n-grams across the border between a context and a fragment.
  void prefetch(const State& context, const LeftState& left) const {
    if (is_packed_ || left.length == 0 || context.length == 0) return;
    prefetch(context, left.words[0], 4);
    if (left.length == 1) return;
    uint64_t hash = hash_append(left.words[0], left.words[1]);
    hashed_.prefetch(2, hash);
    for (uint32_t i = 0; i < std::min(context.length, 2u); ++i) {
      hashed_.prefetch(i + 3, hash = hash_prepend(context.words[i], hash, i + 2));
    }
  }

  uint64_t count(uint32_t order) const { return counts_[order - 1]; }
  std::span<const Entry> unigrams() const { return unigrams_; }
  // For going through the orders above 1. Only the flag kExtendsRight is given in both layouts.
  size_t slots(uint32_t order) const { return is_packed_ ? count(order) : hashed_.slots(order); }
  std::vector<Entry> entries(uint32_t order, Range slots) const {
    return is_packed_ ? packed_.entries(order, slots) : hashed_.entries(order, slots);
  }
  void release_pages() const { file_.release_pages(); }
  void require(bool invariant) const {
    if (!invariant) file_.require(false);
  }

 private:
  // The longest stored n-gram made of some inner words and the context words before them.
  struct Match {
    float log_probability;  // Of the last inner word, with backoff weights.
    uint32_t slot;
    uint32_t matched;    // Context words in the n-gram.
    uint32_t kept;       // Those of them that can affect the next word,
    uint32_t kept_slot;  // and the n-gram that starts with these.
    bool extends_left;
    bool extends_right;
  };

  Node node_at(uint32_t order, uint32_t slot) const {
    if (order == 1) return Node::of(unigrams_[slot], slot);
    return is_packed_ ? packed_.at(order, slot) : hashed_.at(order, slot);
  }

  // Extends the stored n-gram of `length` words leftwards into the context. `next_backoffs` gets a
  // weight for each context word kept, and may be `backoffs`.
  Match extend(uint64_t hash, uint32_t length, Node node, const WordId* context,
               const float* backoffs, uint32_t context_length, float* next_backoffs) const {
    uint32_t matched = 0, kept = 0, kept_slot = node.slot;
    // A suffix extends right wherever its n-gram does. Not trusting the file in this keeps every
    // state's slot in the order that its length names.
    bool extends_right = node.extends_right;
    while (matched < context_length && node.extends_left) {
      const WordId word = context[matched];
      hash = hash_prepend(word, hash, length + matched);
      const uint32_t order = length + matched + 1;
      if (!(is_packed_ ? packed_.prepend(order, hash, word, node)
                       : hashed_.prepend(order, hash, word, node))) {
        break;
      }
      if ((extends_right &= node.extends_right)) {
        next_backoffs[kept++] = node.backoff;
        kept_slot = node.slot;
      }
      ++matched;
    }
    float total = node.log_probability;
    for (uint32_t i = matched; i < context_length; ++i) total += backoffs[i];
    return {total, node.slot, matched, kept, kept_slot, node.extends_left, extends_right};
  }

  // `next` must not be `context`.
  Match advance(const State& context, WordId word, State& next) const {
    const Node unigram = node_at(1, word);
    const Match match = extend(word, 1, unigram, context.words, context.backoffs, context.length,
                               next.backoffs + 1);
    next.backoffs[0] = unigram.backoff;
    next.words[0] = word;
    std::copy_n(context.words, kMaxContext - 1, next.words + 1);
    next.length = unigram.extends_right ? match.kept + 1 : 0;
    next.slot = unigram.extends_right ? match.kept_slot : 0;
    return match;
  }

  static void grow_left(LeftState& left, WordId word, const Match& match, uint32_t context_length) {
    if (left.closed) return;
    const bool depends_on_left = match.matched == context_length && match.extends_left;
    if (depends_on_left) {
      left.words[left.length] = word;
      left.slots[left.length++] = match.slot;
    }
    left.closed = !depends_on_left || !match.extends_right;
  }

  // Rescores the fragment's left words after the context, and calls visit(word, match, number of
  // context words tried) for each that the context reaches.
  template <class Visit>
  float join(State context, const Fragment& fragment, State& next, Visit visit) const {
    const LeftState& left = fragment.left;
    float change = 0;
    uint64_t hash = 0;
    for (uint32_t i = 0; i < left.length && context.length > 0; ++i) {
      hash = hash_append(hash, left.words[i]);
      const Node inner = node_at(i + 1, left.slots[i]);
      const Match match = extend(hash, i + 1, inner, context.words, context.backoffs,
                                 context.length, context.backoffs);
      change += match.log_probability - inner.log_probability;
      visit(left.words[i], match, context.length);
      context.length = match.kept;
      context.slot = match.kept_slot;
    }
    next = fragment.right;
    if (left.closed) {
      // The word after the left ones is in no n-gram with the context, so it backs off from it.
      for (uint32_t i = 0; i < context.length; ++i) change += context.backoffs[i];
    } else if (context.length > 0) {
      for (uint32_t i = 0; i < context.length; ++i) {
        next.words[next.length] = context.words[i];
        next.backoffs[next.length++] = context.backoffs[i];
      }
      next.slot = context.slot;
    }
    return change;
  }

  ModelReader file_;
  Vocabulary vocabulary_;
  std::shared_ptr<const WordClasses> classes_;
  uint32_t order_;
  bool is_packed_;
  std::span<const uint64_t> counts_;
  std::span<const Entry> unigrams_;
  HashedLayout hashed_;
  PackedLayout packed_;
  Fragment begin_;
};

}  // namespace smtflow::lm
