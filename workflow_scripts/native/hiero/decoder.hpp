// CKY decoding with a Hiero grammar and glue rules (Chiang 2007, sections 3.3 and 5).
#pragma once

#include <memory>
#include <mutex>

#include "chart/search.hpp"
#include "hiero/grammar.hpp"

namespace smtflow::hiero {

inline constexpr chart::Feature kColumns[] = {chart::kTargetGivenSource,
                                              chart::kSourceGivenTarget,
                                              chart::kLexicalTargetGivenSource,
                                              chart::kLexicalSourceGivenTarget,
                                              chart::kRules,
                                              chart::kWordPenalty,
                                              chart::kUnknownWord,
                                              chart::kGlue,
                                              chart::kSingletons,
                                              chart::kLogCount,
                                              chart::kGaps,
                                              chart::kReorderings};

class Decoder {
 public:
  struct ListedRule {
    std::vector<std::pair<std::string, int>> target;  // A word and -1, or "" and a gap's number.
    std::vector<float> features;
  };

  // The grammar is extracted for `batch_words` of input at a time, and the last one is kept. With
  // a workspace, those of the whole last call are, so that tuning extracts each only once.
  Decoder(const Path& model, std::span<const features::FeatureFunction* const> functions,
          const GrammarSettings& grammar_settings, const chart::SearchSettings& search_settings,
          size_t batch_words, std::optional<Workspace> workspace);

  std::vector<NBest> decode(std::span<const std::string> sentences, std::span<const float> weights,
                            ListRequest request, int threads, HintsBySentence hints = {});
  // The rules of one source side, in which an empty string stands for a gap.
  std::vector<ListedRule> rules(std::span<const std::string> source) const;

 private:
  struct Cached {
    std::vector<WordId> input;
    std::shared_ptr<const Grammar> grammar;
  };

  WordId find(std::string_view word) const;
  std::shared_ptr<const Grammar> grammar_for(size_t batch, std::vector<WordId> input, int threads);

  IndexedCorpus corpus_;
  chart::LanguageModels models_;
  GrammarSettings grammar_settings_;
  chart::SearchSettings search_settings_;
  size_t batch_words_;
  std::optional<Workspace> workspace_;

  std::mutex cache_mutex_;
  std::vector<Cached> cache_;  // By batch.
};

}  // namespace smtflow::hiero
