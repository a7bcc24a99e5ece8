#include <new>

#include "features/feature_function.hpp"

namespace smtflow::features {
namespace {

using phrase::PhrasePair;
using phrase::PhraseTable;
using phrase::view;

class NgramScorer final : public phrase::StatefulFeature {
 public:
  NgramScorer(const lm::LanguageModel& model, const PhraseTable& table) : model_(model) {
    const Vocabulary& words = table.target_vocabulary();
    for (WordId word = 0; word < words.size(); ++word) ids_.push_back(model_.find(words[word]));
  }

  size_t state_bytes() const override { return sizeof(lm::State); }
  size_t phrase_bytes() const override { return sizeof(lm::Fragment); }

  float prepare(const PhrasePair& pair, float floor, std::byte* phrase) const override {
    lm::Fragment& fragment = *new (phrase) lm::Fragment;
    float value = 0;
    for (const std::string_view word : pair.passed_words) {
      value += lm::kLn10 * model_.append(fragment, model_.find(word));
    }
    for (const WordId word : pair.target) {
      value += lm::kLn10 * model_.append(fragment, ids_[word]);
      if (value < floor) break;
    }
    return value;
  }
  float highest_value() const override { return 0; }

  void begin(std::byte* state) const override { new (state) lm::State(model_.begin_state()); }
  void prefetch(const std::byte* state, const std::byte* phrase) const override {
    model_.prefetch(view<lm::State>(state), view<lm::Fragment>(phrase).left);
  }
  float extend(const std::byte* state, const std::byte* phrase, int,
               std::byte* next) const override {
    return lm::kLn10 * model_.correction(view<lm::State>(state), view<lm::Fragment>(phrase),
                                         *new (next) lm::State);
  }
  float finish(const std::byte* state) const override {
    lm::State next;
    return lm::kLn10 * model_.score(view<lm::State>(state), lm::kSentenceEnd, next);
  }
  uint64_t identify(const std::byte* state) const override { return view<lm::State>(state).id(); }

 private:
  lm::LanguageModel model_;  // A copy, which shares the mapped file.
  std::vector<WordId> ids_;  // The model's id of each target word of the table.
};

class NgramFeature final : public FeatureFunction {
 public:
  explicit NgramFeature(const lm::LanguageModel& model) : model_(model) {}

  std::unique_ptr<phrase::StatefulFeature> for_phrases(const PhraseTable& table) const override {
    return std::make_unique<NgramScorer>(model_, table);
  }
  const lm::LanguageModel* for_charts() const override { return &model_; }

 private:
  lm::LanguageModel model_;
};

}  // namespace

std::unique_ptr<FeatureFunction> ngram_feature(const lm::LanguageModel& model) {
  return std::make_unique<NgramFeature>(model);
}

}  // namespace smtflow::features
