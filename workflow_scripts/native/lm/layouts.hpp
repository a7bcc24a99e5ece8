// Finding n-grams above order 1 in the two layouts of store_format.hpp. Both grow an n-gram
// leftwards, a word at a time.
#pragma once

#include "lm/store_format.hpp"
#include "support/bits.hpp"
#include "support/checked.hpp"

namespace smtflow::lm {

struct Node {
  static Node of(const Entry& entry, uint32_t slot) {
    return {slot, entry.log_probability, entry.backoff, entry.extends_left(),
            entry.extends_right()};
  }

  uint32_t slot;
  float log_probability;
  float backoff;
  bool extends_left;
  bool extends_right;
};

class HashedLayout {
 public:
  HashedLayout() = default;
  HashedLayout(const ModelReader& file, std::span<const uint64_t> counts);

  Node at(uint32_t order, uint32_t slot) const { return Node::of(tables_[order][slot], slot); }

  // Replaces `node` by the n-gram of this order and hash that has `word` before it, if stored.
  bool prepend(uint32_t order, uint64_t hash, WordId word, Node& node) const {
    const Checked<Entry>& table = tables_[order];
    const uint64_t key = Entry::make_key(word, node.slot);
    const uint32_t home = home_slot(hash, table.size());
    uint32_t slot = home;
    do {
      const Entry& entry = table[slot];
      if ((entry.key & ~Entry::kFlags) == key) {
        node = Node::of(entry, slot);
        return true;
      }
      if (entry.empty()) break;
      if (++slot == table.size()) slot = 0;
    } while (slot != home);
    return false;
  }

  void prefetch(uint32_t order, uint64_t hash) const {
    const uint32_t home = home_slot(hash, tables_[order].size());
    tables_[order].prefetch(home);
    tables_[order].prefetch(size_t{home} + 3);  // Probing often runs into the next cache line.
  }

  size_t slots(uint32_t order) const { return tables_[order].size(); }
  std::vector<Entry> entries(uint32_t order, Range slots) const;

 private:
  Checked<Entry> tables_[kMaxOrder + 1];  // By order.
};

// The widths in a node of the packed layout.
struct NodeFields {
  NodeFields() = default;
  NodeFields(std::span<const uint64_t> counts, uint32_t order)
      : is_top(order == counts.size()),
        word_bits(std::bit_width(counts[0])),
        start_bits(is_top ? 0 : std::bit_width(counts[order])),
        bits(word_bits + 8 + (is_top ? 0 : 8 + start_bits)) {}

  bool is_top = true;
  int word_bits = 0, start_bits = 0, bits = 0;
};

class PackedLayout {
 public:
  PackedLayout() = default;
  PackedLayout(const ModelReader& file, std::span<const uint64_t> counts);

  Node at(uint32_t order, uint32_t slot) const {
    const Order& level = orders_[order];
    const uint64_t codes = level.field(slot, level.fields.word_bits, 16);
    const float log_probability = (codes & 255) * -kPackedStep;
    if (level.fields.is_top) return {slot, log_probability, 0, false, false};
    const int backoff = codes >> 8;
    return {slot, log_probability, backoff == 0 ? 0 : (kZeroBackoff - backoff) * kPackedStep,
            start(order, slot) < start(order, slot + 1), backoff != 0};
  }

  bool prepend(uint32_t order, uint64_t hash, WordId word, Node& node) const {
    const Order& level = orders_[order];
    const uint32_t first = start(order - 1, node.slot), end = start(order - 1, node.slot + 1);
    if (first >= end) return false;
    const uint32_t slot = end - first <= kShortRange
                              ? level.search(first, end, word)
                              : search_by_hint(level, hash, first, end, word);
    if (level.word(slot) != word) return false;
    node = at(order, slot);
    return true;
  }

  std::vector<Entry> entries(uint32_t order, Range slots) const;

 private:
  struct Order {
    uint64_t field(uint32_t slot, int offset, int width) const {
      const uint64_t position = uint64_t{slot} * fields.bits + offset;
      uint64_t word;
      std::memcpy(&word, nodes.few(position / 8, 8), 8);
      return low_bits(word >> position % 8, width);
    }
    WordId word(uint32_t slot) const { return field(slot, 0, fields.word_bits); }
    // The last slot whose word is at most this one, or else the first.
    uint32_t search(uint32_t slot, uint32_t end, WordId wanted) const {
      for (uint32_t size = end - slot; size > 1; size -= size / 2) {
        slot += word(slot + size / 2) <= wanted ? size / 2 : 0;
      }
      return slot;
    }

    Checked<uint8_t> nodes;
    NodeFields fields;
    uint64_t count = 0;
  };

  static constexpr uint32_t kShortRange = 8, kHints = 1 << 16;

  // A search asks for the same n-grams again and again, so each place found is noted under the
  // n-gram's hash. It is checked before use, so it may be another n-gram's or another thread's.
  uint32_t search_by_hint(const Order& level, uint64_t hash, uint32_t first, uint32_t end,
                          WordId word) const {
    std::atomic<uint32_t>& hint = hints_[home_slot(hash, kHints)];
    uint32_t slot = hint.load(std::memory_order_relaxed);
    if (slot >= first && slot < end && (level.word(slot) <= word || slot == first) &&
        (slot + 1 == end || level.word(slot + 1) > word)) {
      return slot;
    }
    hint.store(slot = level.search(first, end, word), std::memory_order_relaxed);
    return slot;
  }

  // Where the n-grams that have a word before this one begin, in the order above.
  uint32_t start(uint32_t order, uint32_t slot) const {
    if (order == 1) return unigram_starts_[slot];
    const NodeFields& fields = orders_[order].fields;
    return orders_[order].field(slot, fields.word_bits + 16, fields.start_bits);
  }

  std::shared_ptr<std::atomic<uint32_t>[]> hints_;
  Checked<uint32_t> unigram_starts_;
  Order orders_[kMaxOrder + 1];
};

}  // namespace smtflow::lm
