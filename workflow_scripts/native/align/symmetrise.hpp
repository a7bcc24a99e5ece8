// The heuristics of Koehn, Och and Marcu (2003) that join the two directions of an alignment.
#pragma once

#include "support/corpus.hpp"

namespace smtflow::align {

// `forward` holds source-target links, and `backward` target-source links. Returns the number of
// links written.
size_t symmetrise(const Path& forward, const Path& backward, const Path& output,
                  std::string_view heuristic);

}  // namespace smtflow::align
