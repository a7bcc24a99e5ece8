// For the bindings of the decoders.
#pragma once

#include "hypergraph/nbest.hpp"
#include "support/bindings.hpp"

namespace smtflow {

// Runs `decode` with the GIL released, and returns its lists as
// smtflow.base.formats.nbest.NBestList.
nb::list nbest_lists_to_python(const std::function<std::vector<NBest>()>& decode);

}  // namespace smtflow
