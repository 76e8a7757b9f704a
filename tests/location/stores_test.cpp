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

TEST_CASE("designs with stores from tight to 1e15 equal enumeration", "[location]") {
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

TEST_CASE("tight stores do not mislead the search", "[location]") {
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
