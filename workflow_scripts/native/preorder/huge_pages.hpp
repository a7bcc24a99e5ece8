#pragma once

#include <vector>

#include "support/platform.hpp"

namespace smtflow::preorder {

// A zeroed table that is read at random, in huge pages where the system grants them.
template <class T>
std::vector<T> make_hashed_table(size_t size) {
  std::vector<T> table;
  table.reserve(size);
  ask_for_huge_pages(table.data(), size * sizeof(T));
  table.resize(size);
  return table;
}

}  // namespace smtflow::preorder
