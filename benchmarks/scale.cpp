// Large networks and large batches.
#include <malloc.h>
#include <omp.h>

#include "bench.hpp"
#include "support/random.hpp"

namespace bench {
namespace {

double heap_bytes() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

void large_network(benchmark::State& state, int size) {
  const double before = heap_bytes();
  const Network network(Random(1).typical(size));
  Plan plan = restock::solve(network);
  const double bytes = heap_bytes() - before;
  while (state.KeepRunning()) restock::solve(network, {}, plan);
  state.counters["bytes"] = bytes / size;
}

void batch(benchmark::State& state, int threads) {
  static std::vector<Network> inputs;
  static std::vector<restock::BatchResult<>> results;
  if (inputs.empty()) {
    Random random(1);
    for (int i = 0; i < 1000000; ++i)
      inputs.emplace_back(random.typical(20, random.uniform(0.1, 0.3), random.uniform(10, 100)));
    results = restock::solve_batch(inputs);
  }
  omp_set_num_threads(threads);
  while (state.KeepRunning()) restock::solve_batch(inputs, {}, results);
}

}  // namespace

void add_scale() {
  for (const int size : {100000, 1000000, 10000000})
    add("large", size, [size](benchmark::State& s) { large_network(s, size); })->Iterations(20);
  for (const int threads : {1, 2})
    add("batch", threads, [threads](benchmark::State& s) { batch(s, threads); })->Iterations(5);
}

}  // namespace bench
