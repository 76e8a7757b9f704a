#include "parallel.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <fstream>
#include <ostream>
#include <restock/planning/threads.hpp>
#include <utility>
#include <vector>

namespace cli {
namespace {

std::atomic<std::size_t> chosen_threads{0};

/// A container may see every core, but have the time of only a few. 0 if there is no such quota.
std::size_t cores_of_quota() {
  double time = 0;  // It stays so where a file is missing, or says "max".
  double period = 0;
  if (!(std::ifstream("/sys/fs/cgroup/cpu.max") >> time >> period)) {
    std::ifstream("/sys/fs/cgroup/cpu/cpu.cfs_quota_us") >> time;
    std::ifstream("/sys/fs/cgroup/cpu/cpu.cfs_period_us") >> period;
  }
  return time > 0 && period > 0 ? static_cast<std::size_t>(std::ceil(time / period)) : 0;
}

}  // namespace

void use_threads(std::size_t count) { chosen_threads = count > 0 ? count : cores_of_quota(); }

void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work) {
  restock::on_threads(chosen_threads)(count, work);
}

void write_in_order(std::ostream& out, std::size_t first, std::size_t last,
                    const std::function<void(std::string&, std::size_t)>& append) {
  // Enough to keep the cores busy, in a few megabytes.
  constexpr std::size_t kChunksAtOnce = 64;
  constexpr std::size_t kChunkBytes = 32768;
  std::vector<std::string> texts(kChunksAtOnce);
  for (std::size_t per_chunk = 1; first < last;) {
    const std::size_t count = std::min(kChunksAtOnce * per_chunk, last - first);
    const std::size_t chunks = (count + per_chunk - 1) / per_chunk;
    in_parallel(chunks, [&](std::size_t chunk) {
      // Its neighbours' sizes share a cache line with it.
      std::string text = std::move(texts[chunk]);
      text.clear();
      const std::size_t start = first + chunk * per_chunk;
      for (std::size_t i = start; i < std::min(last, start + per_chunk); ++i) append(text, i);
      texts[chunk] = std::move(text);
    });
    std::size_t bytes = 1;
    for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
      out << texts[chunk];
      bytes += texts[chunk].size();
    }
    first += count;
    per_chunk = kChunkBytes * count / bytes + 1;
  }
}

}  // namespace cli
