#include <restock/model/fit.hpp>
#include <restock/restock.hpp>
#include <restock/solve/fill_rate.hpp>
#include <restock/solve/separate.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace {

/// Each way to plan for `rows`.
std::vector<restock::Plan<>> every_plan(Warehouses rows, restock::Family family,
                                        restock::Shortage shortage, double overflow) {
  const auto network = [&] {
    std::vector<restock::Distribution<>> demand;
    demand.reserve(rows.size());
    for (const restock::Warehouse<>& w : rows) demand.push_back(restock::fit(family, w));
    return restock::Network<>(rows, shortage, demand);
  };
  const restock::Options<> options{0.5, 1 - 1e-9, overflow};
  std::vector plans{
      restock::solve(network(), options), restock::solve_separately(network(), options),
      restock::evaluate(network(), 0.9, options), restock::baseline(network(), options)};
  for (restock::Warehouse<>& w : rows) w.penalty_cost = 0;
  plans.push_back(restock::solve_fill_rate(network(), 0.97, options));
  return plans;
}

}  // namespace

TEST_CASE("a limit that does not bind changes no plan, at any magnitude", "[storage]") {
  using restock::Family;
  using Row = restock::Warehouse<>;
  Random random(44);
  for (int trial = 0; trial < 36; ++trial) {
    const Family family = std::array{Family::normal, Family::gamma, Family::negative_binomial}.at(
        static_cast<std::size_t>(trial % 3));
    const auto shortage = either_shortage(trial / 3);
    const int review = trial / 6 % 3;  // None, with an order cost, and with free orders.
    const double overflow = trial < 18 ? 0 : 0.1;
    Warehouses rows(review > 0 && trial % 4 > 0 ? 1 : 2);
    for (Row& w : rows) {
      const double mean = random.spread(2, 20);
      w = {mean,
           mean * random.uniform(1, 2),
           random.uniform(1, 5),
           review == 2 ? 0 : random.spread(20, 500),
           1,
           random.spread(10, 100)};
      if (review > 0) w.review_period = 1;
    }
    const auto free = every_plan(rows, family, shortage, overflow);
    const auto changes_nothing = [&](double Row::*limit, double value) {
      Warehouses limited = rows;
      for (Row& w : limited) w.*limit = value;
      if (limit == &Row::min_order && overflow > 0) limited[0].max_stock = 1e12;
      const auto plans = every_plan(limited, family, shortage, overflow);
      for (std::size_t i = 0; i < plans.size(); ++i) {
        CAPTURE(trial, value, i, limit == &Row::max_stock);
        REQUIRE_THAT(plans[i].cost.total(), near(free[i].cost.total(), 1e-9));
        REQUIRE_THAT(plans[i].order_quantity[0], near(free[i].order_quantity[0], 1e-6));
        REQUIRE(plans[i].proved_optimal == free[i].proved_optimal);
        REQUIRE(std::all_of(plans[i].limit.begin(), plans[i].limit.end(),
                            [&](restock::Limit held) { return held == restock::Limit::none; }));
      }
    };
    for (const double high : {1e5, 999999999999., 1e30, std::numeric_limits<double>::max()}) {
      changes_nothing(&Row::max_stock, high);
      changes_nothing(&Row::max_order, high);
    }
    for (const double low : {1e-3, 1e-300}) changes_nothing(&Row::min_order, low);
  }
}

TEST_CASE("a store that is huge but nearly full hides no least order", "[storage]") {
  restock::Warehouse<> w{1e6, 0, 1e6, 50, 1, 20};
  w.max_stock = 1e12 + 1000;  // Wilson's quantity is 10,000.
  REQUIRE_THAT(restock::solve(restock::Network<>({w})).order_quantity[0], near(1000, 1e-9));
}

TEST_CASE("a fill rate with steady demand gives the store's room to the order", "[storage]") {
  // With demand all but certain, 80% allows Q/4 short per cycle. So r = 1000 − Q/4, no stock is
  // left at a delivery, and r + Q = 1100 gives Q = 400/3 at a cost of 50000/Q + Q/2.
  for (const double sd : {0.0, 0.01, 0.5}) {
    restock::Warehouse<> w{100, sd, 10, 500, 1, 0};
    w.max_stock = 1100;
    const restock::Plan<> plan = restock::solve_fill_rate(restock::Network<>({w}), 0.8);
    REQUIRE_THAT(plan.order_quantity[0], near(400. / 3, 1e-9));
    REQUIRE_THAT(plan.cost.total(), near(375 + 200. / 3, 1e-9));
    REQUIRE(plan.reorder_point[0] + plan.order_quantity[0] <= w.max_stock);
  }
}
