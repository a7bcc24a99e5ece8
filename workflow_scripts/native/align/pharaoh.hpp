#pragma once

#include "support/corpus.hpp"

namespace smtflow::align {

// The inverse of parse_links.
inline std::string format_links(std::span<const Link> links) {
  std::string line;
  for (const Link link : links) {
    if (!line.empty()) line += ' ';
    line.append(std::to_string(link.source)).append("-").append(std::to_string(link.target));
  }
  return line;
}

}  // namespace smtflow::align
