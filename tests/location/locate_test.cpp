#include <restock/location/locate.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace {

using Problem = restock::LocationProblem<>;

Problem some_problem(int sites, int customers, Random& random, restock::Shortage shortage = {}) {
  std::vector<restock::Site<>> places(static_cast<std::size_t>(sites));
  for (auto& site : places) {
    site = {random.spread(5, 500), random.uniform(0.5, 4), random.spread(20, 500),
            random.spread(0.3, 3), random.spread(3, 100)};
    if (random.below(5) == 0) site.review_period = random.below(3);
  }
  std::vector<restock::Customer<>> people(static_cast<std::size_t>(customers));
  for (auto& customer : people) {
    const double mean = random.below(8) == 0 ? 0 : random.spread(5, 300);
    customer = {mean, mean * random.uniform(0, 0.8)};
  }
  const double far = random.spread(50, 2000);
  Eigen::MatrixXd transport = Eigen::MatrixXd::NullaryExpr(
      sites, customers, [&] { return random.below(6) == 0 ? HUGE_VAL : random.uniform(0, far); });
  for (int k = 0; k < customers; ++k) transport(random.below(sites), k) = random.uniform(0, far);
  return {places, people, transport, shortage};
}

struct Priced {
  double location = 0;
  double total = HUGE_VAL;
};

Priced price(const Problem& problem, const std::vector<Eigen::Index>& site_of) {
  Priced priced;
  Warehouses rows;
  for (Eigen::Index i = 0; i < problem.transport().rows(); ++i) {
    const auto& site = problem.sites()[static_cast<std::size_t>(i)];
    double mean = 0;
    double variance = 0;
    for (std::size_t k = 0; k < site_of.size(); ++k) {
      if (site_of[k] != i) continue;
      mean += problem.customers()[k].demand_mean;
      variance += std::pow(problem.customers()[k].demand_sd, 2);
      priced.location += problem.transport()(i, static_cast<Eigen::Index>(k));
    }
    if (std::count(site_of.begin(), site_of.end(), i) > 0) priced.location += site.fixed_cost;
    rows.push_back({mean, std::sqrt(variance), site.lead_time, site.order_cost, site.holding_cost,
                    site.penalty_cost});
    rows.back().review_period = site.review_period;
  }
  if (std::isfinite(priced.location))
    priced.total =
        priced.location + restock::solve(restock::Network<>(rows, problem.shortage())).cost.total();
  return priced;
}

}  // namespace

TEST_CASE("the search equals exhaustive enumeration", "[location]") {
  Random random(23);
  int joint_gains = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const int sites = 2 + random.below(3);
    const Problem problem =
        some_problem(sites, 4 + random.below(4), random, either_shortage(trial));
    double best = HUGE_VAL;
    Priced two_step{HUGE_VAL};
    std::vector<Eigen::Index> site_of(problem.customers().size(), 0);
    for (std::size_t carried = 0; carried < site_of.size();) {  // Counts in base `sites`.
      const Priced priced = price(problem, site_of);
      best = std::min(best, priced.total);
      if (priced.location < two_step.location) two_step = priced;
      for (carried = 0; carried < site_of.size() && ++site_of[carried] == sites; ++carried)
        site_of[carried] = 0;
    }
    const restock::Design<> design = restock::locate(problem);
    CAPTURE(trial);
    REQUIRE_THAT(design.total_cost(), near(best, 1e-10));
    REQUIRE_THAT(price(problem, design.site_of).total, near(best, 1e-10));
    REQUIRE_THAT(design.two_step_cost, near(two_step.total, 1e-10));
    joint_gains += design.two_step_cost > 1.001 * best ? 1 : 0;
  }
  REQUIRE(joint_gains > 50);
}

TEST_CASE("the search repeats itself, and stops when told", "[location]") {
  Random random(24);
  const Problem problem = some_problem(15, 40, random);
  restock::LocateOptions<> options;
  options.max_iterations = 20;
  const restock::Design<> design = restock::locate(problem, options);
  REQUIRE(design.site_of == restock::locate(problem, options).site_of);
  REQUIRE_FALSE(design.stopped_early);

  int calls = 0;
  options.progress = [&](const restock::LocateProgress<>& now) {
    return ++calls > 0 && now.stage == 1;
  };
  REQUIRE(restock::locate(problem, options).stopped_early);
  REQUIRE(calls == 21);

  options = {};
  options.max_iterations = 2000000000;
  options.time_limit = 0.01;
  const restock::Design<> hurried = restock::locate(problem, options);
  REQUIRE(hurried.stopped_early);
  REQUIRE_THAT(hurried.total_cost(), near(price(problem, hurried.site_of).total, 1e-12));
}

TEST_CASE("a bad location problem names its cause", "[location]") {
  const restock::Site<> site{10, 1, 1, 1, 1};
  REQUIRE_THROWS_WITH(Problem({site}, {{1, 1}, {1, 1}}, Eigen::RowVector2d(1, HUGE_VAL)),
                      says("customer 1: transport is forbidden"));
  REQUIRE_THROWS_WITH(Problem({site}, {{1, 1}, {0, 1}}, Eigen::RowVector2d(1, 1)),
                      says("customer 1: demand_sd"));
  REQUIRE_THROWS_WITH(Problem({site, {10, 1, 0, 1, 1}}, {{1, 1}}, Eigen::Vector2d(1, 1)),
                      says("site 1: order_cost"));
  REQUIRE_THROWS_WITH(Problem({site}, {{1, 1}}, Eigen::Vector2d(1, 1)), says("a row per site"));
}
