#include "lm/text_scores.hpp"

#include "lm/fields.hpp"

namespace smtflow::lm {

TextScores score_text(const LanguageModel& model, std::span<const std::string> sentences) {
  TextScores scores;
  std::vector<WordId> words;
  for (const std::string& sentence : sentences) {
    scores.starts.push_back(scores.unknown.size());
    words.clear();
    for_each_field(sentence, [&](std::string_view token) { words.push_back(model.find(token)); });
    words.push_back(kSentenceEnd);
    State state = model.begin_state();
    for (const WordId word : words) {
      model.prefetch(state, word);
      scores.log_probabilities.push_back(model.score(state, word, state));
      scores.unknown.push_back(word == kUnknown);
    }
  }
  return scores;
}

}  // namespace smtflow::lm
