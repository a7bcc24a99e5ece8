// Significance pruning (Johnson, Martin, Foster and Kuhn 2007): Fisher's exact test of whether two
// phrases occur together by chance.
//
// The paper counts sentences. This counts extracted pairs, since those counts can be had from the
// table alone, and so also from one that was imported or whose corpus is gone.
#pragma once

#include <optional>

#include "phrase/table.hpp"

namespace smtflow::phrase {

// -log of the chance that two things seen `first` and `second` times among `total` meet at least
// `both` times.
double significance(double both, double first, double second, double total);

class PairCounts {
 public:
  // None for a table that holds no counts, if its reordering scores do not give them away.
  static std::optional<PairCounts> of(const PhraseTable& table);

  // Calls visit(entry, its significance less that of a pair of two phrases seen only once).
  template <class Visit>
  void for_each(const Translations& translations, Visit visit) const {
    double source_count = 0;
    for (const PhraseEntry& entry : translations.entries()) source_count += count(entry);
    for (const PhraseEntry& entry : translations.entries())
      visit(entry, margin(entry, source_count));
  }

 private:
  double count(const PhraseEntry& entry) const;
  double margin(const PhraseEntry& entry, double source_count) const;

  std::vector<float> by_reordering_;
  double total_ = 0;
};

}  // namespace smtflow::phrase
