#include "parallel.hpp"

#include <algorithm>
#include <atomic>
#include <ostream>
#include <restock/planning/threads.hpp>
#include <utility>
#include <vector>

namespace cli {
namespace {

std::atomic<std::size_t> chosen_threads{0};

}  // namespace

void use_threads(std::size_t count) { chosen_threads = count; }

void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work) {
  restock::on_threads(chosen_threads)(count, work);
}

void write_in_order(std::ostream& out, std::size_t first, std::size_t last,
                    const std::function<void(std::string&, std::size_t)>& append) {
  constexpr std::size_t kChunk = 256;
  constexpr std::size_t kChunksAtOnce = 64;  // Enough to keep the cores busy, in a few megabytes.
  std::vector<std::string> texts(kChunksAtOnce);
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
