// A large array of a model file, of which only the parts in use are ever read.
#pragma once

#include <atomic>
#include <bit>
#include <functional>

#include "support/model_file.hpp"

namespace smtflow {

// On first use, a stretch of about one block must match its checksum, and each of its items must
// pass `is_sound`. Those faults and an index out of range all report the file as damaged.
template <class T>
class Checked {
 public:
  Checked() = default;
  template <class Test>
  Checked(const ModelReader& file, std::string_view name, Test is_sound)
      : items_(file.unverified_array<T>(name)),
        shared_(std::make_shared<Shared>(file, items_.size() / kStretch / 64 + 1)),
        passed_(shared_->passed.data()) {
    shared_->are_sound = [is_sound](std::span<const T> items) {
      bool all = true;
      for (const T& item : items) all &= is_sound(item);
      return all;
    };
  }
  Checked(const ModelReader& file, std::string_view name)
      : Checked(file, name, [](const T&) { return true; }) {}
  // Items that were worked out and not stored.
  Checked(const ModelReader& file, std::vector<T> items)
      : shared_(std::make_shared<Shared>(file, items.size() / kStretch / 64 + 1)),
        passed_(shared_->passed.data()) {
    items_ = shared_->own = std::move(items);
    for (std::atomic<uint64_t>& bits : shared_->passed) bits = ~uint64_t{0};
  }

  size_t size() const { return items_.size(); }
  bool empty() const { return items_.empty(); }

  const T& operator[](size_t index) const {
    if (index >= size() || !has_passed(index / kStretch)) [[unlikely]] {
      check(index / kStretch, index < size());
    }
    return items_[index];
  }
  const T& back() const { return (*this)[size() - 1]; }
  std::span<const T> slice(size_t begin, size_t end) const {
    if (begin > end || end > size()) check(0, false);
    for (size_t stretch = begin / kStretch; stretch * kStretch < end; ++stretch) {
      if (!has_passed(stretch)) [[unlikely]] {
        check(stretch, true);
      }
    }
    return items_.subspan(begin, end - begin);
  }
  // A faster slice() for at least one item, and at most a stretch of them.
  const T* few(size_t begin, size_t count) const {
    (*this)[begin + count - 1];
    return &(*this)[begin];
  }
  std::span<const T> all() const { return slice(0, size()); }

  // Takes any index.
  void prefetch(size_t index) const {
    __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(items_.data()) +
                                                     index * sizeof(T)));
    asm volatile("");  // Without a side effect, GCC removes calls to functions that only prefetch.
  }

 private:
  static constexpr size_t kStretch = std::bit_floor(kChecksumBlockBytes / sizeof(T));

  struct Shared {
    Shared(const ModelReader& file, size_t words) : file(file), passed(words) {}

    ModelReader file;
    std::vector<std::atomic<uint64_t>> passed;  // A bit for each stretch.
    std::function<bool(std::span<const T>)> are_sound;
    std::vector<T> own;
  };

  bool has_passed(size_t stretch) const {
    return passed_[stretch / 64].load(std::memory_order_relaxed) >> stretch % 64 & 1;
  }

  [[gnu::noinline]] void check(size_t stretch, bool in_range) const {
    shared_->file.require(in_range);
    const size_t begin = stretch * kStretch;
    const auto items = items_.subspan(begin, std::min(kStretch, size() - begin));
    shared_->file.verify({reinterpret_cast<const char*>(items.data()), items.size_bytes()});
    shared_->file.require(shared_->are_sound(items));
    passed_[stretch / 64].fetch_or(uint64_t{1} << stretch % 64, std::memory_order_relaxed);
  }

  std::span<const T> items_;
  std::shared_ptr<Shared> shared_;  // Copies share what has passed.
  std::atomic<uint64_t>* passed_ = nullptr;
};

}  // namespace smtflow
