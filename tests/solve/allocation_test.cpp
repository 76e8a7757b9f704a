#include <restock/restock.hpp>

#include "support/allocations.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

namespace {

template <typename Work>
std::size_t allocations_in(const Work& work) {
  const std::size_t before = allocations();
  work();
  return allocations() - before;
}

}  // namespace

TEST_CASE("a reused plan and the evaluator allocate nothing", "[allocation]") {
  for (const int size : {3, 200, 5000}) {
    const restock::Network<> network(Random(17).typical(size));
    restock::Plan<> plan;
    // The counter does see Eigen's allocations and those of new.
    REQUIRE(allocations_in([&] { restock::solve(network, {}, plan); }) == 2);
    std::vector<double> costs;
    REQUIRE(allocations_in([&] { costs.reserve(8); }) == 1);

    REQUIRE(allocations_in([&] { restock::solve(network, {0.999, 0.9999}, plan); }) == 0);
    Warehouses rows = network.warehouses();
    rows[0].review_period = 1;
    rows[1].demand_mean = rows[1].demand_sd = 0;
    REQUIRE(allocations_in(
                [&] { restock::solve(rows, restock::Shortage::backorders, {}, plan); }) == 0);
    restock::Evaluator<> evaluator(network);
    REQUIRE(allocations_in([&] {
              for (const double demand : {2000.0, 1e12, 0.0}) {
                costs.push_back(evaluator.trial({{0, demand, demand}, {1, 900, 1e4}}));
                costs.push_back(evaluator.upper_bound({{0, demand, demand}}));
                evaluator.commit({{0, demand, demand}});
              }
            }) == 0);
    REQUIRE(costs[2] > costs[0]);
  }
}
