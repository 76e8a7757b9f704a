#include "parallel.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <ostream>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace cli {
namespace {

std::size_t cores() {
  static const std::size_t count =
      std::clamp<std::size_t>(std::thread::hardware_concurrency(), 1, 16);
  return count;
}

}  // namespace

void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work) {
  thread_local bool inside = false;
  if (inside || count < 2) {
    for (std::size_t i = 0; i < count; ++i) work(i);
    return;
  }
  std::atomic<std::size_t> next{0};
  std::vector<std::exception_ptr> failures(count);
  const auto take_work = [&] {
    inside = true;
    for (std::size_t i = next++; i < count; i = next++) {
      try {
        work(i);
      } catch (...) {
        failures[i] = std::current_exception();
        next = count;  // All before it have been taken.
      }
    }
    inside = false;
  };
  std::vector<std::thread> threads;
  threads.reserve(cores());
  try {
    while (threads.size() + 1 < std::min(cores(), count)) threads.emplace_back(take_work);
  } catch (const std::system_error&) {  // Those that did start will do it all.
  }
  take_work();
  for (std::thread& thread : threads) thread.join();
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

void write_in_order(std::ostream& out, std::size_t first, std::size_t last,
                    const std::function<void(std::string&, std::size_t)>& append) {
  constexpr std::size_t kChunk = 256;
  std::vector<std::string> texts(16 * cores());
  for (; first < last; first += texts.size() * kChunk) {
    const std::size_t chunks = std::min(texts.size(), (last - first + kChunk - 1) / kChunk);
    in_parallel(chunks, [&](std::size_t chunk) {
      std::string text =
          std::move(texts[chunk]);  // Its neighbours' sizes share a cache line with it.
      text.clear();
      const std::size_t start = first + chunk * kChunk;
      for (std::size_t i = start; i < std::min(last, start + kChunk); ++i) append(text, i);
      texts[chunk] = std::move(text);
    });
    for (std::size_t chunk = 0; chunk < chunks; ++chunk) out << texts[chunk];
  }
}

}  // namespace cli
