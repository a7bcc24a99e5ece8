#include "lm/language_model.hpp"

namespace smtflow::lm {

LanguageModel::LanguageModel(const Path& path)
    : file_(path, kStoreKind, kStoreVersion),
      vocabulary_(file_, "words"),
      order_(file_.value<uint32_t>("order")),
      counts_(file_.array<uint64_t>("counts")) {
  file_.require(order_ >= 1 && order_ <= kMaxOrder && counts_.size() == order_);
  for (uint32_t order = 1; order <= order_; ++order) {
    tables_[order - 1] = file_.array<Entry>("table" + std::to_string(order));
    file_.require(order == 1 ||
                  (count(order) < table(order).size() && table(order).size() < kAbsent));
  }
  file_.require(vocabulary_.size() >= kFirstWord && table(1).size() == vocabulary_.size());
  append(begin_, kSentenceBegin);
  begin_.left = {.closed = true};
}

}  // namespace smtflow::lm
