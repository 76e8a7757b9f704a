#include <restock/restock.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace {

using restock::Bound;
using Network = restock::Network<>;
using Plan = restock::Plan<>;

/// The largest difference between two plans, with r measured against μ + σ·(1 + |z|).
double distance(const Network& network, const Plan& a, const Plan& b) {
  double worst = std::max(std::abs(a.service_level - b.service_level),
                          std::abs(a.cost.total() / b.cost.total() - 1));
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const double mean = network.warehouse(i).lead_time_demand_mean();
    const double size =
        mean + network.warehouse(i).lead_time_demand_sd() + std::abs(a.reorder_point[i] - mean);
    worst = std::max({worst, std::abs(a.order_quantity[i] / b.order_quantity[i] - 1),
                      std::abs(a.reorder_point[i] - b.reorder_point[i]) / size});
  }
  return worst;
}

/// Solves with time, money and quantity in other units and the rows reversed, and converts back.
template <typename Solver>
Plan in_other_units(const Network& network, Random& random, const Solver& solver) {
  const double time = random.spread(1e-3, 1e3);
  const double money = random.spread(1e-3, 1e3);
  const double amount = random.spread(1e-3, 1e3);
  Warehouses rows(network.warehouses().rbegin(), network.warehouses().rend());
  for (restock::Warehouse<>& w : rows) {
    w = {w.demand_mean * amount * time,
         w.demand_sd * amount * std::sqrt(time),
         w.lead_time / time,
         w.order_cost * money,
         w.holding_cost * money * time / amount,
         w.penalty_cost * money / amount,
         w.lead_time_sd / time};
  }
  Plan plan = solver(Network(rows, network.shortage()));
  plan.order_quantity = (plan.order_quantity.reverse() / amount).eval();
  plan.reorder_point = (plan.reorder_point.reverse() / amount).eval();
  plan.cost = {plan.cost.total() / (money * time)};
  return plan;
}

void check_both(const Warehouses& warehouses, const restock::Options<>& options, double level,
                Bound bound) {
  const Network network(warehouses);
  for (const Plan& plan :
       {restock::solve(network, options), restock::solve_newton(network, options)}) {
    REQUIRE(plan.converged());
    REQUIRE(plan.proved_optimal);
    REQUIRE(plan.service_level == level);
    REQUIRE(plan.bound == bound);
    REQUIRE_THAT(plan.cost.total(), near(restock::evaluate(network, level).cost.total(), 1e-13));
  }
  REQUIRE(restock::baseline(network, options).converged());
}

}  // namespace

TEST_CASE("both solvers agree on seeded networks of wild scale, in any units", "[solve]") {
  Random random(6);
  int inside = 0;
  for (int trial = 0; trial < 20000; ++trial) {  // Half with lost sales, half with backorders.
    const Network network(random.wild(1 + random.below(12)), either_shortage(trial));
    const restock::Options<> options{trial % 4 == 0 ? 1e-6 : 0.5};
    const auto fast = [&](const Network& n) { return restock::solve(n, options); };
    const auto full = [&](const Network& n) { return restock::solve_newton(n, options); };
    const Plan plan = fast(network);
    const Plan newton = full(network);
    CAPTURE(trial, plan.stockout_probability);
    REQUIRE((plan.converged() && newton.converged() && plan.proved_optimal));
    REQUIRE(plan.bound == newton.bound);
    // solve_newton's variable is the level itself, whose spacing near 1 limits the rest.
    const double newton_limit = 1e-9 + 2e-16 / plan.stockout_probability;
    REQUIRE(distance(network, plan, newton) < newton_limit);
    REQUIRE(std::max(plan.cost.total(), newton.cost.total()) <=
            restock::baseline(network, options).cost.total() * (1 + 1e-12));
    REQUIRE(distance(network, plan, in_other_units(network, random, fast)) < 1e-10);
    REQUIRE(distance(network, plan, in_other_units(network, random, full)) < newton_limit);
    inside += plan.bound == Bound::none ? 1 : 0;
  }
  REQUIRE(inside > 5000);
}

TEST_CASE("the edge cases work", "[solve]") {
  const restock::Warehouse<> usual{1200, 240, 2, 1000, 1, 20};
  const restock::Warehouse<> idle{0, 0, 2, 1000, 1, 20};
  const restock::Warehouse<> steady{1200, 0, 2, 1000, 1, 20};
  const restock::Warehouse<> instant{1200, 240, 0, 1000, 1, 20};
  const double top = restock::Options<>().max_service_level;
  check_both({idle}, {}, top, Bound::none);
  check_both({steady, instant, idle}, {}, top, Bound::none);
  check_both({{1200, 240, 2, 1000, 1, 0}}, {}, 0.5, Bound::lower);
  check_both({{1200, 240, 2, 1000, 1, 0}}, {1e-100, 0.9}, 1e-100, Bound::lower);
  check_both({{1200, 240, 2, 1000, 1, 1e14}}, {}, top, Bound::upper);
  check_both({usual, idle, steady}, {0.99, 0.999}, 0.99, Bound::lower);
  check_both({usual, instant}, {0.5, 0.6}, 0.6, Bound::upper);
  check_both({usual}, {0.7, 0.7}, 0.7, Bound::upper);
  check_both({usual}, {0.999, 0.999}, 0.999, Bound::lower);

  const Plan mixed = restock::solve(Network({usual, idle, steady}));
  REQUIRE(mixed.order_quantity[1] == 0);
  REQUIRE(mixed.reorder_point[2] == 2400);
  REQUIRE_THAT(mixed.cost.total(),
               near(restock::solve(Network({usual})).cost.total() + std::sqrt(2.4e6), 1e-14));
  REQUIRE(restock::solve(Network({idle})).cost.total() == 0);
  REQUIRE_FALSE(Plan().converged());
}

TEST_CASE("the plan's four costs are those of its policies", "[solve]") {
  Random random(7);
  for (int trial = 0; trial < 400; ++trial) {
    Warehouses warehouses = random.typical(1 + random.below(40));
    for (auto& w : warehouses) w.order_cost *= trial % 4 < 2 ? 1 : 1e-12;
    const Network network(warehouses, either_shortage(trial));
    const Plan plan = restock::solve(network);
    restock::Costs<> sum;
    for (Eigen::Index i = 0; i < network.size(); ++i)
      sum += restock::performance(network, i, plan.order_quantity[i], plan.reorder_point[i]).cost;
    REQUIRE_THAT(plan.cost.ordering, near(sum.ordering, 1e-11));
    REQUIRE_THAT(plan.cost.cycle, near(sum.cycle, 1e-11));
    REQUIRE_THAT(plan.cost.safety, near(sum.safety, 1e-11));
    REQUIRE_THAT(plan.cost.penalty, near(sum.penalty, 1e-11));
  }
}

TEST_CASE("evaluate prices given quantities, and checks them", "[solve]") {
  Warehouses warehouses = Random(8).typical(3);
  const Network network(warehouses);
  const Plan base = restock::baseline(network);
  const Plan given = restock::evaluate(network, base.service_level, restock::wilson(network));
  REQUIRE_THAT(given.cost.total(), near(base.cost.total(), 1e-14));
  REQUIRE_FALSE(given.proved_optimal);
  REQUIRE(restock::evaluate(network, base.service_level).cost.total() < given.cost.total());
  REQUIRE_THROWS_WITH(restock::evaluate(network, 0.9, Eigen::Vector2d(1, 1)),
                      says("one order_quantity per"));
  REQUIRE_THROWS_WITH(restock::evaluate(network, 0.9, Eigen::Vector3d(1, 0, 1)),
                      says("warehouse 1"));
  warehouses[2].order_multiple = 10;
  REQUIRE_THROWS_WITH(restock::evaluate(Network(warehouses), 0.9, Eigen::Vector3d(1, 1, 15)),
                      says("limits"));
  REQUIRE_THROWS_WITH(restock::solve_newton(Network(warehouses)), says("order_multiple"));
}

TEST_CASE("solve_newton takes full steps on request, and admits to running out of them",
          "[solve]") {
  const Network network(Random(9).typical(20));
  restock::newton::Options<> solver;
  solver.full_steps = true;
  REQUIRE(distance(network, restock::solve(network), restock::solve_newton(network, {}, solver)) <
          1e-10);
  solver.max_iterations = 1;
  const Plan cut = restock::solve_newton(network, {}, solver);
  REQUIRE(cut.status == restock::Status::iteration_limit);
  REQUIRE_FALSE(cut.proved_optimal);
}

TEST_CASE("a plan's error bounds cover its true errors", "[solve]") {
  Random random(17);
  restock::newton::Options<> loose;
  loose.tolerance = 0.05;
  for (int trial = 0; trial < 2000; ++trial) {
    const Network network(random.typical(3, random.uniform(0.1, 1), random.spread(5, 500)),
                          either_shortage(trial));
    std::vector<restock::Warehouse<long double>> rows;
    for (const auto& w : network.warehouses()) {
      rows.push_back(
          {w.demand_mean, w.demand_sd, w.lead_time, w.order_cost, w.holding_cost, w.penalty_cost});
    }
    const auto exact = restock::solve(restock::Network<long double>(rows, network.shortage()));
    for (const Plan& plan : {restock::solve(network), restock::solve_newton(network, {}, loose)}) {
      CAPTURE(trial);
      REQUIRE(std::abs(plan.service_level - exact.service_level) <= plan.service_level_error);
      REQUIRE(plan.cost.total() <= exact.cost.total() * (1 + 1e-14) + plan.cost_gap);
    }
  }
}

TEST_CASE("the slope of the balance stays above the values that the error bound uses", "[solve]") {
  for (int i = -3000; i <= 3000; ++i) {
    const double z = i / 100.0 / 2;
    const double tail = restock::normal_tail(z);
    const double share = tail * tail / (2 * restock::normal_density(z) * restock::normal_loss(z));
    REQUIRE(1 - restock::normal_tail(-z) * share > 0.44);
    if (z >= 0) REQUIRE((1 - share) * (1 - tail) > 0.1);
  }
}

TEST_CASE("sensitivities agree with finite differences of the optimal cost", "[solve]") {
  using W = restock::Warehouse<>;
  using S = restock::Sensitivity<>;
  const std::vector<std::pair<double W::*, double S::*>> inputs = {
      {&W::demand_mean, &S::demand_mean},   {&W::demand_sd, &S::demand_sd},
      {&W::lead_time, &S::lead_time},       {&W::order_cost, &S::order_cost},
      {&W::holding_cost, &S::holding_cost}, {&W::penalty_cost, &S::penalty_cost},
      {&W::lead_time_sd, &S::lead_time_sd}, {&W::min_order, &S::min_order},
      {&W::max_order, &S::max_order},       {&W::order_multiple, &S::order_multiple}};
  Random random(10);
  for (int trial = 0; trial < 16; ++trial) {
    Warehouses rows = random.typical(3);
    rows[0].lead_time_sd = 0.3;
    if (trial / 2 == 1) rows[0].min_order = 9000;
    if (trial / 2 == 2) rows[0].max_order = 400;
    if (trial / 2 == 3) rows[0].order_multiple = 1500;
    const restock::Options<> options{trial >= 12 ? 0.999 : 0.5};
    const Network network(rows, either_shortage(trial));
    const S slopes = restock::sensitivities(network, restock::solve(network, options))[0];
    for (const auto& input : inputs) {
      const double value = rows[0].*input.first;
      if (value == 0 || std::isinf(value)) continue;
      const auto cost_at = [&](double factor) {
        Warehouses changed = rows;
        changed[0].*input.first = value * factor;
        return restock::solve(Network(changed, network.shortage()), options).cost.total();
      };
      REQUIRE_THAT(slopes.*input.second,
                   near((cost_at(1.0001) - cost_at(0.9999)) / (0.0002 * value), 1e-6));
    }
    REQUIRE_THAT(slopes.demand_variance, near(slopes.demand_sd / (2 * rows[0].demand_sd), 1e-14));
  }
  const Network corners({{0, 0, 1, 1, 1, 1}, {5, 0, 4, 1, 1, 1}, {5, 1, 4, 1, 1, 9}});
  const auto slopes = restock::sensitivities(corners, restock::solve(corners));
  REQUIRE(slopes[0].demand_mean == HUGE_VAL);
  REQUIRE(slopes[1].demand_variance == HUGE_VAL);
  const Network nudged({{0, 0, 1, 1, 1, 1}, {5, 1e-7, 4, 1, 1, 1}, {5, 1, 4, 1, 1, 9}});
  REQUIRE_THAT(
      slopes[1].demand_sd,
      near((restock::solve(nudged).cost.total() - restock::solve(corners).cost.total()) / 1e-7,
           1e-5));
}

TEST_CASE("warehouses are solved and checked as their network is", "[solve]") {
  Random random(51);
  restock::Plan<> plan;
  for (int trial = 0; trial < 400; ++trial) {
    const int size = trial % 10 == 0 ? 250 + random.below(600) : 1 + random.below(40);
    Warehouses rows = trial % 3 == 0 ? random.wild(size) : random.typical(size);
    const auto any = [&]() -> restock::Warehouse<>& {
      return rows[static_cast<std::size_t>(random.below(size))];
    };
    if (trial % 4 == 0) any() = {0, 0, 2, 5, 1, 9};
    if (trial % 5 == 0) any().review_period = random.below(3);
    if (trial % 7 == 0) any().max_order = 900;
    const restock::Options<> options{trial % 6 == 0 ? 0.999 : 0.5, 0.99999};
    const restock::Plan<> expected =
        restock::solve(restock::Network<>(rows, either_shortage(trial)), options);
    restock::solve(rows, either_shortage(trial), options, plan);
    CAPTURE(trial);
    REQUIRE((plan.proved_optimal && plan.bound == expected.bound && plan.limit == expected.limit));
    REQUIRE_THAT(plan.cost.ordering, near(expected.cost.ordering, 1e-10));
    REQUIRE_THAT(plan.cost.total(), near(expected.cost.total(), 1e-12));
    REQUIRE(plan.order_quantity.isApprox(expected.order_quantity, 1e-10));
    REQUIRE(plan.reorder_point.isApprox(expected.reorder_point, 1e-10));

    using Row = restock::Warehouse<>;
    const std::array fields{&Row::demand_mean,    &Row::demand_sd,    &Row::lead_time,
                            &Row::order_cost,     &Row::holding_cost, &Row::penalty_cost,
                            &Row::lead_time_sd,   &Row::min_order,    &Row::max_order,
                            &Row::order_multiple, &Row::max_stock};
    any().*fields[static_cast<std::size_t>(trial % 11)] =
        std::array{-1.0, std::nan(""), 0.0, 1e300, 1e-300, HUGE_VAL}[static_cast<std::size_t>(
            random.below(6))];
    const auto message = [](const auto& call) {
      try {
        call();
      } catch (const std::invalid_argument& error) {
        return std::string(error.what());
      }
      return std::string();
    };
    const std::string refusal = message([&] { restock::solve(restock::Network<>(rows), options); });
    REQUIRE(message([&] { restock::solve(rows, {}, options, plan); }) == refusal);
    REQUIRE(plan.converged() == refusal.empty());
  }
}
