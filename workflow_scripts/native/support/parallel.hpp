#pragma once

#include <cstddef>
#include <functional>

namespace smtflow {

// Calls work(item, worker) for every item below `count`, handing items out in order to at most
// `threads` workers, numbered from 0. If items throw, the exception of the lowest one is rethrown,
// so that the message does not depend on the number of threads.
void parallel_for(size_t count, int threads, const std::function<void(size_t, int)>& work);

}  // namespace smtflow
