#include "features/operations.hpp"

#include <new>

#include "support/files.hpp"

namespace smtflow::features {
namespace {

using phrase::view;
using Words = std::span<const std::string_view>;

// A jump of so many source words from the one that is next in order.
constexpr std::array<std::string_view, 9> kJumps = {"<<<", "<<", "<3", "<2", "",
                                                    ">1",  ">2", ">>", ">>>"};
constexpr size_t kNoJump = 4;
// The log10 probability that each word of a memory's offer counts with. The model knows nothing of
// such a pair, and would take it for unlikely insertions and deletions.
constexpr float kUsualOperation = -1;

size_t jump_kind(int distance) {
  if (distance >= 0) return kNoJump + (distance <= 2 ? distance : distance <= 4 ? 3 : 4);
  return distance >= -2 ? 3 : distance == -3 ? 2 : distance >= -5 ? 1 : 0;
}

// Calls emit(operation) in the target's order, and enter(position) in place of the jump to the
// first source word. Returns the position after the last one.
//
// "f|e" translates, "=|e" adds a word to the last translation, "|e" inserts and "f|" deletes.
template <class Emit, class Enter>
int generate(Words source, Words target, std::span<const Link> links, const OperationUnits& units,
             Emit emit, Enter enter) {
  enum Status : char { kUnaligned, kOpen, kDone };
  const int length = static_cast<int>(source.size());
  std::string status(length, kUnaligned), text;
  for (const Link link : links) {
    if (link.source < length && link.target < target.size()) status[link.source] = kOpen;
  }
  int next = -1;
  const auto move_to = [&](int position) {
    if (next < 0) {
      enter(position);
    } else if (position != next) {
      emit(kJumps[jump_kind(position - next)]);
    }
    next = position;
  };
  const auto delete_unaligned = [&] {
    for (; next < length && status[next] == kUnaligned; status[next++] = kDone) {
      emit(text.assign((*units.source)(source[next])).append("|"));
    }
  };
  if (length > 0 && status[0] == kUnaligned) {
    move_to(0);
    delete_unaligned();
  }
  for (size_t index = 0; index < target.size(); ++index) {
    text.clear();
    bool is_linked = false, translates = false;
    for (const Link link : links) {
      if (link.target != index || link.source >= length) continue;
      is_linked = true;
      if (status[link.source] == kDone) continue;
      if (!translates) move_to(link.source);
      text.append(translates ? "_" : "").append((*units.source)(source[link.source]));
      translates = true;
      status[link.source] = kDone;
      next = link.source + 1;
    }
    emit(text.append(is_linked && !translates ? "=|" : "|").append((*units.target)(target[index])));
    if (translates) delete_unaligned();
  }
  return next;
}

class OperationScorer final : public phrase::StatefulFeature {
 public:
  OperationScorer(const lm::LanguageModel& model, const OperationUnits& units,
                  const phrase::PhraseTable& table)
      : model_(model), units_(units), table_(table) {
    for (size_t kind = 0; kind < kJumps.size(); ++kind) jumps_[kind] = model.find(kJumps[kind]);
  }

  size_t state_bytes() const override { return sizeof(State); }
  size_t phrase_bytes() const override { return sizeof(Phrase); }

  float prepare(const phrase::PhrasePair& pair, float, std::byte* bytes) const override {
    static constexpr Link kOwnLink[] = {{0, 0}};
    Phrase& phrase = *new (bytes) Phrase;
    if (pair.is_offered) {
      phrase.next = static_cast<int>(pair.source.size());
      return lm::kLn10 * kUsualOperation * std::max(pair.source.size(), pair.passed_words.size());
    }
    std::vector<std::string_view> target(pair.passed_words.begin(), pair.passed_words.end());
    for (const WordId word : pair.target) target.push_back(table_.target_vocabulary()[word]);
    lm::Fragment* part = &phrase.before_jump;
    float value = 0;
    phrase.next = generate(
        pair.source, target, pair.entry ? table_.links(*pair.entry) : kOwnLink, units_,
        [&](std::string_view operation) { value += model_.append(*part, model_.find(operation)); },
        [&](int position) {
          phrase.first = position;
          part = &phrase.after_jump;
        });
    return lm::kLn10 * value;
  }
  float highest_value() const override { return 0; }

  void begin(std::byte* state) const override { new (state) State{model_.begin_state(), 0}; }
  void prefetch(const std::byte* state, const std::byte* phrase) const override {
    model_.prefetch(view<State>(state).history, view<Phrase>(phrase).after_jump.left);
  }
  float extend(const std::byte* state, const std::byte* bytes, int start,
               std::byte* next) const override {
    const Phrase& phrase = view<Phrase>(bytes);
    const State& from = view<State>(state);
    State& to = *new (next) State{from.history, start + phrase.next};
    float value = model_.correction(to.history, phrase.before_jump, to.history);
    if (const size_t kind = jump_kind(start + phrase.first - from.next); kind != kNoJump) {
      value += model_.score(to.history, jumps_[kind], to.history);
    }
    return lm::kLn10 * (value + model_.correction(to.history, phrase.after_jump, to.history));
  }
  float finish(const std::byte* state) const override {
    lm::State next;
    return lm::kLn10 * model_.score(view<State>(state).history, lm::kSentenceEnd, next);
  }
  uint64_t identify(const std::byte* state) const override {
    return view<State>(state).history.id() | static_cast<uint64_t>(view<State>(state).next) << 40;
  }

 private:
  struct State {
    lm::State history;
    int next;  // The source position that needs no jump.
  };
  struct Phrase {
    lm::Fragment before_jump;  // The words that it inserts first.
    lm::Fragment after_jump;
    int first = 0;  // Both count from its start.
    int next = 0;
  };

  lm::LanguageModel model_;
  OperationUnits units_;
  const phrase::PhraseTable& table_;
  std::array<WordId, kJumps.size()> jumps_;
};

class OperationFeature final : public FeatureFunction {
 public:
  OperationFeature(const lm::LanguageModel& model, const OperationUnits& units)
      : model_(model), units_(units) {}

  std::unique_ptr<phrase::StatefulFeature> for_phrases(
      const phrase::PhraseTable& table) const override {
    return std::make_unique<OperationScorer>(model_, units_, table);
  }

 private:
  lm::LanguageModel model_;
  OperationUnits units_;
};

std::vector<std::string_view> words_of(const Corpus& corpus, size_t sentence) {
  std::vector<std::string_view> words;
  for (const WordId word : corpus.sentences[sentence]) words.push_back(corpus.vocabulary[word]);
  return words;
}

}  // namespace

void write_operations(const AlignedCorpus& corpus, const OperationUnits& units,
                      const Path& output) {
  OutputFile file(output);
  std::string line;
  const auto emit = [&](std::string_view operation) {
    line.append(line.empty() ? "" : " ").append(operation);
  };
  for (size_t pair = 0; pair < corpus.links.size(); ++pair) {
    line.clear();
    generate(words_of(corpus.source, pair), words_of(corpus.target, pair), corpus.links[pair],
             units, emit, [&](int position) {
               if (position != 0) emit(kJumps[jump_kind(position)]);
             });
    file.write(line.append("\n"));
  }
  file.commit();
}

std::unique_ptr<FeatureFunction> operation_feature(const lm::LanguageModel& model,
                                                   const OperationUnits& units) {
  return std::make_unique<OperationFeature>(model, units);
}

}  // namespace smtflow::features
