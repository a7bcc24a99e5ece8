// A conditional random field over the bracketings of a sentence: any set of spans that do not
// cross, with the sum of their scores as its log weight. Trees are not binarised, so each has one
// derivation.
#pragma once

#include <cstddef>
#include <vector>

namespace smtflow::parser {

class BracketChart {
 public:
  // Calls score(start, end) for every span, runs inside-outside and returns the log partition.
  template <class Score>
  float compute(size_t length, Score score) {
    length_ = length;
    scores_.resize(length * (length + 1));
    for (size_t start = 0; start < length; ++start) {
      for (size_t end = start + 1; end <= length; ++end)
        scores_[at(start, end)] = score(start, end);
    }
    inside();
    outside();
    return sequences_[at(0, length)];
  }

  float score(size_t start, size_t end) const { return scores_[at(start, end)]; }
  float posterior(size_t start, size_t end) const { return posteriors_[at(start, end)]; }

 private:
  size_t at(size_t start, size_t end) const { return start * (length_ + 1) + end; }
  size_t by_end(size_t start, size_t end) const { return end * length_ + start; }
  void inside();
  void outside();

  size_t length_ = 0;
  std::vector<float> scores_, posteriors_;
  // Log inside weights. An item is one word or one bracket; a sequence is one item or more, and a
  // split sequence is a sequence followed by an item. A bracket holds a split sequence or a word.
  std::vector<float> items_, sequences_, splits_;
  std::vector<float> item_posteriors_, sequence_posteriors_;
};

}  // namespace smtflow::parser
