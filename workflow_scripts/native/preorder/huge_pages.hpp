#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <vector>

namespace smtflow::preorder {

// A zeroed table that is read at random, in huge pages where the system grants them.
template <class T>
std::vector<T> make_hashed_table(size_t size) {
  std::vector<T> table;
  table.reserve(size);
#ifdef MADV_HUGEPAGE
  constexpr uintptr_t kHugePage = uintptr_t{1} << 21;
  const auto address = reinterpret_cast<uintptr_t>(table.data());
  const uintptr_t first = (address + kHugePage - 1) & ~(kHugePage - 1);
  const uintptr_t end = (address + size * sizeof(T)) & ~(kHugePage - 1);
  if (first < end) madvise(reinterpret_cast<void*>(first), end - first, MADV_HUGEPAGE);
#endif
  table.resize(size);
  return table;
}

}  // namespace smtflow::preorder
