#include "phrase/moses_export.hpp"

#include <cmath>
#include <numeric>

#include "phrase/moses_escapes.hpp"
#include "support/tokens.hpp"

namespace smtflow::phrase {
namespace {

constexpr size_t kBlockBytes = 1 << 20;

void append_probabilities(std::span<const float> logs, std::string& line) {
  for (const float log : logs) {
    char digits[32];
    const auto written = std::to_chars(digits, std::end(digits), std::exp(double{log}),
                                       std::chars_format::general, 6);
    line.append(digits, written.ptr).push_back(' ');
  }
  line.pop_back();
}

}  // namespace

MosesExporter::Spellings::Spellings(const Vocabulary& vocabulary, bool escapes, const Path& table) {
  for (WordId word = 0; word < vocabulary.size(); ++word) {
    texts.push_back((escapes ? escape(vocabulary[word]) : std::string(vocabulary[word])) + ' ');
    if (texts.back().find("|||") != std::string::npos) {
      throw InputError("has a word that holds |||", "Export it with escapes.", table);
    }
  }
  texts.push_back("||| ");
  std::vector<uint32_t> order(texts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](uint32_t a, uint32_t b) { return texts[a] < texts[b]; });
  ranks.resize(order.size());
  for (uint32_t rank = 0; rank < order.size(); ++rank) ranks[order[rank]] = rank;
}

bool MosesExporter::Spellings::before(std::span<const WordId> first,
                                      std::span<const WordId> second) const {
  const auto [left, right] = std::ranges::mismatch(first, second);
  return (left == first.end() ? ranks.back() : ranks[*left]) <
         (right == second.end() ? ranks.back() : ranks[*right]);
}

void MosesExporter::Spellings::append(std::span<const WordId> phrase, std::string& line) const {
  for (const WordId word : phrase) line += texts[word];
  line += texts.back();
}

MosesExporter::MosesExporter(const Path& table, bool escape,
                             const std::optional<std::vector<std::string>>& sentences)
    : table_(table),
      source_spellings_(table_.source_vocabulary(), escape, table),
      target_spellings_(table_.target_vocabulary(), escape, table) {
  if (sentences) {
    for (const std::string& sentence : *sentences) {
      table_.match(split_tokens(sentence),
                   [&](size_t, size_t, SourceId source) { sources_.push_back(source); });
    }
    std::ranges::sort(sources_);
    sources_.erase(std::unique(sources_.begin(), sources_.end()), sources_.end());
  } else {
    table_.for_each_source({0, table_.groups()},
                           [&](SourceId source) { sources_.push_back(source); });
  }
  std::vector<WordId> first, second;
  std::ranges::sort(sources_, [&](uint32_t a, uint32_t b) {
    return source_spellings_.before(table_.source_words(a, first), table_.source_words(b, second));
  });
}

void MosesExporter::write_source(SourceId source, std::string& phrases,
                                 std::string& reorderings) const {
  std::vector<const PhraseEntry*> entries;
  const Translations translations = table_.translations(source);
  for (const PhraseEntry& entry : translations.entries()) entries.push_back(&entry);
  std::ranges::stable_sort(entries, [&](const PhraseEntry* a, const PhraseEntry* b) {
    return target_spellings_.before(translations.target(*a), translations.target(*b));
  });
  std::string pair;
  std::vector<WordId> buffer;
  for (const PhraseEntry* entry : entries) {
    pair.clear();
    source_spellings_.append(table_.source_words(source, buffer), pair);
    target_spellings_.append(translations.target(*entry), pair);
    append_probabilities(entry->scores, phrases += pair);
    phrases += " |||";
    for (const Link link : table_.links(*entry)) {
      phrases += ' ' + std::to_string(link.source) + '-' + std::to_string(link.target);
    }
    phrases += '\n';
    if (!has_reordering()) continue;
    append_probabilities(table_.reordering(*entry), reorderings += pair);
    reorderings += '\n';
  }
}

std::pair<std::string, std::string> MosesExporter::next_lines() {
  std::pair<std::string, std::string> lines;
  while (written_ < sources_.size() && lines.first.size() < kBlockBytes) {
    write_source(sources_[written_++], lines.first, lines.second);
  }
  return lines;
}

}  // namespace smtflow::phrase
