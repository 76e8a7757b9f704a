#include <restock/location/locate.hpp>

#include "support/catch.hpp"
#include "support/euclidean.hpp"
#include "support/small_designs.hpp"

using small_designs::Problem;

TEST_CASE("the bound never passes the optimum, and a proof is true", "[location]") {
  Random random(23);
  int joint_gains = 0;
  int unproved = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const Problem problem = small_designs::draw(2 + random.below(3), 3 + random.below(4), random,
                                                either_shortage(trial), trial % 3 > 0);
    restock::LocateOptions<> options;
    options.gap = trial % 5 == 0 ? 1e-4 : trial % 5 == 1 ? 0.05 : 0;
    if (trial % 7 == 0) options.levels = {0.99, 0.9999};
    if (trial % 7 == 1) options.levels = {0.6, trial % 4 < 2 ? 0.7 : 0.6};
    if (trial % 14 == 2) options.levels = {1e-4, 0.999};
    const small_designs::Optima best = small_designs::enumerate(problem, options.levels);
    const restock::Design<> design = restock::locate(problem, options);
    CAPTURE(trial);
    REQUIRE(design.lower_bound <= best.joint * (1 + 1e-14));  // The sums have another order.
    REQUIRE_THAT(small_designs::price(problem, design.site_of, options.levels).total,
                 near(design.total_cost(), 1e-12));
    REQUIRE(design.total_cost() * (1 - std::max(options.gap, 1e-9)) <= best.joint);
    unproved += design.verdict == restock::Verdict::proved ? 0 : 1;
    if (options.gap == 0) REQUIRE_THAT(design.two_step_cost, near(best.two_step.total, 1e-10));
    joint_gains += design.two_step_cost > 1.001 * best.joint ? 1 : 0;

    int calls = trial % 3;
    options.max_iterations = trial % 2;
    options.progress = [&](const restock::LocateProgress<>& now) {
      REQUIRE(now.lower_bound <= best.joint * (1 + 1e-14));
      return calls-- > 0;
    };
    REQUIRE(restock::locate(problem, options).lower_bound <= best.joint * (1 + 1e-14));
  }
  REQUIRE(joint_gains > 400);
  REQUIRE(unproved == 0);
}

// The search finds most optima at once, which would hide a bound that is too high.
TEST_CASE("a site's best set equals enumeration", "[location]") {
  using namespace restock::detail;
  Random random(25);
  for (int trial = 0; trial < 3000; ++trial) {
    const restock::Site<> site = small_designs::draw(1, 1, random).sites()[0];
    const LevelPoint at = LevelPoint::at(random.uniform(0, 3), either_shortage(trial));
    const Envelope cost(site, at, {random.spread(10, 1000), random.spread(10, 1e5)});
    const Demand base = trial % 4 == 0 ? Demand{random.spread(1, 100), 0} : Demand{};
    std::vector<Offer> offers;
    for (std::size_t k = 0; k < 9; ++k) {
      const double mean = random.below(9) == 0 ? 0 : random.spread(5, 300);
      const Demand demand{mean,
                          random.below(5) == 0 ? 0 : std::pow(mean * random.uniform(0, 1), 2)};
      offers.push_back(k > 0 && random.below(4) == 0
                           ? offers[0]
                           : Offer{(cost(demand) + 1) * random.uniform(0.01, 0.9), demand, k});
    }
    double least = HUGE_VAL;
    for (unsigned mask = 0; mask < 512; ++mask) {
      Offer sum{0, base, 0};
      for (unsigned k = 0; k < 9; ++k) {
        if ((mask >> k & 1U) != 0)
          sum = {sum.gain + offers[k].gain, sum.demand + offers[k].demand, 0};
      }
      least = std::min(least, cost(sum.demand) - sum.gain);
      if (mask % 100 == 0)
        REQUIRE(cost(sum.demand) <= stock_cost(site, at, sum.demand) * (1 + 1e-14));
    }
    CAPTURE(trial);
    REQUIRE_THAT(BestSet(cost, offers, base, HUGE_VAL, 1e-9).bound(), within(least, 1e-8));
    REQUIRE(BestSet(cost, offers, base, 0, 10).bound() <= least + 1e-9);
  }
}

TEST_CASE("the bound holds without a good design to cap it", "[location]") {
  using namespace restock::detail;
  Random random(26);
  for (int trial = 0; trial < 300; ++trial) {
    const Problem problem =
        small_designs::draw(3, 6, random, either_shortage(trial), trial % 3 > 0);
    const double best = small_designs::enumerate(problem).joint;
    const Instance instance(problem, {});
    const Neighbours near_sites(instance);
    Budget budget([] { return true; });
    budget.set_limit(HUGE_VAL);
    // Every design is priced 3% too dear, so no incumbent can cap the bound at the optimum.
    const auto pricing = [&](const Choice& choice) {
      return Priced{1.03 * small_designs::price(problem, {choice.begin(), choice.end()}).total, 1};
    };
    Incumbent incumbent(instance, near_sites, pricing, 1, budget);
    Choice start;
    for (std::size_t k = 0; k < 6; ++k) start.push_back(near_sites.sites_of(k).back().index);
    incumbent.offer(start);
    Tree tree(instance, incumbent, {0, 5.99}, 1e-6, 0, budget);
    for (int i = 0; i < 6 && !tree.done();
         ++i) {  // Too few to reach a leaf, which takes the price as given.
      tree.advance();
      CAPTURE(trial, i);
      REQUIRE(tree.lower_bound() <= best * (1 + 1e-14));
    }
  }
}

TEST_CASE("a site closes though it was some customer's only open choice", "[location]") {
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    const Problem problem = euclidean(12, 40, 2, seed, false, 0.4);
    double best = HUGE_VAL;
    for (unsigned open = 1; open < 4096; ++open) {
      Eigen::RowVectorXd served = Eigen::RowVectorXd::Constant(40, HUGE_VAL);
      double fixed = 0;
      for (unsigned j = 0; j < 12; ++j) {
        if ((open >> j & 1U) == 0) continue;
        served = served.cwiseMin(problem.transport().row(j));
        fixed += problem.sites()[j].fixed_cost;
      }
      best = std::min(best, fixed + served.sum());
    }
    const restock::Design<> design = restock::locate(problem);
    REQUIRE_THAT(design.total_cost(), near(best, 1e-4));
    REQUIRE(design.lower_bound <= best);
  }
}

TEST_CASE("the search repeats itself, and stops when told", "[location]") {
  const Problem problem = euclidean(40, 80, 6, 2);
  restock::LocateOptions<> options;
  const restock::Design<> design = restock::locate(problem, options);
  REQUIRE(design.site_of == restock::locate(problem, options).site_of);
  REQUIRE((design.verdict == restock::Verdict::proved && !design.stopped_early));

  options.progress = [](const restock::LocateProgress<>&) { return false; };
  const restock::Design<> cancelled = restock::locate(problem, options);
  REQUIRE((cancelled.stopped_early && cancelled.verdict == restock::Verdict::unproved));
  options.start = design.site_of;
  REQUIRE(restock::locate(problem, options).total_cost() <= design.total_cost());

  options = {};
  options.time_limit = 1e-9;
  const restock::Design<> hurried = restock::locate(problem, options);
  REQUIRE(hurried.stopped_early);
  REQUIRE_THAT(hurried.total_cost(),
               near(small_designs::price(problem, hurried.site_of).total, 1e-12));
  options.start.assign(80, 40);
  REQUIRE_THROWS_WITH(restock::locate(problem, options), says("customer 0: site is 40"));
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
