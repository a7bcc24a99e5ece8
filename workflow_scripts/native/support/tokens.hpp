#pragma once

#include <algorithm>
#include <charconv>
#include <optional>
#include <string_view>
#include <vector>

#include "support/platform.hpp"

namespace smtflow {

// Calls visit(token) for each non-empty run between separators.
template <class Visit>
void for_each_token(std::string_view line, Visit visit, char separator = ' ') {
  for (size_t start = 0; start < line.size();) {
    const size_t end = std::min(line.find(separator, start), line.size());
    if (end > start) visit(line.substr(start, end - start));
    start = end + 1;
  }
}

inline std::vector<std::string_view> split_tokens(std::string_view line, char separator = ' ') {
  std::vector<std::string_view> tokens;
  for_each_token(line, [&](std::string_view token) { tokens.push_back(token); }, separator);
  return tokens;
}

// The number that the whole text spells, if it spells one. Independent of the locale.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  if constexpr (std::is_floating_point_v<Number>) {
    return parse_real<Number>(text);
  } else {
    Number value{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
    return value;
  }
}

}  // namespace smtflow
