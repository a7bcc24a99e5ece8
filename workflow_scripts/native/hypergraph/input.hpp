// A sentence's tokens, some of which may be constrained; smtflow.language.constraints writes them.
//
// "12⟦12¦twelve⟧" is looked up as "12", and a rule that covers it must hold one of the
// alternatives. Where no rule of its own does, the first passes through. "⎵" parts an alternative's
// words. After "⫶" come the token's roles in the sentence's `Structure`.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "hypergraph/structure.hpp"

namespace smtflow {

// The token without its constraint.
std::string_view source_word(std::string_view token);

class Input {
 public:
  using Words = std::vector<std::string_view>;

  Input() = default;
  // It points into the tokens' text.
  explicit Input(Words tokens);

  const Words& words() const { return words_; }
  size_t size() const { return words_.size(); }
  const Structure& structure() const { return structure_; }
  // Whether `admits` must see even the rules that cover no constraint.
  bool checks_every_rule() const { return checks_every_rule_; }
  // What stands for a word that no rule translates.
  std::span<const std::string_view> passed_through(size_t position) const;

  // Adds the constrained positions among those from `start` up to `end`.
  void find_constraints(uint32_t start, uint32_t end, std::vector<uint32_t>& positions) const;
  // Whether a rule for the span, with these target words, meets each of those constraints. It may
  // bring no further number to a constrained one, and no further bracket or argument to a sentence
  // that has fixed tokens.
  bool admits(std::span<const uint32_t> positions, SourceSpan span, Words target) const;

 private:
  bool keeps_sides(uint32_t bracket, SourceSpan span, const Words& target, size_t place) const;

  Words words_;
  std::vector<std::vector<Words>> alternatives_;  // By position; empty without any constraint.
  Structure structure_;
  bool checks_every_rule_ = false;
};

}  // namespace smtflow
