// The parts of a sentence that its translation must keep together or in order. Moses calls them
// zones and walls. smtflow.language.constraints says how tokens are marked.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace smtflow {

struct SourceSpan {
  uint32_t start;
  uint32_t end;

  bool holds(uint32_t position) const { return start <= position && position < end; }
  bool holds(SourceSpan other) const { return start <= other.start && other.end <= end; }
  bool overlaps(SourceSpan other) const { return start < other.end && other.start < end; }
  bool crosses(SourceSpan other) const {
    return overlaps(other) && !holds(other) && !other.holds(*this);
  }
};

// The plain ASCII form of a bracket or a double quote, or 0 for any other token.
char bracket_kind(std::string_view token);
bool is_punctuation(std::string_view token);

class Structure {
 public:
  Structure() = default;
  // `roles` has each token's roles, joined by commas. A pair that is not whole is ignored.
  Structure(std::span<const std::string_view> words, std::span<const std::string_view> roles);

  bool empty() const { return zones_.empty() && ordered_.empty() && walls_.empty(); }
  // Whether the token's place in the translation is bound to those of others.
  bool is_fixed(uint32_t position) const { return !is_fixed_.empty() && is_fixed_[position]; }
  // Whether the span holds one end of a pair of brackets, and this is it.
  bool is_lone_bracket(uint32_t position, SourceSpan span) const;
  bool has_words(SourceSpan span) const;
  // Whether the span is a pair of brackets with what they hold, or is that short of the opening.
  bool is_frame(SourceSpan span) const;
  bool is_open_frame(SourceSpan span) const { return is_frame({span.start - 1, span.end}); }

  // Whether a rule with these gaps, which may be none, can translate the span. Glue, which keeps
  // the source's order, always can.
  bool allows_rule(SourceSpan span, std::span<const SourceSpan> gaps) const;

  // Whether a search from left to right may take the span next, and can then still finish.
  // No phrase may end beyond `reach` while the first gap is open.
  template <class Covers>
  bool may_follow(SourceSpan span, uint32_t first_gap, uint32_t reach, Covers covers) const {
    const auto is_done = [&](uint32_t position) {
      return span.holds(position) || covers(position);
    };
    const auto is_blocked_before = [&](uint32_t end) {
      const auto is_passed = [&](uint32_t wall) { return wall >= first_gap && wall < end; };
      return span.start > first_gap && std::ranges::any_of(walls_, is_passed);
    };
    const auto is_in_order = [&](SourceSpan part) {
      const auto is_left_behind = [&](uint32_t at) { return at < part.start && !is_done(at); };
      return !has_ordered(part) || std::ranges::none_of(ordered_, is_left_behind);
    };
    if (is_blocked_before(span.end) || !is_in_order(span)) return false;
    for (const Zone& zone : zones_) {
      if (zone.end <= first_gap) continue;
      bool is_open = false, is_finished = true;
      for (uint32_t at = zone.start; at < zone.end; ++at) {
        is_open |= covers(at);
        is_finished &= is_done(at);
      }
      if (is_finished) continue;
      if (!span.overlaps(zone)) {
        if (is_open) return false;
        continue;
      }
      if (span.end > zone.end - zone.is_framed || (is_open && span.start < zone.start))
        return false;
      if (is_open) continue;
      if (zone.is_framed && span.start > zone.start) return false;
      const bool leaves_a_gap = first_gap < std::min(zone.start, span.start);
      if (leaves_a_gap && (zone.end > reach || is_blocked_before(zone.end) || !is_in_order(zone))) {
        return false;
      }
    }
    return true;
  }

 private:
  struct Zone : SourceSpan {
    bool is_framed;  // Its first and last tokens are brackets, and stay first and last.
  };

  void add_zone(Zone zone);
  bool has_ordered(SourceSpan span) const;
  bool allows_phrase(SourceSpan span) const;
  // Whether the span's translation can only be glued to its neighbours'.
  bool is_torn(SourceSpan span) const;

  std::vector<Zone> zones_;  // No two cross.
  std::vector<uint32_t> ordered_;
  std::vector<uint32_t> walls_;
  std::vector<bool> is_fixed_;
  std::vector<uint32_t> words_before_;
};

}  // namespace smtflow
