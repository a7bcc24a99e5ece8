#include "lm/layouts.hpp"

#include <ranges>

namespace smtflow::lm {

HashedLayout::HashedLayout(const ModelReader& file, std::span<const uint64_t> counts) {
  for (uint32_t order = 2; order <= counts.size(); ++order) {
    const bool is_top = order == counts.size();
    tables_[order] = {file, "table" + std::to_string(order),
                      [is_top](const Entry& entry) { return entry.is_sound(is_top); }};
    file.require(counts[order - 1] < slots(order) && slots(order) < UINT32_MAX);
  }
}

std::vector<Entry> HashedLayout::entries(uint32_t order, Range slots) const {
  const std::span<const Entry> found = tables_[order].slice(slots.begin, slots.end);
  return {found.begin(), found.end()};
}

PackedLayout::PackedLayout(const ModelReader& file, std::span<const uint64_t> counts)
    : hints_(new std::atomic<uint32_t>[kHints]()), unigram_starts_(file, "starts1") {
  orders_[1].count = counts[0];
  for (const uint64_t count : counts) file.require(count < INT32_MAX);
  for (uint32_t order = 2; order <= counts.size(); ++order) {
    Order& level = orders_[order];
    level = {{file, "nodes" + std::to_string(order)}, {counts, order}, counts[order - 1]};
    file.require(level.count * level.fields.bits / 8 < level.nodes.size());
  }
}

std::vector<Entry> PackedLayout::entries(uint32_t order, Range slots) const {
  const auto suffixes = std::views::iota(uint32_t{0}, uint32_t(orders_[order - 1].count));
  auto suffix = std::ranges::partition_point(
      suffixes, [&](uint32_t slot) { return start(order - 1, slot + 1) <= slots.begin; });
  std::vector<Entry> found;
  for (size_t slot = slots.begin; slot < slots.end; ++slot) {
    while (suffix != suffixes.end() && start(order - 1, *suffix + 1) <= slot) ++suffix;
    const Node node = at(order, slot);
    const uint64_t key = Entry::make_key(orders_[order].word(slot), suffix - suffixes.begin());
    found.push_back({key | (node.extends_right ? Entry::kExtendsRight : 0), node.log_probability,
                     node.backoff});
  }
  return found;
}

}  // namespace smtflow::lm
