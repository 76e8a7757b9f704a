#include <restock/location/locate.hpp>

#include "support/catch.hpp"
#include "support/small_designs.hpp"
#include "support/tight_stores.hpp"

TEST_CASE("a limit that no design reaches changes no design, at any magnitude", "[location]") {
  using Place = restock::Site<>;
  Random random(35);
  for (int trial = 0; trial < 12; ++trial) {
    const auto problem = small_designs::draw(4, 9, random, either_shortage(trial));
    const restock::Design<> free = restock::locate(problem);
    for (const auto limit : {&Place::max_stock, &Place::max_order, &Place::capacity}) {
      for (const double high : {1e6, 999999999999., 1e30, std::numeric_limits<double>::max()}) {
        const auto roomy = with_sites(problem, [&](Place& site) { site.*limit = high; });
        const restock::Design<> design = restock::locate(roomy);
        CAPTURE(trial, high);
        REQUIRE_THAT(design.total_cost(), near(free.total_cost(), 1e-10));
        REQUIRE_THAT(design.lower_bound, near(free.lower_bound, 1e-4));
        REQUIRE(design.verdict == free.verdict);
        REQUIRE_THAT(restock::Assignment<>(roomy, free.site_of).total_cost(),
                     near(free.total_cost(), 1e-10));
      }
    }
  }
}

TEST_CASE("designs with stores from tight to 1e15 equal enumeration", "[location][long]") {
  Random random(36);
  int full = 0;
  for (int trial = 0; trial < 120; ++trial) {
    const auto problem = with_sites(
        small_designs::draw(3, 5, random, either_shortage(trial)), [&](restock::Site<>& site) {
          site.max_stock = random.below(3) == 0 ? random.spread(1e4, 1e15)
                                                : site.lead_time * random.spread(100, 700);
        });
    restock::LocateOptions<> options;
    options.gap = 1e-7;
    options.levels.overflow_probability = trial % 3 == 0 ? 0.05 : 0;
    const double best = small_designs::enumerate(problem, options.levels).joint;
    const restock::Design<> design = restock::locate(problem, options);
    CAPTURE(trial);
    REQUIRE_THAT(design.total_cost(), near(best, 1e-7));
    REQUIRE(design.lower_bound <= best * (1 + 1e-14));
    const auto& limits = design.plan.limit;
    full += std::count(limits.begin(), limits.end(), restock::Limit::max_stock) > 0 ? 1 : 0;
  }
  REQUIRE(full > 20);
}

TEST_CASE("with any rents, a site's best set equals enumeration and is a bound", "[location]") {
  using namespace restock::detail;
  Random random(37);
  for (int trial = 0; trial < 600; ++trial) {
    const auto problem = with_sites(small_designs::draw(1, 9, random, either_shortage(trial)),
                                    [&](restock::Site<>& site) {
                                      site.max_order = random.spread(30, 1000);
                                      site.max_stock = random.spread(200, 1e4);
                                    });
    const Instance instance(problem, restock::Options<>{0.5, 0.999, trial % 3 == 0 ? 0 : 0.01});
    const restock::Site<>& site = instance.sites[0];
    const LevelPoint at = LevelPoint::at(random.uniform(0, 3), instance.shortage);
    const Rent rent{random.spread(0.01, 10),
                    std::isinf(site.max_stock) ? 0 : random.spread(0.01, 10)};
    const Envelope cost = rented_cost(instance, 0, rent, at, instance.total * 0.5);
    std::vector<Offer> offers;
    offers.reserve(instance.demands.size());
    for (const Demand& demand : instance.demands)
      offers.push_back({(cost(demand) + 1) * random.uniform(0.2, 0.9), demand, offers.size()});
    double least = HUGE_VAL;
    CAPTURE(trial);
    for (unsigned mask = 0; mask < 512; ++mask) {
      Offer sum{0, {}, 0};
      for (const Offer& offer : offers) {
        if ((mask >> offer.customer & 1U) != 0)
          sum = {sum.gain + offer.gain, sum.demand + offer.demand, 0};
      }
      least = std::min(least, cost(sum.demand) - sum.gain);
      if (mask % 17 != 0 || instance.overload(0, sum.demand, at.z) > 0) continue;
      REQUIRE(cost(sum.demand) - rent_income(site, rent) <=
              limited_stock_cost(site, at, sum.demand, instance.storage) * (1 + 1e-12));
    }
    REQUIRE_THAT(BestSet(cost, offers, {}, HUGE_VAL, 1e-9).bound(), within(least, 1e-7));
  }
}

TEST_CASE("the bound counts what limits on orders and stock cost", "[location]") {
  const auto small_orders =
      with_sites(euclidean(12, 50, 3, 1), [](restock::Site<>& site) { site.max_order = 200; });
  for (const auto& problem : {small_orders, tight_stores(12, 50, 3, 1, 1)}) {
    restock::LocateOptions<> options;
    options.max_iterations = 4;
    const restock::Design<> design = restock::locate(problem, options);
    // No bound that left the limits out could pass the cost of the best design without them.
    REQUIRE(design.lower_bound > 1.02 * restock::locate(euclidean(12, 50, 3, 1)).total_cost());
  }
}

TEST_CASE("tight stores do not mislead the search", "[location][long]") {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    const bool strict = seed % 2 == 0;
    const auto problem = tight_stores(8, 30, 2, seed, strict ? 0.9 : 0.3);
    restock::LocateOptions<> options;
    options.max_iterations = 20;
    options.levels.overflow_probability = strict ? 0 : 0.05;
    double steps = 0;
    const double annealed =
        anneal_assignment(problem, options.levels, 1, [&] { return ++steps / 30000; });
    CAPTURE(seed);
    REQUIRE(std::isfinite(annealed));
    REQUIRE(restock::locate(problem, options).total_cost() <= 1.005 * annealed);
  }
}
