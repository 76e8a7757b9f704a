#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <functional>
#include <system_error>
#include <thread>
#include <vector>

#ifdef __linux__
#include <sched.h>
#endif

// Planning starts no threads by itself. It hands its independent pieces of work to a `ForEach`,
// which may be your own pool's, or the plain one here.
namespace restock {

/// Calls `work(0)` to `work(count − 1)`, each once, on any threads, and throws on what one throws.
/// Left empty, they run in turn. It changes no result.
using ForEach =
    std::function<void(std::size_t count, const std::function<void(std::size_t)>& work)>;

namespace detail {

/// The cores that this process may run on, which can be far fewer than the machine has.
inline std::size_t allowed_cores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return static_cast<std::size_t>(CPU_COUNT(&allowed));
#endif
  return (std::max)(std::thread::hardware_concurrency(), 1U);
}

/// Runs `task` on so many threads, of which the caller's is one. `task` must not throw.
inline void run_on_threads(std::size_t count, const std::function<void()>& task) {
  std::vector<std::thread> threads;
  threads.reserve(count);
  for (bool can_start = true; can_start && threads.size() + 1 < count;) {
    try {
      threads.emplace_back(task);
    } catch (const std::system_error&) {
      can_start = false;  // Those that did start will do it all.
    }
  }
  task();
  for (std::thread& thread : threads) thread.join();
}

inline void share_out(std::size_t threads, std::size_t count,
                      const std::function<void(std::size_t)>& work) {
  thread_local bool is_worker = false;
  if (is_worker || count < 2 || threads == 1) {
    for (std::size_t i = 0; i < count; ++i) work(i);
    return;
  }
  std::atomic<std::size_t> next{0};
  std::vector<std::exception_ptr> failures(count);
  run_on_threads((std::min)({threads > 0 ? threads : count, allowed_cores(), count}), [&] {
    is_worker = true;
    for (std::size_t i = next++; i < count; i = next++) {
      try {
        work(i);
      } catch (...) {
        failures[i] = std::current_exception();
        next = count;  // All before it have been taken.
      }
    }
    is_worker = false;
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace detail

/// A `ForEach` on a thread for each core that the process may use, the caller's among them; or on
/// at most `threads`, unless that is 0. If several pieces throw, the first in their order is thrown
/// on. A piece that shares out work of its own starts no further threads.
inline ForEach on_threads(std::size_t threads = 0) {
  return [threads](std::size_t count, const std::function<void(std::size_t)>& work) {
    detail::share_out(threads, count, work);
  };
}

}  // namespace restock
