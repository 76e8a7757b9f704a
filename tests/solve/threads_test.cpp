#include <array>
#include <restock/location/locate.hpp>
#include <restock/planning/threads.hpp>
#include <restock/restock.hpp>
#include <set>
#include <thread>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "support/catch.hpp"
#include "support/euclidean.hpp"
#include "support/random.hpp"

TEST_CASE("a batch equals single solves on any number of threads, and survives a bad network",
          "[threads]") {
  Random random(14);
  std::vector<Warehouses> inputs(500);
  for (Warehouses& input : inputs) input = random.wild(1 + random.below(30));
  inputs[17][0].order_cost = -1;
  inputs[300].clear();
  std::vector<restock::BatchResult<>> results =
      restock::solve_batch(std::vector<Warehouses>(500, inputs[0]));
  for ([[maybe_unused]] const int threads : {1, 2, 5}) {
#ifdef _OPENMP
    omp_set_num_threads(threads);
#endif
    restock::solve_batch(inputs, {}, results);
    REQUIRE_THAT(results[17].error, says("order_cost"));
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      REQUIRE(results[i].plan.converged() == (i != 17 && i != 300));
      REQUIRE(results[i].error.empty() == results[i].plan.converged());
      if (!results[i].error.empty()) continue;
      restock::Plan<> alone;
      restock::solve(inputs[i], restock::Shortage::lost_sales, {}, alone);
      REQUIRE_THAT(alone.cost.total(),
                   near(restock::solve(restock::Network<>(inputs[i])).cost.total(), 1e-13));
      REQUIRE(results[i].plan.order_quantity == alone.order_quantity);
      REQUIRE(results[i].plan.cost.total() == alone.cost.total());
    }
  }
}

TEST_CASE("threads share a network and an evaluator", "[threads]") {
  const restock::Network<> network(Random(15).typical(50));
  const restock::Evaluator<> evaluator(network);
  const auto work = [&](std::vector<double>& costs) {
    Random random(16);
    for (int i = 0; i < 2000; ++i) {
      const restock::Change<> change{random.below(50), random.spread(1, 1e6),
                                     random.spread(1, 1e9)};
      costs.insert(costs.end(), {evaluator.trial({change}), evaluator.upper_bound({change}),
                                 restock::solve(network).cost.total()});
    }
  };
  std::array<std::vector<double>, 3> costs;
  std::thread first([&] { work(costs[0]); });
  std::thread second([&] { work(costs[1]); });
  first.join();
  second.join();
  work(costs[2]);
  REQUIRE((costs[0] == costs[2] && costs[1] == costs[2]));
}

#ifdef _OPENMP
TEST_CASE("locate gives the same design on any number of threads", "[threads]") {
  const auto problem = euclidean(64, 800, 6, 1);
  restock::LocateOptions<> options;
  options.gap = 0.01;
  omp_set_num_threads(1);
  const restock::Design<> alone = restock::locate(problem, options);
  omp_set_num_threads(3);
  const restock::Design<> shared = restock::locate(problem, options);
  REQUIRE((alone.site_of == shared.site_of && alone.lower_bound == shared.lower_bound));
}
#endif

TEST_CASE("on_threads does each piece once, keeps to its number, and throws the first error",
          "[threads]") {
  for (const std::size_t most : {0U, 1U, 2U}) {
    std::vector<int> done(1000);
    std::vector<std::thread::id> workers(done.size());
    restock::on_threads(most)(done.size(), [&](std::size_t i) {
      ++done[i];
      workers[i] = std::this_thread::get_id();
    });
    REQUIRE(done == std::vector(done.size(), 1));
    REQUIRE((most == 0 || std::set(workers.begin(), workers.end()).size() <= most));
    const auto fail = [](std::size_t i) {
      if (i >= 7) throw std::runtime_error(std::to_string(i));
    };
    REQUIRE_THROWS_WITH(restock::on_threads(most)(100, fail), "7");
  }
}
