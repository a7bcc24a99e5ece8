#pragma once

namespace smtflow {

// The word translation probabilities of one word's links, which its lexical weight averages.
struct Mean {
  double sum = 0;
  int count = 0;

  void add(double value) {
    sum += value;
    ++count;
  }
};

}  // namespace smtflow
