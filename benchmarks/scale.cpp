// Large networks, large batches and other distributions.
#include <malloc.h>
#include <omp.h>

#include <restock/demand/fit.hpp>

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

void other_demand(benchmark::State& state, restock::Family family, int size) {
  Random random(1);
  std::vector<Network> all;
  for (const double penalty : {10, 50, 100}) {
    // Large, varied demand for the gamma; a few units for the counts.
    Warehouses rows = random.typical(size, 0.7, penalty);
    std::vector<restock::Distribution<>> demand;
    for (auto& w : rows) {
      if (family != restock::Family::gamma)
        w = {w.demand_mean / 100, w.demand_sd / 100, w.lead_time, 40, 0.5, penalty};
      demand.push_back(restock::fit(family, w.lead_time_demand_mean(), w.lead_time_demand_sd()));
    }
    all.emplace_back(rows, restock::Shortage::lost_sales, demand);
  }
  while (state.KeepRunningBatch(3)) {
    for (const Network& network : all) {
      if (!restock::solve(network).proved_optimal) state.SetLabel("not proved");
    }
  }
}

}  // namespace

void add_scale() {
  for (const int size : {100000, 1000000, 10000000})
    add("large", size, [size](benchmark::State& s) { large_network(s, size); })->Iterations(20);
  for (const int threads : {1, 2})
    add("batch", threads, [threads](benchmark::State& s) { batch(s, threads); })->Iterations(5);
  for (const int size : {20, 200, 2000}) {
    add("gamma", size,
        [size](benchmark::State& s) { other_demand(s, restock::Family::gamma, size); });
    add("poisson", size,
        [size](benchmark::State& s) { other_demand(s, restock::Family::poisson, size); });
    add("negative_binomial", size,
        [size](benchmark::State& s) { other_demand(s, restock::Family::negative_binomial, size); });
  }
}

}  // namespace bench
