#include "parser/parse.hpp"

#include "parser/output.hpp"
#include "support/parallel.hpp"
#include "support/tokens.hpp"

namespace smtflow::parser {
namespace {

// Enough rows to use each weight many times, and few enough to stay in the cache.
constexpr size_t kBatchSize = 6;

Batch make_batch(const Lexicon& lexicon, std::span<const std::string> sentences) {
  Batch batch;
  Rows<WordId>& rows = batch.features;
  for (const std::string& sentence : sentences) {
    rows.items.push_back(Lexicon::kBegin);
    rows.end_row();
    for_each_token(sentence, [&](std::string_view word) {
      lexicon.for_each_feature(word, [&](std::string_view name) {
        if (const WordId id = lexicon.features.find(name); id != kNoWord) rows.items.push_back(id);
      });
      rows.end_row();
    });
    rows.items.push_back(Lexicon::kEnd);
    rows.end_row();
    batch.end_sentence();
  }
  return batch;
}

}  // namespace

std::vector<std::pair<std::string, std::string>> parse(const Model& model,
                                                       const std::vector<std::string>& lines,
                                                       const std::vector<std::string>& forms,
                                                       const SearchSettings& settings,
                                                       int threads) {
  if (lines.size() != forms.size() || settings.max_length == 0 || threads < 1) {
    throw std::invalid_argument("the forms, the length limit or the threads are wrong");
  }
  std::vector<std::pair<std::string, std::string>> results(lines.size());
  std::vector<Pass> passes(threads, Pass(model.network));
  parallel_for((lines.size() + kBatchSize - 1) / kBatchSize, threads, [&](size_t item, int worker) {
    const size_t first = item * kBatchSize, size = std::min(kBatchSize, lines.size() - first);
    const Batch batch = make_batch(model.lexicon, std::span(forms).subspan(first, size));
    passes[worker].forward(batch);
    for (size_t sentence = 0; sentence < size; ++sentence) {
      const std::vector<std::string_view> words = split_tokens(lines[first + sentence]);
      if (words.size() + 2 != batch.first_rows[sentence + 1] - batch.first_rows[sentence]) {
        throw std::invalid_argument("a sentence and its forms differ in length");
      }
      if (words.empty()) continue;
      const Parses parses = search(passes[worker], sentence, words.size(), settings);
      auto& [tree, forest] = results[first + sentence];
      tree = tree_line(model, parses, words);
      if (settings.forest_size > 0) forest = forest_line(model, parses, words);
    }
  });
  return results;
}

}  // namespace smtflow::parser
