#include "evaluate/bleu.hpp"

#include "support/tokens.hpp"

namespace smtflow::bleu {
namespace {

void hash_words(std::string_view text, std::vector<uint64_t>& words) {
  words.clear();
  for_each_token(text, [&](std::string_view word) { words.push_back(hash_text(word)); });
}

// Calls visit(order from 0, hash) for the n-grams at each position, while it returns true.
template <class Visit>
void for_each_ngram(const std::vector<uint64_t>& words, Visit visit) {
  for (size_t start = 0; start < words.size(); ++start) {
    uint64_t hash = 0;
    for (size_t order = 0; order < kOrders && start + order < words.size(); ++order) {
      hash = hash_combine(hash, words[start + order]);
      if (!visit(order, hash)) break;
    }
  }
}

}  // namespace

References::References(const std::vector<std::string_view>& texts) : index_(256) {
  for (const std::string_view text : texts) {
    hash_words(text, words_);
    lengths_.push_back(words_.size());
    std::vector<int32_t> counts(limits_.size());
    for_each_ngram(words_, [&](size_t, uint64_t hash) {
      const auto [position, added] = index_.insert(hash, limits_.size());
      if (added) {
        limits_.push_back(0);
        counts.push_back(0);
      }
      limits_[position] = std::max(limits_[position], ++counts[position]);
      return true;
    });
  }
  std::sort(lengths_.begin(), lengths_.end());  // So that the shorter of two equally close wins.
}

Statistics<int32_t> References::statistics(std::string_view hypothesis) {
  hash_words(hypothesis, words_);
  unused_ = limits_;
  Statistics<int32_t> result{};
  for_each_ngram(words_, [&](size_t order, uint64_t hash) {
    const uint32_t* position = index_.find(hash);
    if (position != nullptr && unused_[*position]-- > 0) ++result[order];
    return position != nullptr;
  });
  const int32_t length = words_.size();
  for (int32_t order = 0; order < int32_t{kOrders}; ++order) {
    result[kTotals + order] = std::max(0, length - order);
  }
  result[kReferenceLength] =
      std::ranges::min(lengths_, {}, [&](int32_t other) { return std::abs(other - length); });
  return result;
}

}  // namespace smtflow::bleu
