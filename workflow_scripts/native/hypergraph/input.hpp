// A sentence's tokens, some of which may be constrained; smtflow.language.constraints writes them.
//
// "12⟦12¦twelve⟧" is looked up as "12", and a rule that covers it must hold one of the
// alternatives. Where no rule of its own does, the first passes through. "⎵" parts an alternative's
// words.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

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
  // What stands for a word that no rule translates.
  std::span<const std::string_view> passed_through(size_t position) const;

  // Adds the constrained positions among those from `start` up to `end`.
  void find_constraints(uint32_t start, uint32_t end, std::vector<uint32_t>& positions) const;
  // Whether a rule with these target words meets each of those constraints, and brings no further
  // number to a constrained one.
  bool admits(std::span<const uint32_t> positions, Words target) const;

 private:
  Words words_;
  std::vector<std::vector<Words>> alternatives_;  // By position; empty without any constraint.
};

}  // namespace smtflow
