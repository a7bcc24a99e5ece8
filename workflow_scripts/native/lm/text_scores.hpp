#pragma once

#include "lm/language_model.hpp"

namespace smtflow::lm {

// For each word of some sentences, and for the </s> after each sentence.
struct TextScores {
  std::vector<float> log_probabilities;
  std::vector<uint8_t> unknown;
  std::vector<int64_t> starts;  // Of each sentence.
};

TextScores score_text(const LanguageModel& model, std::span<const std::string> sentences);

}  // namespace smtflow::lm
