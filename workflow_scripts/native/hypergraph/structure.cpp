#include "hypergraph/structure.hpp"

#include <map>

namespace smtflow {
namespace {

using Forms = std::pair<char, std::string_view>;
constexpr Forms kBrackets[] = {{'(', "(（"},
                               {')', ")）"},
                               {'[', "[【"},
                               {']', "]】"},
                               {'{', "{"},
                               {'}', "}"},
                               {'"', "\"„“”«»「」『』"}};
constexpr std::string_view kWidePunctuation = "–—…。，、！？：；¿¡";
// The reversible tokeniser's marks of a missing or an odd space.
constexpr std::string_view kMarks[] = {"￭", "␣", "⍽", "⏘"};

std::string_view unmarked(std::string_view token) {
  for (const std::string_view mark : kMarks) {
    if (token.starts_with(mark)) token.remove_prefix(mark.size());
    if (token.ends_with(mark)) token.remove_suffix(mark.size());
  }
  return token;
}

bool is_one_of(std::string_view token, std::string_view characters) {
  const auto starts_character = [](char byte) { return (byte & 0xc0) != 0x80; };
  return std::ranges::count_if(token, starts_character) == 1 &&
         characters.find(token) != characters.npos;
}

}  // namespace

char bracket_kind(std::string_view token) {
  token = unmarked(token);
  for (const auto& [kind, forms] : kBrackets) {
    if (token.size() <= 3 && is_one_of(token, forms)) return kind;
  }
  return 0;
}

bool is_punctuation(std::string_view token) {
  token = unmarked(token);
  return token.find_first_not_of(".,;:!?-'") == token.npos || is_one_of(token, kWidePunctuation) ||
         bracket_kind(token) != 0;
}

Structure::Structure(std::span<const std::string_view> words,
                     std::span<const std::string_view> roles)
    : is_fixed_(words.size()), words_before_(1) {
  std::vector<uint32_t> openings;
  std::map<std::string_view, SourceSpan> named;
  for (uint32_t at = 0; at < words.size(); ++at) {
    words_before_.push_back(words_before_.back() + !is_punctuation(words[at]));
    for (std::string_view rest = roles[at]; !rest.empty();) {
      const std::string_view role = rest.substr(0, rest.find(','));
      rest.remove_prefix(std::min(rest.size(), role.size() + 1));
      if (role == "open") {
        openings.push_back(at);
      } else if (role == "close") {
        if (!openings.empty()) {
          add_zone({{openings.back(), at + 1}, true});
          openings.pop_back();
        }
      } else if (role == "ordered") {
        ordered_.push_back(at);
      } else if (role == "wall") {
        walls_.push_back(at);
      } else if (role != "kept") {
        named.try_emplace(role, SourceSpan{at, at}).first->second.end = at + 1;
        continue;
      }
      is_fixed_[at] = true;
    }
  }
  for (const auto& [name, span] : named) add_zone({span, false});
}

void Structure::add_zone(Zone zone) {
  // A zone that held one bracket and not the other would have to be both finished and open.
  const auto clashes = [&](const Zone& other) {
    return other.crosses(zone) ||
           (other.is_framed && zone.holds(other.start) != zone.holds(other.end - 1));
  };
  if (zone.end - zone.start > 1 && std::ranges::none_of(zones_, clashes)) zones_.push_back(zone);
}

bool Structure::has_words(SourceSpan span) const {
  return span.start < span.end && words_before_[span.end] > words_before_[span.start];
}

bool Structure::has_ordered(SourceSpan span) const {
  return std::ranges::any_of(ordered_, [&](uint32_t at) { return span.holds(at); });
}

bool Structure::is_lone_bracket(uint32_t position, SourceSpan span) const {
  return std::ranges::any_of(zones_, [&](const Zone& zone) {
    return zone.is_framed && !span.holds(zone) &&
           (position == zone.start || position == zone.end - 1);
  });
}

bool Structure::is_frame(SourceSpan span) const {
  return std::ranges::any_of(zones_, [&](const Zone& zone) {
    return zone.is_framed && zone.start == span.start && zone.end == span.end;
  });
}

// A phrase may reach over a bracket only if it has nothing but punctuation on one side of it.
bool Structure::allows_phrase(SourceSpan span) const {
  return std::ranges::none_of(zones_, [&](const Zone& zone) {
    if (!zone.crosses(span)) return false;
    const uint32_t bracket = span.start < zone.start ? zone.start : zone.end - 1;
    return !zone.is_framed ||
           (has_words({span.start, bracket}) && has_words({bracket + 1, span.end}));
  });
}

bool Structure::is_torn(SourceSpan span) const {
  const auto is_split = [&](const Zone& zone) {
    return zone.crosses(span) ||
           (zone.is_framed && span.holds(zone.start) != span.holds(zone.end - 1));
  };
  return std::ranges::any_of(zones_, is_split) ||
         std::ranges::any_of(walls_, [&](uint32_t wall) { return span.holds(wall); });
}

bool Structure::allows_rule(SourceSpan span, std::span<const SourceSpan> gaps) const {
  if (gaps.empty()) return allows_phrase(span);
  if (is_torn(span) || std::ranges::any_of(gaps, [&](SourceSpan gap) { return is_torn(gap); })) {
    return false;
  }
  const auto gap_of = [&](uint32_t at) {
    return std::ranges::find_if(gaps, [&](SourceSpan gap) { return gap.holds(at); });
  };
  for (const Zone& zone : zones_) {
    if (!span.holds(zone) || (!zone.is_framed && zone.holds(span))) continue;
    const auto is_shared = [&](SourceSpan gap) { return gap.overlaps(zone) && !gap.holds(zone); };
    const bool has_own_brackets = zone.is_framed && gap_of(zone.start) == gaps.end();
    if (has_own_brackets || std::ranges::any_of(gaps, is_shared)) return false;
  }
  // The rule may move its gaps, so all ordered tokens must lie in one gap or among its own words.
  const auto first = std::ranges::lower_bound(ordered_, span.start);
  const auto last = std::ranges::lower_bound(ordered_, span.end);
  return std::all_of(first, last, [&](uint32_t at) { return gap_of(at) == gap_of(*first); });
}

}  // namespace smtflow
