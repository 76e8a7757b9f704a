#include <restock/location/locate.hpp>

#include "support/catch.hpp"
#include "support/small_designs.hpp"

TEST_CASE("designs under limits equal enumeration", "[location][long]") {
  Random random(31);
  int impossible = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const auto problem = small_designs::with_limits(
        small_designs::draw(2 + random.below(3), 3 + random.below(4), random,
                            either_shortage(trial), trial % 3 > 0),
        random);
    restock::LocateOptions<> options;
    options.gap = 1e-7;
    options.levels.overflow_probability = trial % 5 == 0 ? 0.1 : 0;
    const double best = small_designs::enumerate(problem, options.levels).joint;
    const restock::Design<> design = restock::locate(problem, options);
    CAPTURE(trial, best);
    REQUIRE(design.lower_bound <= best * (1 + 1e-14));
    if (best == HUGE_VAL) {
      ++impossible;
      REQUIRE(design.verdict == restock::Verdict::none_exists);
      REQUIRE(
          (design.site_of.empty() && !design.plan.converged() && design.total_cost() == HUGE_VAL));
      continue;
    }
    REQUIRE_THAT(design.total_cost(), near(best, 1e-7));
    REQUIRE_THAT(small_designs::price(problem, design.site_of, options.levels).total,
                 near(design.total_cost(), 1e-10));
    options.max_iterations = 0;
    const restock::Design<> hurried = restock::locate(problem, options);
    REQUIRE((hurried.verdict != restock::Verdict::none_exists &&
             hurried.lower_bound <= best * (1 + 1e-14)));
  }
  REQUIRE((impossible > 40 && impossible < 200));
}

TEST_CASE("a site's best set under a capacity equals enumeration", "[location]") {
  using namespace restock::detail;
  Random random(32);
  for (int trial = 0; trial < 1000; ++trial) {
    const Envelope cost(small_designs::draw(1, 1, random).sites()[0],
                        LevelPoint::at(1.5, either_shortage(trial)), {300, 1e4});
    const double capacity = std::round(random.spread(10, 150));
    std::vector<Offer> offers;
    for (std::size_t k = 0; k < 9; ++k) {
      const double mean = random.below(40);
      const Demand demand{mean, std::pow(mean * random.uniform(0, 1), 2)};
      offers.push_back({(cost(demand) + 1) * random.uniform(0.3, 3), demand, k});
    }
    double least = HUGE_VAL;
    for (unsigned mask = 0; mask < 512; ++mask) {
      Offer sum{0, {}, 0};
      for (unsigned k = 0; k < 9; ++k)
        sum = (mask >> k & 1U) != 0
                  ? Offer{sum.gain + offers[k].gain, sum.demand + offers[k].demand, 0}
                  : sum;
      if (sum.demand.mean <= capacity) least = std::min(least, cost(sum.demand) - sum.gain);
    }
    const double bound = CappedSet(cost, offers, {}, capacity, HUGE_VAL, 1e-9).bound();
    CAPTURE(trial);
    REQUIRE(bound <= least + 1e-9);
    REQUIRE(bound >= least - 0.05 * cost({capacity, capacity * 40}));
  }
}

TEST_CASE("an assignment prices moves as a fresh solve does", "[location]") {
  Random random(33);
  int feasible = 0;
  for (int trial = 0; trial < 150; ++trial) {
    auto problem = small_designs::draw(4, 8, random, either_shortage(trial));
    if (trial % 3 > 0) problem = small_designs::with_limits(problem, random);
    const restock::Options<> levels{0.5, 0.9999, trial % 4 == 0 ? 0.05 : 0};
    small_designs::Sites sites(8);
    for (std::size_t k = 0; k < 8; ++k)
      problem.transport().col(static_cast<Eigen::Index>(k)).minCoeff(&sites[k]);
    restock::Assignment<> now(problem, sites, levels);
    for (int step = 0; step < 60; ++step) {
      std::vector<restock::Transfer> move;
      sites = now.site_of();
      bool allowed = true;
      for (int k = random.below(8); k < 8; k += 1 + random.below(12)) {
        move.push_back({k, sites[static_cast<std::size_t>(k)] = random.below(4)});
        allowed = allowed && std::isfinite(problem.transport()(move.back().site, k));
      }
      const double expected = small_designs::price(problem, sites, levels).total;
      CAPTURE(trial, step);
      REQUIRE_THAT(now.trial(move), near(expected, 1e-11));
      if (!allowed) REQUIRE_THROWS_WITH(now.commit(move), says("may not serve"));
      if (!allowed) continue;
      now.commit(move);
      REQUIRE(now.feasible() == std::isfinite(expected));
      REQUIRE_THAT(now.design().total_cost(), near(expected, 1e-11));
      REQUIRE(now.trial(move) == now.total_cost());
      feasible += now.feasible() ? 1 : 0;
    }
    REQUIRE_THROWS_WITH(now.trial({{1, 0}, {1, 1}}), says("named twice"));
    REQUIRE_THROWS_WITH(now.trial({{8, 0}}), says("does not exist"));
  }
  REQUIRE(feasible > 2000);
}

TEST_CASE("the evaluator under limits equals solve", "[location]") {
  Random random(34);
  int misfits = 0;
  for (int trial = 0; trial < 120; ++trial) {
    Warehouses rows = random.typical(trial % 10 == 0 ? 150 : 1 + random.below(12),
                                     random.uniform(0, 0.6), random.spread(2, 100));
    for (auto& w : rows) {
      if (trial % 4 > 0 && random.below(2) == 0) w.min_order = random.uniform(500, 3000);
      if (trial % 4 > 0 && random.below(2) == 0)
        w.max_order = w.min_order + random.uniform(1, 3000);
      if (trial % 4 > 1 && random.below(2) == 0)
        w.max_stock = w.lead_time_demand_mean() + w.min_order + random.spread(50, 8000);
    }
    const restock::Options<> levels{0.5, 1 - 1e-9, trial % 3 == 0 ? 0.2 : 0};
    restock::Evaluator<> stock(restock::Network<>(rows, either_shortage(trial / 4)), levels);
    for (int step = 0; step < 40; ++step) {
      const int i = random.below(static_cast<int>(rows.size()));
      Warehouses next = rows;
      restock::Warehouse<>& w = next[static_cast<std::size_t>(i)];
      REQUIRE(stock.trial({{i, w.demand_mean, w.demand_sd * w.demand_sd}}) == stock.cost());
      w.demand_mean = random.below(5) == 0 ? 0 : random.uniform(100, 5000);
      w.demand_sd = w.demand_mean * random.uniform(0, 0.6);
      const std::vector<restock::Change<>> move{{i, w.demand_mean, w.demand_sd * w.demand_sd}};
      CAPTURE(trial, step);
      restock::Plan<> plan;
      try {
        plan = restock::solve(restock::Network<>(next, either_shortage(trial / 4)), levels);
      } catch (const restock::InvalidField& error) {
        ++misfits;
        REQUIRE((stock.trial(move) == HUGE_VAL && std::isnan(stock.trial_level(move))));
        REQUIRE_THROWS_WITH(stock.commit(move), error.what());
        continue;
      }
      REQUIRE_THAT(stock.trial(move), near(plan.cost.total(), 1e-11));
      REQUIRE_THAT(stock.trial_level(move), within(plan.service_level, 1e-9));
      REQUIRE(stock.upper_bound(move) >= plan.cost.total() * (1 - 1e-11));
      stock.commit(move);
      REQUIRE_THAT(stock.cost(), near(plan.cost.total(), 1e-11));
      rows = next;
    }
  }
  REQUIRE(misfits > 100);
}

// Small moves take the series. Limits are put right beside the orders, so that many cross one.
TEST_CASE("small moves under limits are priced as a fresh solve does", "[location]") {
  Random random(35);
  for (int trial = 0; trial < 200; ++trial) {
    const restock::Shortage shortage = either_shortage(trial);
    Warehouses rows = random.typical(2 + random.below(10), 0.3, random.spread(5, 100));
    const restock::Plan<> free = restock::solve(restock::Network<>(rows, shortage));
    for (Eigen::Index i = 0; i < free.order_quantity.size(); ++i) {
      restock::Warehouse<>& w = rows[static_cast<std::size_t>(i)];
      const double beside = 1 + (random.below(2) == 0 ? 1 : -1) * random.spread(1e-5, 0.3);
      const int kind = random.below(5);
      if (kind == 0) w.min_order = free.order_quantity[i] * beside;
      if (kind == 1) w.max_order = free.order_quantity[i] * beside;
      if (kind == 2) w.max_stock = free.reorder_point[i] + free.order_quantity[i] * beside;
    }
    const restock::Evaluator<> stock(restock::Network<>(rows, shortage));
    for (int step = 0; step < 30; ++step) {
      const int i = random.below(static_cast<int>(rows.size()));
      Warehouses next = rows;
      restock::Warehouse<>& w = next[static_cast<std::size_t>(i)];
      w.demand_mean *= 1 + (step % 2 == 0 ? 1 : -1) * random.spread(1e-4, 0.05);
      CAPTURE(trial, step);
      REQUIRE_THAT(stock.trial({{i, w.demand_mean, w.demand_sd * w.demand_sd}}),
                   near(restock::solve(restock::Network<>(next, shortage)).cost.total(), 1e-11));
    }
  }
}

TEST_CASE("a store that fits exactly has a design", "[location]") {
  for (const auto& [mean, room] :
       {std::pair(1.0, 13.0), std::pair(1.1, 13.3), std::pair(0.7, 12.1)}) {
    for (const double sd : {0.0, 0.5}) {
      restock::Site<> site{1, 3, 10, 1, 0};
      site.min_order = 10;
      site.max_stock = room;
      const restock::LocationProblem<> problem({site}, {{mean, sd}}, Eigen::MatrixXd::Zero(1, 1));
      // Q is 10, and r the mean of a lead time. What is left then is 0.3989 deviations.
      const double cost = 1 + mean + 5 + sd * std::sqrt(3 / (8 * std::atan(1.0)));
      CAPTURE(mean, sd);
      REQUIRE_THAT(restock::locate(problem).total_cost(), near(cost, 1e-9));
      restock::Evaluator<> stock(
          restock::LocationProblem<>({site}, {{0.1, 0}}, problem.transport()).network({0}));
      REQUIRE_THAT(stock.trial({{0, mean, sd * sd}}), near(cost - 1, 1e-9));
    }
  }
}
