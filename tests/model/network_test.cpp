#include <restock/demand/empirical.hpp>
#include <restock/restock.hpp>

#include "support/catch.hpp"
#include "support/oracle.hpp"
#include "support/random.hpp"

namespace {

using Warehouse = restock::Warehouse<>;
const Warehouse kGood{1200, 240, 2, 1000, 1, 20, 0.1};

restock::Network<> with(double Warehouse::*field, double value, Warehouse second = kGood) {
  second.*field = value;
  return restock::Network<>({kGood, second});
}

}  // namespace

TEST_CASE("a bad value is refused, with its warehouse and field", "[model]") {
  const std::vector<std::pair<double Warehouse::*, std::string>> fields = {
      {&Warehouse::demand_mean, "demand_mean"},      {&Warehouse::demand_sd, "demand_sd"},
      {&Warehouse::lead_time, "lead_time"},          {&Warehouse::order_cost, "order_cost"},
      {&Warehouse::holding_cost, "holding_cost"},    {&Warehouse::penalty_cost, "penalty_cost"},
      {&Warehouse::lead_time_sd, "lead_time_sd"},    {&Warehouse::min_order, "min_order"},
      {&Warehouse::order_multiple, "order_multiple"}};
  for (const auto& [field, name] : fields) {
    REQUIRE_THROWS_WITH(with(field, -1),
                        says("warehouse 1: " + name + " is -1, but must not be negative"));
    for (const double value : {std::nan(""), HUGE_VAL, 1e306}) {
      REQUIRE_THROWS_WITH(with(field, value), says("warehouse 1: " + name + " is"));
    }
  }
  REQUIRE_THROWS_WITH(with(&Warehouse::order_cost, 0),
                      says("order_cost is 0, but must be positive"));
  REQUIRE_THROWS_WITH(with(&Warehouse::holding_cost, 0),
                      says("holding_cost is 0, but must be positive"));
  REQUIRE_THROWS_WITH(with(&Warehouse::holding_cost, 1e-305), says("underflow"));
  REQUIRE_THROWS_WITH(with(&Warehouse::demand_mean, 0), says("demand_sd is 240, but must be 0"));
  REQUIRE_THROWS_WITH(with(&Warehouse::max_order, std::nan("")), says("max_order"));
  REQUIRE_THROWS_WITH(restock::Network<>(Warehouses{}), says("at least one"));
  REQUIRE_THROWS_WITH(restock::Network<>({kGood, kGood}, {}, {restock::empirical({1})}),
                      says("one distribution per"));
}

TEST_CASE("order limits must leave a quantity", "[model]") {
  Warehouse limited = kGood;
  limited.min_order = 250;
  limited.max_order = 290;
  REQUIRE_THROWS_WITH(with(&Warehouse::order_multiple, 100, limited), says("no multiple"));
  REQUIRE_THROWS_WITH(with(&Warehouse::min_order, 300, limited), says("exceeds max_order"));
  REQUIRE(restock::wilson(with(&Warehouse::order_multiple, 40, limited))[1] == 280);
  limited.min_order = limited.max_order = 0.3;
  REQUIRE(restock::wilson(with(&Warehouse::order_multiple, 0.1, limited))[1] == 0.3);
}

TEST_CASE("bad bounds on the level are refused", "[model]") {
  const restock::Network<> network({kGood});
  for (const restock::Options<>& options :
       {restock::Options<>{0.9, 0.8}, {0, 0.9}, {0.5, 1}, {std::nan(""), 0.9}}) {
    REQUIRE_THROWS_WITH(restock::solve(network, options), says("_service_level is"));
    REQUIRE_THROWS_WITH(restock::solve_newton(network, options), says("_service_level is"));
    REQUIRE_THROWS_WITH(restock::baseline(network, options), says("_service_level is"));
    REQUIRE_THROWS_WITH(restock::Evaluator<>(network, options), says("_service_level is"));
  }
  REQUIRE_THROWS_WITH(restock::evaluate(network, 1), says("between 0 and 1"));
  REQUIRE_THROWS_WITH(
      restock::solve(restock::Network<>({kGood}, restock::Shortage::backorders), {0.4, 0.9}),
      says("backorders"));
}

TEST_CASE("performance agrees with quadrature", "[model]") {
  const double sigma = std::sqrt(2 * 240 * 240 + 120 * 120);
  const boost::math::normal demand(2400, sigma);
  for (const double r : {500.0, 2000.0, 2400.0, 3100.0, 5000.0}) {
    const double shortage =
        oracle::integral([&](double y) { return y * pdf(demand, r + y); }, 0, 5);
    const double leftover =
        oracle::integral([&](double y) { return y * pdf(demand, r - y); }, 0, 5);
    const auto lost = restock::performance(restock::Network<>({kGood}), 0, 2500, r);
    REQUIRE_THAT(lost.expected_shortage, near(shortage, 1e-11));
    REQUIRE_THAT(lost.safety_stock, near(leftover, 1e-11));
    REQUIRE_THAT(lost.service_level, within(cdf(demand, r), 1e-15));
    REQUIRE_THAT(lost.fill_rate, near(2500 / (2500 + shortage), 1e-12));
    REQUIRE_THAT(lost.cost.ordering, near(480, 1e-15));
    REQUIRE_THAT(lost.cost.cycle, near(1250, 1e-15));
    REQUIRE_THAT(lost.cost.safety, near(leftover, 1e-11));
    REQUIRE_THAT(lost.cost.penalty, near(20 * 0.48 * shortage, 1e-11));
    const auto late = restock::performance(
        restock::Network<>({kGood}, restock::Shortage::backorders), 0, 2500, r);
    REQUIRE_THAT(late.safety_stock, within(r - 2400, 1e-10));
    REQUIRE_THAT(late.fill_rate, near(1 - shortage / 2500, 1e-11));
  }
}

TEST_CASE("performance takes certain demand and refuses bad policies", "[model]") {
  const restock::Network<> certain({{10, 0, 3, 1, 1, 1}});
  REQUIRE(restock::performance(certain, 0, 5, 26).expected_shortage == 4);
  REQUIRE(restock::performance(certain, 0, 5, 26).service_level == 0);
  REQUIRE(restock::performance(certain, 0, 5, 30).service_level == 1);
  REQUIRE(restock::performance(certain, 0, 5, 33).safety_stock == 3);
  REQUIRE_THROWS_WITH(restock::performance(certain, 0, 0, 30), says("order_quantity"));
  REQUIRE_THROWS_WITH(restock::performance(certain, 0, 5, HUGE_VAL), says("reorder_point"));
  REQUIRE_THROWS_WITH(restock::performance(certain, 1, 5, 30), says("does not exist"));
}
