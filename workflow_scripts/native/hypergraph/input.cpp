#include "hypergraph/input.hpp"

#include <algorithm>

namespace smtflow {
namespace {

constexpr std::string_view kOpen = "⟦", kClose = "⟧", kOr = "¦", kSpace = "⎵", kRoles = "⫶";

Input::Words split(std::string_view text, std::string_view separator) {
  Input::Words parts;
  for (size_t start = 0; start < text.size();) {
    const size_t end = std::min(text.find(separator, start), text.size());
    if (end > start) parts.push_back(text.substr(start, end - start));
    start = end + separator.size();
  }
  return parts;
}

// Such as "⟪s1⟫", which stands for a message's first string argument.
bool is_argument(std::string_view word) {
  constexpr std::string_view kStart = "⟪";
  return word.starts_with(kStart) && word.size() > kStart.size() && word[kStart.size()] >= 'a';
}

bool has_digit(std::string_view word) {
  return !is_argument(word) && word.find_first_of("0123456789") != word.npos;
}

// A number may have an ending, as in "3rd" and "80s".
bool matches(std::string_view word, std::string_view wanted) {
  if (const char kind = bracket_kind(wanted)) return bracket_kind(word) == kind;
  if (!word.starts_with(wanted)) return false;
  return word.size() == wanted.size() ||
         (has_digit(wanted.substr(wanted.size() - 1)) && !has_digit(word.substr(wanted.size())));
}

// Blanks the first occurrence from `first` on, so that no word serves two constraints. Returns its
// place, or the target's size.
size_t take(Input::Words& target, const Input::Words& wanted, size_t first) {
  const auto found = std::ranges::search(std::span(target).subspan(first), wanted, matches);
  std::ranges::fill(found, std::string_view());
  return found.empty() ? target.size() : &found.front() - target.data();
}

}  // namespace

std::string_view source_word(std::string_view token) {
  return token.ends_with(kClose) ? token.substr(0, token.find(kOpen, 1)) : token;
}

Input::Input(Words tokens) : words_(std::move(tokens)) {
  Words roles;
  for (size_t position = 0; position < size(); ++position) {
    std::string_view rest = words_[position];
    const std::string_view word = source_word(rest);
    if (word.size() == rest.size()) continue;
    words_[position] = word;
    rest.remove_prefix(word.size() + kOpen.size());
    rest.remove_suffix(kClose.size());
    alternatives_.resize(size());
    if (const size_t at = rest.find(kRoles); at != rest.npos) {
      roles.resize(size());
      roles[position] = rest.substr(at + kRoles.size());
      rest = rest.substr(0, at);
    }
    for (const std::string_view alternative : split(rest, kOr)) {
      Words words = split(alternative, kSpace);
      if (!words.empty()) alternatives_[position].push_back(std::move(words));
    }
  }
  if (roles.empty()) return;
  structure_ = Structure(words_, roles);
  for (uint32_t position = 0; position < size(); ++position) {
    if (!structure_.is_fixed(position)) continue;
    checks_every_rule_ = true;
    if (alternatives_[position].empty()) alternatives_[position] = {{words_[position]}};
  }
}

std::span<const std::string_view> Input::passed_through(size_t position) const {
  if (alternatives_.empty() || alternatives_[position].empty()) return {&words_[position], 1};
  return alternatives_[position].front();
}

void Input::find_constraints(uint32_t start, uint32_t end, std::vector<uint32_t>& positions) const {
  for (uint32_t position = start; position < end && !alternatives_.empty(); ++position) {
    if (!alternatives_[position].empty()) positions.push_back(position);
  }
}

bool Input::admits(std::span<const uint32_t> positions, SourceSpan span, Words target) const {
  const Words whole = structure_.empty() || positions.empty() ? Words() : target;
  bool has_number = false;
  size_t last_fixed = 0;
  for (const uint32_t position : positions) {
    const bool is_fixed = structure_.is_fixed(position);
    size_t place = target.size();
    for (const Words& wanted : alternatives_[position]) {
      if (place == target.size()) place = take(target, wanted, is_fixed ? last_fixed : 0);
    }
    if (place == target.size()) return false;
    if (is_fixed) last_fixed = place;
    if (is_fixed && structure_.is_lone_bracket(position, span) &&
        !keeps_sides(position, span, whole, place)) {
      return false;
    }
    has_number |= has_digit(words_[position]);
  }
  return std::ranges::none_of(target, [&](std::string_view word) {
    return (has_number && has_digit(word)) ||
           (checks_every_rule_ && (is_argument(word) || bracket_kind(word) != 0));
  });
}

// The target may have words only on a side of the bracket on which the source has some.
bool Input::keeps_sides(uint32_t bracket, SourceSpan span, const Words& target,
                        size_t place) const {
  return (structure_.has_words({span.start, bracket}) ||
          std::all_of(target.begin(), target.begin() + place, is_punctuation)) &&
         (structure_.has_words({bracket + 1, span.end}) ||
          std::all_of(target.begin() + place + 1, target.end(), is_punctuation));
}

}  // namespace smtflow
