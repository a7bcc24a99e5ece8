#pragma once

#include <string_view>

namespace smtflow::lm {

// Calls visit(field) for each run between spaces, tabs and carriage returns. ARPA files cannot
// hold these within a word, so they separate the words of a text too.
template <class Visit>
void for_each_field(std::string_view line, Visit visit) {
  size_t start = 0;
  for (size_t end = 0; end <= line.size(); ++end) {
    if (end < line.size() && line[end] != ' ' && line[end] != '\t' && line[end] != '\r') continue;
    if (end > start) visit(line.substr(start, end - start));
    start = end + 1;
  }
}

// Calls visit(line) for each line of a block of whole lines.
template <class Visit>
void for_each_line(std::string_view block, Visit visit) {
  for (size_t start = 0; start < block.size();) {
    const size_t end = std::min(block.find('\n', start), block.size());
    visit(block.substr(start, end - start));
    start = end + 1;
  }
}

}  // namespace smtflow::lm
