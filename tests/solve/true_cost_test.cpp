// Under review, the solvers against brute force over what `performance` reports.
#include <restock/model/fit.hpp>
#include <restock/restock.hpp>
#include <restock/simulation/simulate.hpp>
#include <restock/solve/fill_rate.hpp>
#include <restock/solve/separate.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace true_cost {

using restock::Family;
using restock::Shortage;
using Network = restock::Network<>;
using Figures = restock::Performance<>;
using Row = restock::Warehouse<>;

Network network_of(Family family, Warehouses rows, double period, Shortage shortage,
                   restock::Units units = restock::Units::any) {
  std::vector<restock::Distribution<>> demand;
  for (Row& w : rows) {
    w.review_period = period;
    demand.push_back(restock::fit(family, w, units));
  }
  return Network(rows, shortage, demand);
}

/// A small item, so that every whole policy can be tried. A third have a limit or packs.
Row draw(Random& random, bool penalty) {
  const double mean = random.spread(0.05, 4);
  Row w{mean, std::sqrt(mean * random.spread(1.1, 9)), 1.0 * random.below(9), random.spread(1, 60),
        1,    penalty ? random.spread(5, 300) : 0};
  if (random.below(5) == 0) w.order_multiple = 1 + random.below(8);
  if (random.below(8) == 0) w.min_order = random.uniform(1, 20);
  if (random.below(8) == 0) w.max_order = w.min_order + 9;
  return w;
}

Family family_of(int trial) {
  return std::array{Family::gamma, Family::poisson, Family::negative_binomial}.at(
      static_cast<std::size_t>(trial % 3));
}

/// The least cost on a grid of policies that fit and are `enough`. With `least_only`, each quantity
/// takes the least reorder point that is enough.
template <typename Enough>
double brute_force(const Network& network, Eigen::Index i, double around, const Enough& enough,
                   bool least_only) {
  const Row& w = network.warehouse(i);
  const bool whole = network.distribution(i).discrete();
  double best = HUGE_VAL;
  for (int k = 1; k <= 50; ++k) {
    const double q = k * (w.order_multiple > 0 ? w.order_multiple : around / 20);
    if (q < w.min_order || q > w.max_order) continue;
    const auto at = [&](double r) {
      return restock::performance(network, i, q, whole ? std::ceil(r) : r);
    };
    double low = network.shortage() == Shortage::lost_sales ? 0 : -q;
    double high = enough(at(low)) ? low : 256;
    while (high - low > (whole ? 0.4 : 1e-5)) {
      const double middle = (low + high) / 2;
      (enough(at(middle)) ? high : low) = middle;
    }
    const double step = whole ? 1 : w.demand_sd / 8;
    double own = HUGE_VAL;
    for (double r = whole ? std::ceil(high) : high; r + q <= w.max_stock; r += step) {
      const double cost = at(r).cost.total();
      own = std::min(own, cost);
      if (least_only || cost > own + 1) break;
    }
    best = std::min(best, own);
  }
  return best;
}

/// Returns the plan's own figures.
Figures require_sound(const Network& network, const restock::Plan<>& plan) {
  const Row& w = network.warehouse(0);
  const double q = plan.order_quantity[0];
  const double r = plan.reorder_point[0];
  REQUIRE((plan.converged() && !plan.proved_optimal && !plan.planning_cost));
  REQUIRE((q >= w.min_order && q <= w.max_order && r + q <= w.max_stock * (1 + 1e-12)));
  if (w.order_multiple > 0) REQUIRE(std::fmod(q, w.order_multiple) == 0);
  if (network.distribution(0).discrete()) REQUIRE(r == std::floor(r));
  if (network.shortage() == Shortage::lost_sales) REQUIRE(r >= 0);
  const Figures got = restock::performance(network, 0, q, r);
  REQUIRE_THAT(plan.cost.total(), near(got.cost.total(), 1e-13));
  REQUIRE_THAT(plan.service_level, within(got.service_level, 1e-6));
  return got;
}

/// The search follows only a few dips, and a run's figures have noise.
double allowance(const Network& network) {
  if (network.shortage() == Shortage::backorders) return 1e-5;
  const Row& w = network.warehouse(0);
  const double lump =
      network.distribution(0).discrete() ? 1 : w.demand_sd * w.demand_sd / w.demand_mean;
  const double period = *w.review_period;
  return w.demand_mean * period * period >= 0.64 * lump * (w.lead_time + period) && period > 0
             ? 0.01
             : 0.002;
}

TEST_CASE("a fill rate under review is met, and no policy on a grid meets it cheaper",
          "[true cost]") {
  Random random(33);
  for (int trial = 0; trial < 96; ++trial) {
    Row w = draw(random, false);
    const Family family = trial % 8 < 2 ? Family::normal : family_of(trial);
    const double period = random.below(3);
    const double target = 1 - random.spread(0.005, 0.2);
    const auto free =
        restock::solve_fill_rate(network_of(family, {w}, period, either_shortage(trial)), target);
    if (trial % 5 == 0) w.max_stock = free.reorder_point[0] + 0.8 * free.order_quantity[0];
    const Network network = network_of(family, {w}, period, either_shortage(trial));
    const double best = brute_force(
        network, 0, free.order_quantity[0], [&](const Figures& f) { return f.fill_rate >= target; },
        true);
    CAPTURE(trial, target, family, period, w.demand_mean, w.demand_sd, w.lead_time, w.order_cost,
            w.max_stock, w.order_multiple);
    try {
      const auto plan = restock::solve_fill_rate(network, target);
      CAPTURE(plan.order_quantity[0], plan.reorder_point[0]);
      REQUIRE(require_sound(network, plan).fill_rate >= target - 1e-14);
      CHECK(plan.cost.total() / best <= 1 + allowance(network));
      if (trial % 5 == 0) REQUIRE(plan.limit[0] == restock::Limit::max_stock);
    } catch (const restock::InvalidField& error) {
      REQUIRE_THAT(error.what(), says("max_stock"));
      CHECK(best == HUGE_VAL);
    }
  }
}

TEST_CASE("solve and evaluate minimise the cost that performance reports", "[true cost]") {
  Random random(34);
  for (int trial = 0; trial < 60; ++trial) {
    Row w = draw(random, true);
    const double period = random.below(3);
    const double level = random.uniform(0.7, 0.99);
    const auto free =
        restock::evaluate(network_of(family_of(trial), {w}, period, either_shortage(trial)), level);
    const double around = free.order_quantity[0];
    if (trial % 5 == 0) w.max_stock = free.reorder_point[0] + around + 1;
    const Network network = network_of(family_of(trial), {w}, period, either_shortage(trial));
    CAPTURE(trial, level, period, w.demand_mean, w.demand_sd, w.lead_time, w.order_cost,
            w.penalty_cost, w.max_stock, w.order_multiple);
    const auto reaches = [](double least) {
      return [least](const Figures& f) { return f.service_level >= least; };
    };
    const auto fixed = restock::evaluate(network, level);
    REQUIRE(fixed.cost.total() ==
            free.cost.total());  // A limit that does not bind changes nothing.
    REQUIRE(require_sound(network, fixed).service_level >= level - 1e-9);
    CHECK(fixed.cost.total() / brute_force(network, 0, around, reaches(level), true) <=
          1 + allowance(network));
    const auto plan = restock::solve(network);
    CAPTURE(fixed.order_quantity[0], fixed.reorder_point[0], plan.order_quantity[0],
            plan.reorder_point[0]);
    REQUIRE(require_sound(network, plan).service_level >= 0.5 - 1e-9);
    CHECK(plan.cost.total() / brute_force(network, 0, around, reaches(0.5), false) <=
          1 + allowance(network));
    const auto given = restock::evaluate(network, level, fixed.order_quantity);
    REQUIRE_THAT(given.cost.total(), near(fixed.cost.total(), std::max(allowance(network), 1e-5)));
  }
}

TEST_CASE("no shared level is cheaper than that of solve, and separate ones are", "[true cost]") {
  Random random(35);
  for (int trial = 0; trial < 12; ++trial) {
    Warehouses rows{draw(random, true), draw(random, true), draw(random, true)};
    if (trial % 4 == 0) rows[0].max_stock = 4 * rows[0].demand_mean * (rows[0].lead_time + 1) + 35;
    Network network = network_of(family_of(trial), rows, trial % 2, either_shortage(trial / 2));
    if (trial % 4 == 1) {  // With a textbook warehouse, a reviewed normal one and an idle one.
      rows = network.warehouses();
      rows.insert(rows.end(), {{3, 1, 2, 20, 1, 40}, {3, 1, 2, 20, 1, 40}, {0, 0, 1, 1, 1, 1}});
      rows[4].review_period = 1;
      network = Network(
          rows, network.shortage(),
          {network.distribution(0), network.distribution(1), network.distribution(2), {}, {}, {}});
    }
    const auto plan = restock::solve(network);
    CAPTURE(trial, plan.service_level, plan.iterations);
    REQUIRE((plan.converged() && plan.planning_cost == (trial % 4 == 1)));
    double best = HUGE_VAL;
    for (double log_odds = 0; log_odds < 6; log_odds += 0.05) try {
        best =
            std::min(best, restock::evaluate(network, 1 / (1 + std::exp(-log_odds))).cost.total());
      } catch (const restock::InvalidField&) {
        break;
      }
    CHECK(plan.cost.total() / best <= 1 + allowance(network));
    CHECK(restock::solve_separately(network).cost.total() / plan.cost.total() <=
          1 + allowance(network));
    double sum = 0;
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      sum += restock::performance(network, plan, i).cost.total();
      if (i < 3)
        REQUIRE(restock::performance(network, plan, i).service_level >= plan.service_level - 1e-6);
    }
    REQUIRE_THAT(sum, near(plan.cost.total(), 1e-12));
  }
}

TEST_CASE("the search finds a second dip in the quantity", "[true cost]") {
  const Network network =
      network_of(Family::negative_binomial, {{0.66576, 3.16013, 8.37941, 3.77952, 0.0333259, 0}},
                 0.30084, Shortage::backorders);
  const auto plan = restock::solve_fill_rate(network, 0.9672246);
  REQUIRE((plan.order_quantity[0] == 28 && plan.reorder_point[0] == 33));
}

TEST_CASE("the reorder point is found past a run's noise, and beside a large pack", "[true cost]") {
  const Network steady =
      network_of(Family::gamma, {{1.05, 1.22, 0, 0.291, 0.01, 9.9}}, 1, Shortage::lost_sales);
  REQUIRE(restock::solve(steady).cost.total() <
          1.01 * restock::performance(steady, 0, 10, 5.74).cost.total());
  const Network packed =
      network_of(Family::lognormal, {{0.111, 0.0174, 3, 0.00366, 0.01, 7.71, 0, 0, HUGE_VAL, 1}}, 1,
                 Shortage::backorders);
  REQUIRE(restock::solve(packed).cost.total() <=
          restock::performance(packed, 0, 1, 0.5).cost.total());
}

TEST_CASE("a larger quantity can fit where the least does not", "[true cost]") {
  Row w{0.974, 0.194, 0, 0.052, 0.01, 0, 0, 1};
  const auto free = restock::solve(network_of(Family::gamma, {w}, 7, Shortage::lost_sales), {0.1});
  w.max_stock = 2.56;
  const auto least_room = [&] {
    try {
      restock::solve(network_of(Family::gamma, {w}, 7, Shortage::lost_sales), {0.1});
    } catch (const restock::InvalidField& error) {
      return std::stod(error.rule().substr(error.rule().rfind(' ')));
    }
    return 0.0;
  };
  w.max_stock = least_room();
  REQUIRE((w.max_stock > 2.56 &&
           w.max_stock <= 1.001 * (free.order_quantity[0] + free.reorder_point[0])));
  REQUIRE(least_room() == 0);
}

TEST_CASE("free orders give an order-up-to policy", "[true cost]") {
  for (const double order_cost : {0.0, 1e-9}) {
    for (const Shortage shortage : {Shortage::lost_sales, Shortage::backorders}) {
      const Row w{4, 3, 5, order_cost, 1, 200};
      const auto counted = network_of(Family::negative_binomial, {w}, 7, shortage);
      REQUIRE(restock::solve(counted).order_quantity[0] == 1);
      Row packed = w;
      packed.order_multiple = 6;
      packed.penalty_cost = 0;
      REQUIRE(restock::solve_fill_rate(network_of(Family::gamma, {packed}, 7, shortage), 0.95)
                  .order_quantity[0] == 6);
      const Network network =
          network_of(order_cost > 0 ? Family::gamma : Family::normal, {w, w}, 7, shortage);
      for (const auto& plan : {restock::solve(network), restock::evaluate(network, 0.9)}) {
        REQUIRE((plan.converged() && !plan.planning_cost));
        REQUIRE(restock::performance(network, plan, 1).order_up_to);
        REQUIRE((plan.order_quantity[1] > 0.1 && plan.order_quantity[1] < 1));
      }
      REQUIRE(restock::baseline(network).cost.total() > restock::solve(network).cost.total());
    }
  }
  // With no lead time, Poisson demand and one review a period, it is the newsvendor's problem.
  const Network daily = network_of(Family::poisson, {{4, 2, 0, 0, 1, 0}}, 1, Shortage::backorders);
  REQUIRE(restock::solve_fill_rate(daily, 0.95).reorder_point[0] + 1 == 6);  // n(6) = 0.195 ≤ 0.2
  const Network normal =
      network_of(Family::normal, {{4, 3, 5, 0, 1, 200}}, 7, Shortage::backorders);
  REQUIRE_THROWS_WITH(restock::Evaluator<>(normal), says("order_cost"));
  REQUIRE_THROWS_WITH(restock::solve_newton(normal), says("order_cost"));
  REQUIRE_THROWS_WITH(Network({{4, 3, 5, 0, 1, 200}}), says("unless there is a review_period"));
  const Network dear = network_of(Family::gamma, {{4, 3, 5, 50, 1, 200}}, 7, Shortage::backorders);
  REQUIRE_FALSE(restock::performance(dear, restock::solve(dear), 0).order_up_to);
}

TEST_CASE("with lost sales no reorder point under review is negative", "[true cost]") {
  for (const Family family : {Family::normal, Family::gamma, Family::negative_binomial}) {
    const Network network =
        network_of(family, {{1, 4, 1, 50, 1, 0.1}, {9, 4, 9, 50, 1, 0.1}}, 1, Shortage::lost_sales);
    std::vector plans{restock::evaluate(network, 0.01), restock::solve(network, {0.001}),
                      restock::solve(network, {0.001, 0.002}),
                      restock::solve_separately(network, {0.001}),
                      restock::baseline(network, {0.001})};
    if (family == Family::normal) {
      plans.push_back(restock::solve_newton(network, {0.001}));
      restock::solve(network.warehouses(), Shortage::lost_sales, {0.001}, plans.emplace_back());
    }
    for (const auto& plan : plans)
      REQUIRE((plan.converged() && plan.reorder_point.minCoeff() >= 0));
  }
}

TEST_CASE("a plan of normal demand under review says that it has the planning cost",
          "[true cost]") {
  Row w{10, 5, 20, 2, 1, 100};
  for (const double limit : {HUGE_VAL, 8.0}) {
    w.max_order = limit;
    const Network network = network_of(Family::normal, {w, w}, 1, Shortage::lost_sales);
    std::vector plans{restock::solve(network), restock::solve_newton(network),
                      restock::evaluate(network, 0.9), restock::solve_separately(network),
                      restock::baseline(network)};
    restock::solve(network.warehouses(), Shortage::lost_sales, {}, plans.emplace_back());
    for (const auto& plan : plans) {
      const Figures row = restock::performance(network, plan, 0);
      REQUIRE(plan.planning_cost);
      REQUIRE_THAT(2 * row.cost.total(), near(plan.cost.total(), 1e-12));
      REQUIRE(row.true_cost ==
              restock::performance(network, 0, plan.order_quantity[0], plan.reorder_point[0])
                  .cost.total());
      REQUIRE(row.true_cost < 0.98 * row.cost.total());
    }
    restock::solve(Network({{10, 5, 20, 2, 1, 100}}), {}, plans[0]);
    REQUIRE_FALSE(plans[0].planning_cost);
  }
}

TEST_CASE("whole units give whole policies that still meet the target and fit", "[true cost]") {
  for (const Family family : {Family::gamma, Family::normal}) {
    Row w{30, 25, 4, 90, 1, 0};
    w.max_stock = 260.5;
    const Network network = network_of(family, {w}, 1, Shortage::lost_sales, restock::Units::whole);
    const auto plan = restock::solve_fill_rate(network, 0.97);
    const double q = plan.order_quantity[0];
    const double r = plan.reorder_point[0];
    REQUIRE((q == std::floor(q) && r == std::floor(r) && q + r <= 260));
    REQUIRE(restock::performance(network, plan, 0).fill_rate >= 0.97);
    REQUIRE(restock::performance(network, 0, q, r - 1).fill_rate < 0.97);
  }
  REQUIRE_THROWS_WITH(restock::fit(Family::gamma, Row{30, 25, 4, 90, 1, 0}, restock::Units::whole),
                      says("review_period"));
}

TEST_CASE("very steady demand gets the fill rate that it is promised", "[true cost][long]") {
  const Network network =
      network_of(Family::gamma, {{100, 2.5, 0.23, 20, 0.17, 0}}, 1, Shortage::lost_sales);
  for (const double target : {0.85, 0.95}) {
    const auto plan = restock::solve_fill_rate(network, target);
    const auto seen =
        restock::simulate(network, 0, plan.order_quantity[0], plan.reorder_point[0], {1, 2000});
    REQUIRE_THAT(seen.fill_rate.mean, within(target, 0.004));
    REQUIRE_THAT(seen.total_cost.mean, near(plan.cost.total(), 0.01));
  }
}

}  // namespace true_cost
