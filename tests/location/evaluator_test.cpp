#include <restock/restock.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace {

using Changes = std::vector<restock::Change<>>;

void make_changes(const Changes& changes, Warehouses& rows) {
  for (const auto& change : changes) {
    auto& w = rows[static_cast<std::size_t>(change.warehouse)];
    w.demand_mean = change.demand_mean;
    w.demand_sd = std::sqrt(change.demand_variance);
  }
}

/// One to three changes: slight, large or huge, with openings and closings.
Changes some_move(const Warehouses& rows, Random& random, double largest = 1e4) {
  Changes changes;
  const int size = static_cast<int>(rows.size());
  const int first = random.below(size);
  const double reach = 1 + random.spread(1e-6, largest);
  for (int k = std::min(random.below(3), size - 1); k >= 0; --k) {
    const int i = (first + k) % size;
    const auto& w = rows[static_cast<std::size_t>(i)];
    const bool afresh = w.demand_mean < 1e-3 || w.demand_mean > 1e8;
    const double mean = (afresh ? 1000 : w.demand_mean) * random.spread(1 / reach, reach);
    const double sd = afresh || w.demand_sd == 0 || w.demand_sd > 1e8 ? 200 : w.demand_sd;
    const int kind = random.below(20);
    changes.push_back(
        {i, kind == 0 ? 0 : mean, kind <= 1 ? 0 : sd * sd * random.spread(1 / reach, reach)});
  }
  return changes;
}

void check_move(const restock::Evaluator<>& evaluator, const Changes& changes, Warehouses rows,
                restock::Shortage shortage = {}, const restock::Options<>& options = {}) {
  make_changes(changes, rows);
  const double fresh = restock::solve(restock::Network<>(rows, shortage), options).cost.total();
  REQUIRE_THAT(evaluator.trial(changes), near(fresh, 1e-11));
  REQUIRE(evaluator.upper_bound(changes) >= fresh * (1 - 1e-11));
}

}  // namespace

TEST_CASE("trial and commit match a fresh solve", "[location]") {
  Random random(18);
  for (const int size : {1, 2, 5, 20, 200, 255, 256, 257, 10000}) {
    for (int variant = 0; variant < 8; ++variant) {
      Warehouses rows = variant < 6 ? random.typical(size) : random.wild(size);
      const restock::Network<> network(rows, either_shortage(variant));
      restock::Options<> options;
      // A bound just beside the optimum, so that moves go onto it and off again.
      if (variant / 2 == 1)
        options.max_service_level = restock::solve(network).service_level + 1e-3 / size;
      if (variant / 2 == 2)
        options.min_service_level = restock::solve(network).service_level + 1e-3 / size;
      restock::Evaluator<> evaluator(network, options);
      for (int step = 0; step < (size > 1000 ? 100 : 1500); ++step) {
        CAPTURE(size, variant, step);
        const Changes changes = some_move(rows, random, step % 10 == 0 ? 1e4 : 1);
        check_move(evaluator, changes, rows, network.shortage(), options);
        if (step % 3 != 0) continue;
        const double promised = evaluator.trial(changes);
        evaluator.commit(changes);
        make_changes(changes, rows);
        REQUIRE_THAT(evaluator.cost(), near(promised, 1e-11));
      }
      REQUIRE_THAT(evaluator.plan().cost.total(), near(evaluator.cost(), 1e-11));
    }
  }
}

TEST_CASE("a million commits leave no drift", "[location][long]") {
  Random random(19);
  for (const int size : {20, 10000}) {
    Warehouses rows = random.typical(size);
    restock::Evaluator<> evaluator{restock::Network<>(rows)};
    for (int step = 0; step < 1000000; ++step) {
      const double mean = random.uniform(500, 5000);
      const Changes changes{{random.below(size), mean, 0.04 * mean * mean}};
      evaluator.commit(changes);
      make_changes(changes, rows);
    }
    for (int step = 0; step < 50; ++step) check_move(evaluator, some_move(rows, random), rows);
  }
}

TEST_CASE("a giant closes without taking the others' digits", "[location]") {
  Random random(20);
  for (const int size : {2, 50, 3000}) {
    Warehouses rows = random.typical(size);
    restock::Evaluator<> evaluator{restock::Network<>(rows)};
    for (const double shrink : {1e-18, 0.5}) {  // At once, and by halves.
      for (double giant = 3e12; giant > 0; giant = giant * shrink < 1 ? 0 : giant * shrink) {
        const Changes changes{{0, giant, 0.04 * giant * giant}};
        evaluator.commit(changes);
        make_changes(changes, rows);
        check_move(evaluator, {{0, 0, 0}}, rows);
      }
      evaluator.commit({{0, 0, 0}});
      make_changes({{0, 0, 0}}, rows);
      check_move(evaluator, {}, rows);
      check_move(evaluator, {{1, 1000, 50000}}, rows);
    }
  }
}

TEST_CASE("the upper bound is the cost at today's level", "[location]") {
  Random random(21);
  Warehouses rows = random.typical(300);
  restock::Evaluator<> evaluator{restock::Network<>(rows)};
  evaluator.commit({{3, 2000, 2e5}});
  make_changes({{3, 2000, 2e5}, {5, 90000, 1e10}}, rows);
  const double frozen =
      restock::evaluate(restock::Network<>(rows), evaluator.plan().service_level).cost.total();
  REQUIRE_THAT(evaluator.upper_bound({{5, 90000, 1e10}}), near(frozen, 1e-9));
  REQUIRE(evaluator.trial({{5, 90000, 1e10}}) < frozen * (1 - 1e-5));
}

TEST_CASE("residues count as zero, and mistakes change nothing", "[location]") {
  const restock::Network<> network(Random(22).typical(2));
  restock::Evaluator<> evaluator(network);
  const double before = evaluator.cost();
  REQUIRE(evaluator.trial({{0, -1e-13, -1e-13}}) == evaluator.trial({{0, 0, 0}}));
  REQUIRE(evaluator.trial({{0, 0, 1e-10}}) == evaluator.trial({{0, 0, 0}}));
  REQUIRE(evaluator.trial({{0, 5, -1e-10}}) == evaluator.trial({{0, 5, 0}}));
  REQUIRE_THROWS_WITH(evaluator.commit({{0, 1, 1}, {1, -0.1, 0}}),
                      says("warehouse 1: demand_mean"));
  REQUIRE_THROWS_WITH(evaluator.commit({{0, 1, 1}, {0, 2, 2}}), says("twice"));
  REQUIRE_THROWS_WITH(evaluator.commit({{0, 0, 50}}), says("demand_variance"));
  REQUIRE_THROWS_WITH(evaluator.trial({{0, 1, std::nan("")}}), says("demand_variance"));
  REQUIRE_THROWS_WITH(evaluator.trial({{0, 1e306, 1}}), says("overflow"));
  REQUIRE_THROWS_WITH(evaluator.upper_bound({{2, 1, 1}}), says("does not exist"));
  REQUIRE(evaluator.cost() == before);
  REQUIRE(evaluator.plan().order_quantity == restock::solve(network).order_quantity);

  evaluator.commit({{0, -1e-13, 1e-13}, {1, 0, 0}});
  REQUIRE(evaluator.cost() == 0);
  REQUIRE(evaluator.plan().converged());
  check_move(evaluator, {{1, 700, 9000}}, evaluator.network().warehouses());
  REQUIRE_THROWS_WITH(restock::Evaluator<>(restock::Network<>({{1, 1, 1, 1, 1, 1, 0, 0, 9, 5}})),
                      says("order_multiple"));
}
