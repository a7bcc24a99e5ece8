#include "nbest/nbest_file.hpp"

#include <cmath>

#include "support/tokens.hpp"

namespace smtflow::nbest_file {
namespace {

constexpr std::string_view kSeparator = " ||| ";

void append_number(std::string& out, float value) {
  char digits[32];
  out.append(digits, std::to_chars(digits, std::end(digits), value).ptr);
}

std::string_view trim(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ') || text.ends_with('\r')) text.remove_suffix(1);
  return text;
}

}  // namespace

std::string format(size_t sentence, const std::vector<std::string_view>& texts,
                   const std::vector<std::string>& names, std::span<const float> features,
                   std::span<const float> scores) {
  if (features.size() != texts.size() * names.size() || scores.size() != texts.size()) {
    throw std::invalid_argument("texts, features and scores differ in size");
  }
  const std::string number = std::to_string(sentence);
  std::string out;
  for (size_t row = 0; row < texts.size(); ++row) {
    out.append(number).append(kSeparator).append(texts[row]).append(kSeparator);
    for (size_t column = 0; column < names.size(); ++column) {
      out.append(column == 0 ? "" : " ").append(names[column]).append("= ");
      append_number(out, features[row * names.size() + column]);
    }
    append_number(out.append(kSeparator), scores[row]);
    out += '\n';
  }
  return out;
}

Reader::Reader(const Path& path) : lines_(path) {
  advance();
  if (sentence_) read_names();
}

void Reader::fail(const std::string& problem) const {
  lines_.fail(problem,
              "Write every line as 'sentence ||| text ||| name= value ... ||| score', with the "
              "same features, and number the sentences from 0.");
}

std::string_view Reader::take_last_field(std::string_view& line) const {
  const size_t separator = line.rfind(kSeparator);
  if (separator == line.npos) fail("has fewer than four fields");
  const std::string_view field = line.substr(separator + kSeparator.size());
  line = line.substr(0, separator);
  return trim(field);
}

void Reader::advance() {
  std::string_view line;
  sentence_.reset();
  if (!lines_.next(line)) return;
  score_ = take_last_field(line);
  features_ = take_last_field(line);
  const size_t separator = line.find(kSeparator);
  if (separator == line.npos) fail("has fewer than four fields");
  sentence_ = parse_number<size_t>(trim(line.substr(0, separator)));
  if (!sentence_) fail("does not start with a sentence number");
  text_ = trim(line.substr(separator + kSeparator.size()));
}

float Reader::number(std::string_view text) const {
  const auto value = parse_number<float>(text);
  if (!value || !std::isfinite(*value)) {
    fail("has '" + std::string(text.substr(0, 40)) + "' where a finite number belongs");
  }
  return *value;
}

void Reader::read_names() {
  const auto items = split_tokens(features_);
  for (size_t start = 0, end; start < items.size(); start = end) {
    if (!items[start].ends_with('=')) fail("has a value before any feature name");
    for (end = start + 1; end < items.size() && !items[end].ends_with('=');) ++end;
    const std::string name(items[start].substr(0, items[start].size() - 1));
    const size_t values = end - start - 1;
    layout_.emplace_back(items[start]);
    for (size_t index = 0; index < values; ++index) {
      names_.push_back(values == 1 ? name : name + "_" + std::to_string(index));
      layout_.emplace_back();
    }
  }
}

void Reader::read_features(std::vector<float>& values) const {
  const char* const mismatch = "has other features than the first line";
  size_t position = 0;
  for_each_token(features_, [&](std::string_view item) {
    if (position == layout_.size()) fail(mismatch);
    const std::string& name = layout_[position++];
    if (name.empty()) {
      values.push_back(number(item));
    } else if (item != name) {
      fail(mismatch);
    }
  });
  if (position != layout_.size()) fail(mismatch);
}

std::optional<List> Reader::next(size_t limit) {
  if (!sentence_) return std::nullopt;
  if (*sentence_ != expected_sentence_) {
    fail("has sentence " + std::to_string(*sentence_) + " where sentence " +
         std::to_string(expected_sentence_) + " is due");
  }
  List list;
  for (; sentence_ == expected_sentence_; advance()) {
    if (list.texts.size() == limit) continue;
    list.texts.emplace_back(text_);
    read_features(list.features);
    list.scores.push_back(number(score_));
  }
  ++expected_sentence_;
  return list;
}

}  // namespace smtflow::nbest_file
