// What the Moses engine and the export of whole models need of the core.
#include "support/bindings.hpp"

#include "hiero/moses_export.hpp"
#include "lm/arpa.hpp"
#include "phrase/moses_escapes.hpp"
#include "phrase/moses_filter.hpp"
#include "phrase/table.hpp"
#include "support/corpus.hpp"
#include "support/files.hpp"
#include "support/tokens.hpp"

namespace smtflow::phrase {
namespace {

template <auto Spell>
std::string respell(std::string_view text) {
  std::string line;
  for_each_token(text, [&](std::string_view word) {
    line.append(line.empty() ? "" : " ").append(Spell(word));
  });
  return line;
}

// Markers stay, and the words that resemble them no longer need their extra backslash.
std::string escape_arpa_word(std::string_view word) {
  if (!lm::resembles_marker(word)) return escape(word);
  return word.starts_with('\\') ? escape(word.substr(1)) : std::string(word);
}

// For files from lm::write_arpa(), in which tabs enclose the words of an n-gram.
void escape_arpa(const Path& arpa, const Path& output) {
  LineReader reader(arpa);
  OutputFile file(output);
  for (std::string_view line; reader.next(line);) {
    if (const size_t tab = line.find('\t'); tab != line.npos) {
      const std::string_view words = line.substr(tab + 1, line.find('\t', tab + 1) - tab - 1);
      file.write(line.substr(0, tab + 1));
      file.write(respell<escape_arpa_word>(words));
      line.remove_prefix(tab + 1 + words.size());
    }
    file.write(line);
    file.write("\n");
  }
  file.commit();
}

// The table's `reordering` setting, and its longest source phrase.
std::pair<std::string_view, uint32_t> describe_phrase_table(const Path& path) {
  const PhraseTable table(path);
  const ReorderingModel model = table.reordering_model();
  const std::string_view kind = model == ReorderingModel::kWord ? "word" : "hierarchical";
  return {model == ReorderingModel::kNone ? "none" : kind, std::max(table.longest_source(), 1u)};
}

}  // namespace
}  // namespace smtflow::phrase

SMTFLOW_BINDINGS(moses, module) {
  using namespace smtflow;
  using namespace smtflow::phrase;

  module.def("escape", respell<escape>);
  module.def("unescape", respell<unescape>);
  module.def("escape_arpa", escape_arpa, ReleaseGil());
  module.def(
      "check_corpus",
      [](const Path& source, const Path& target, const Path& alignment) {
        read_aligned_corpus(source, target, alignment, Workspace::unlimited(), 1);
      },
      ReleaseGil());
  module.def(
      "filter_table",
      [](const Path& table, const std::vector<std::string>& sentences, bool hierarchical,
         size_t max_span, const Path& output) {
        filter_moses_table(table, sentences, hierarchical, max_span, output);
      },
      ReleaseGil());
  module.def("describe_phrase_table", describe_phrase_table, ReleaseGil());
  module.def("rule_feature_names", [] { return features::names(hiero::kMosesColumns); });
  module.def(
      "export_rules",
      [](const Path& model, const std::vector<std::string>& sentences, const Path& output,
         uint32_t max_span, uint32_t sample_size, uint32_t rule_limit, size_t batch_words,
         int threads) {
        return hiero::export_moses_rules(model, sentences, {max_span, sample_size, rule_limit},
                                         batch_words, threads, output);
      },
      "model"_a, "sentences"_a, "output"_a, "max_span"_a, "sample_size"_a, "rule_limit"_a,
      "batch_words"_a, "threads"_a, ReleaseGil());
}
