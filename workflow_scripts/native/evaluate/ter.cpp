#include "evaluate/ter.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "support/flat_map.hpp"

namespace smtflow::ter {
namespace {

using Words = std::vector<int32_t>;

constexpr int kLongestBlock = 10;
constexpr int kFarthestMatch = 50;
constexpr int kBandWidth = 25;
constexpr int kMostTrials = 1000;
constexpr int kUnreachable = 1 << 28;

struct Alignment {
  std::vector<bool> hypothesis_wrong, reference_wrong;
  // For each reference position p, how many hypothesis words are used up by the words before p.
  std::vector<int> consumed;
};

// Levenshtein distance within a band around the diagonal, for hypotheses of one length.
class Distance {
 public:
  Distance(int length, const Words& reference)
      : reference_(reference), rows_(length), columns_(reference.size()), bands_(rows_ + 1) {
    const double slope = double(columns_) / std::max(rows_, 1);
    const int width = slope > 2 * kBandWidth ? std::ceil(slope / 2 + kBandWidth) : kBandWidth;
    for (int column = 0; column <= columns_; ++column) bands_[0].cells.push_back(column);
    for (int row = 1; row <= rows_; ++row) {
      const int diagonal = row * slope;
      const int first = std::max(0, diagonal - width);
      const int last = row == rows_ ? columns_ : std::min(columns_, diagonal + width - 1);
      bands_[row] = {first, std::vector(last - first + 1, kUnreachable)};
    }
  }

  int operator()(const Words& words) {
    for (int row = 1; row <= rows_; ++row) {
      int column = bands_[row].first, left = kUnreachable;
      for (int& distance : bands_[row].cells) {
        distance = std::min(cell(row - 1, column), left) + 1;
        if (column > 0) distance = std::min(distance, paired(words, row, column));
        left = distance;
        ++column;
      }
    }
    return cell(rows_, columns_);
  }

  // Of the words last measured. Ties prefer a pair, then a surplus word of the hypothesis.
  Alignment trace(const Words& words) {
    Alignment result{std::vector(rows_, true), std::vector(columns_, true),
                     std::vector(columns_ + 1, 0)};
    for (int row = rows_, column = columns_; column > 0;) {
      result.consumed[column] = row;
      if (row > 0 && cell(row, column) == paired(words, row, column)) {
        --row, --column;
        result.hypothesis_wrong[row] = words[row] != reference_[column];
        result.reference_wrong[column] = words[row] != reference_[column];
      } else if (row > 0 && cell(row, column) == cell(row - 1, column) + 1) {
        --row;
      } else {
        --column;
      }
    }
    return result;
  }

 private:
  // Only the band is stored, so that memory is linear in the length of a line.
  struct Band {
    int first = 0;
    std::vector<int> cells;
  };

  int cell(int row, int column) const {
    const Band& band = bands_[row];
    const size_t index = column - band.first;
    return index < band.cells.size() ? band.cells[index] : kUnreachable;
  }
  int paired(const Words& words, int row, int column) const {
    return cell(row - 1, column - 1) + (words[row - 1] != reference_[column - 1]);
  }

  const Words& reference_;
  const int rows_, columns_;
  std::vector<Band> bands_;
};

// The Levenshtein distance without a band, by Myers's (1999) bit vectors. It is no more than that
// of `Distance` and many times cheaper, so it rules out most shifts. For a long reference it is 0.
class LowerBound {
 public:
  explicit LowerBound(const Words& reference) : size_(reference.size()) {
    if (size_ > kWidth) size_ = 0;
    for (int at = 0; at < size_; ++at) places_[uint32_t(reference[at])] |= Bits(1) << at;
  }

  int operator()(const Words& words) const {
    if (size_ == 0) return 0;
    Bits up = ~Bits(0), down = 0;
    int distance = size_;
    for (const int32_t word : words) {
      const Bits* found = places_.find(uint32_t(word));
      const Bits equal = (found ? *found : 0) | down;
      const Bits same = (((equal & up) + up) ^ up) | equal;
      const Bits more = down | ~(same | up), less = up & same;
      distance += int(more >> (size_ - 1) & 1) - int(less >> (size_ - 1) & 1);
      down = (more << 1 | 1) & same;
      up = less << 1 | ~(more << 1 | 1 | same);
    }
    return distance;
  }

 private:
  __extension__ using Bits = unsigned __int128;
  static constexpr int kWidth = 128;

  int size_;
  FlatMap<Bits> places_;
};

struct Shift {
  int start, length, destination;

  Words apply(Words words) const {
    const auto at = [&](int index) { return words.begin() + std::min<int>(index, words.size()); };
    const int end = start + length;
    if (destination < start) {
      std::rotate(at(destination), at(start), at(end));
    } else {
      // A destination that touches the block counts positions without the block.
      std::rotate(at(start), at(end), at(destination > end ? destination : destination + length));
    }
    return words;
  }
};

// Blocks that match the reference elsewhere, where both places now hold an error.
std::vector<Shift> propose_shifts(const Words& words, const Words& reference,
                                  const Alignment& alignment) {
  std::vector<Shift> shifts;
  const int size = words.size(), reference_size = reference.size();
  for (int start = 0; start < size && shifts.size() < kMostTrials; ++start) {
    const int last_match = std::min(reference_size - 1, start + kFarthestMatch);
    for (int match = std::max(0, start - kFarthestMatch); match <= last_match; ++match) {
      const int longest = std::min({kLongestBlock, size - start, reference_size - match});
      const int partner = alignment.consumed[match + 1] - 1;
      bool wrong_here = false, wrong_there = false;
      for (int last = 0; last < longest && words[start + last] == reference[match + last]; ++last) {
        wrong_here |= alignment.hypothesis_wrong[start + last];
        wrong_there |= alignment.reference_wrong[match + last];
        if (!wrong_here || !wrong_there || (start <= partner && partner <= start + last)) continue;
        for (int place = match; place <= match + last + 1; ++place) {
          if (place == match || alignment.consumed[place] != alignment.consumed[place - 1]) {
            shifts.push_back({start, last + 1, alignment.consumed[place]});
          }
        }
      }
    }
  }
  return shifts;
}

int shift_and_count(Words& words, const Words& reference) {
  Distance distance(words.size(), reference);
  const LowerBound least(reference);
  for (int shifts = 0, trials = 0;; ++shifts) {
    const int current = distance(words);
    const auto proposals = propose_shifts(words, reference, distance.trace(words));
    if ((trials += proposals.size()) >= kMostTrials) return shifts + current;
    std::tuple best(current, -kLongestBlock - 1, 0, 0);  // Only a shorter distance beats this.
    for (const Shift& shift : proposals) {
      const Words moved = shift.apply(words);
      const auto with = [&](int edits) {
        return std::tuple(edits, -shift.length, shift.start, shift.destination);
      };
      if (with(least(moved)) < best) best = std::min(best, with(distance(moved)));
    }
    const auto [shortest, negated_length, start, destination] = best;
    if (shortest == current) return shifts + current;
    words = Shift{start, -negated_length, destination}.apply(words);
  }
}

}  // namespace

int count_edits(Words words, const Words& reference) {
  return shift_and_count(words, reference);
}

Words shifted(Words words, const Words& reference) {
  shift_and_count(words, reference);
  return words;
}

}  // namespace smtflow::ter
