#include "support/parallel.hpp"

#include <atomic>
#include <mutex>
#include <thread>
#include <vector>

namespace smtflow {

void parallel_for(size_t count, int threads, const std::function<void(size_t, int)>& work) {
  std::atomic<size_t> next = 0;
  std::mutex failure_mutex;
  std::exception_ptr failure;
  size_t failed_item = count;
  const auto run = [&](int worker) {
    for (size_t item; (item = next++) < count;) {
      try {
        work(item, worker);
      } catch (...) {
        next = count;
        const std::lock_guard lock(failure_mutex);
        if (item < failed_item) {
          failed_item = item;
          failure = std::current_exception();
        }
      }
    }
  };
  std::vector<std::thread> others;
  for (int worker = 1; worker < threads && static_cast<size_t>(worker) < count; ++worker) {
    try {
      others.emplace_back(run, worker);
    } catch (const std::system_error&) {
      break;  // The system allows no more threads; those that started do the work.
    }
  }
  run(0);
  for (std::thread& thread : others) thread.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace smtflow
