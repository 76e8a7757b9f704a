#include "support/catch.hpp"
#include "support/enumerated.hpp"

namespace together {

using namespace restock;
using enumerated::Catalogue;
using enumerated::Enumeration;
using enumerated::Use;

/// The number with which an error ends.
double nearest_limit(const InvalidField& error) {
  return std::stod(error.rule().substr(error.rule().rfind(' ')));
}

/// Returns whether any plan fits.
bool matches_enumeration(const Catalogue& catalogue, Eigen::Index objective = 0) {
  const JointPlan plan = enumerated::plan(catalogue);
  const Enumeration all(catalogue);
  const Use limits = all.limits_of(catalogue);
  const double best = all.least(objective, limits);
  REQUIRE(plan.report.refusals.empty() == std::isfinite(best));
  if (!std::isfinite(best)) return false;
  const Use use = use_of(catalogue, plan);
  REQUIRE((use <= limits * (1 + 1e-12)).all());
  REQUIRE_THAT(use[objective], near(best, 1e-9));
  REQUIRE_THAT(plan.report.plan.cost, near(use[0], 1e-12));
  REQUIRE_THAT(plan.report.plan.fill_rate, near(1 - use[1] / all.demand(), 1e-12));
  REQUIRE_THAT(plan.report.plan.stock_value, near(use[2], 1e-12));
  if (plan.report.cost_gap) REQUIRE(use[0] - *plan.report.cost_gap <= best * (1 + 1e-12));
  return true;
}

/// Calls `check(catalogue, random)` for both models and both shortages, and counts its successes.
template <typename Check>
int for_small_catalogues(enumerated::Shape shape, const Check& check) {
  int fitting = 0;
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Random random(static_cast<std::uint64_t>(seed));
    shape.reviewed = seed % 4 >= 2;
    shape.shortage = either_shortage(seed);
    Catalogue catalogue = enumerated::invent(random, shape);
    if (!shape.penalties) {
      catalogue.limits.overall = seed % 3 == 0 ? Overall::value : Overall::units;
      catalogue.goal.target = {Target::fill_rate, random.uniform(0.88, 0.99)};
    }
    fitting += check(catalogue, random) ? 1 : 0;
  }
  return fitting;
}

/// Sets the limits to a share of what the plan takes without them.
void tighten(Catalogue& catalogue, double budget, double room) {
  const Use loose = use_of(catalogue, enumerated::plan(catalogue));
  catalogue.limits.budget = budget * loose[2];
  if (std::isfinite(room)) catalogue.limits.room = {room * loose[3], 1.1 * loose[4]};
}

TEST_CASE("an overall fill rate in whole units matches enumeration", "[together][long]") {
  REQUIRE(for_small_catalogues({}, [](Catalogue& catalogue, Random& random) {
            if (random.below(2) == 0) catalogue.items[0].target = {Target::fill_rate, 0.99};
            return matches_enumeration(catalogue);
          }) == 12);
}

TEST_CASE("without a floor, enumeration drops the same items", "[together][long]") {
  int unstocked = 0;
  for_small_catalogues({}, [&](Catalogue& catalogue, Random& random) {
    if (catalogue.products[0].shortage() == Shortage::backorders) return false;
    catalogue.limits.min_fill_rate = 0;
    catalogue.goal.target.value = random.uniform(0.55, 0.8);
    for (const ProductPlan& product : enumerated::plan(catalogue).products)
      unstocked += product.policies[0].order_quantity == 0 ? 1 : 0;
    return matches_enumeration(catalogue);
  });
  REQUIRE(unstocked >= 3);
}

TEST_CASE("a fill rate within a budget and room matches enumeration", "[together][long]") {
  const int fitting = for_small_catalogues({}, [](Catalogue& catalogue, Random& random) {
    const double budget = random.uniform(0.85, 1);
    tighten(catalogue, budget, random.uniform(0.75, 1));
    return matches_enumeration(catalogue);
  });
  REQUIRE((fitting >= 3 && fitting < 12));
}

TEST_CASE("shared levels within a budget and room match enumeration", "[together][long]") {
  enumerated::Shape shape{/*products=*/2, /*warehouses=*/2};
  shape.penalties = true;
  REQUIRE(for_small_catalogues(shape, [](Catalogue& catalogue, Random& random) {
            const double budget = random.uniform(0.6, 1);
            tighten(catalogue, budget, random.uniform(0.6, 1));
            return matches_enumeration(catalogue);
          }) >= 10);
}

TEST_CASE("a budget buys the highest fill rate there is", "[together][long]") {
  REQUIRE(for_small_catalogues({}, [](Catalogue& catalogue, Random& random) {
            const double budget = random.uniform(0.6, 1);
            tighten(catalogue, budget, random.below(2) == 0 ? 0.8 : HUGE_VAL);
            catalogue.goal.target = {};
            return matches_enumeration(catalogue, 1);
          }) >= 6);
}

TEST_CASE("a budget that is too small is refused with the least that does", "[together]") {
  enumerated::Shape shape;
  shape.penalties = true;
  for_small_catalogues(shape, [](Catalogue& catalogue, Random&) {
    catalogue.limits.budget = 1e-3;
    const JointPlan plan = enumerated::plan(catalogue);
    REQUIRE((plan.products.empty() && plan.report.refusals.size() == 1));
    catalogue.limits.budget = nearest_limit(plan.report.refusals[0]);
    REQUIRE_THAT(catalogue.limits.budget,
                 near(Enumeration(catalogue).least(2, Use::Constant(HUGE_VAL)), 1e-5));
    REQUIRE(matches_enumeration(catalogue));
    return true;
  });
}

/// Normal demand in any amounts. Prices span three orders of magnitude.
Catalogue smooth_catalogue(int products, int warehouses, bool penalties,
                           Shortage shortage = Shortage::lost_sales) {
  Random random(3);
  Catalogue catalogue;
  for (int k = 0; k < products; ++k) {
    const double price = random.spread(0.5, 500);
    const double volume = random.spread(0.1, 10);
    Warehouses rows;
    for (int i = 0; i < warehouses; ++i) {
      const double mean = random.spread(20, 2000);
      rows.push_back({mean, mean * random.uniform(0.2, 0.6), random.uniform(2, 6), 50, price / 200,
                      penalties ? price : 0});
      catalogue.items.push_back({{price, volume, static_cast<std::size_t>(i) % 2}});
    }
    catalogue.products.emplace_back(rows, shortage);
  }
  if (penalties) return catalogue;
  catalogue.goal.target = {Target::fill_rate, 0.95};
  catalogue.limits.overall = Overall::units;
  return catalogue;
}

TEST_CASE("two items split an overall fill rate as a scan of all splits does", "[together]") {
  const Shortage shortage = GENERATE(Shortage::lost_sales, Shortage::backorders);
  Catalogue catalogue = smooth_catalogue(2, 1, false, shortage);
  const double target = catalogue.goal.target.value = GENERATE(0.85, 0.95, 0.995);
  const double first = catalogue.products[0].warehouse(0).demand_mean;
  const double second = catalogue.products[1].warehouse(0).demand_mean;
  double best = HUGE_VAL;
  for (int step = 0; step < 4000; ++step) {
    const double unmet = 0.2 * std::exp(-step / 400.0);
    const double other = std::min(((1 - target) * (first + second) - unmet * first) / second, 0.2);
    if (other <= 0) continue;
    best = std::min(best, solve_fill_rate(catalogue.products[0], 1 - unmet).cost.total() +
                              solve_fill_rate(catalogue.products[1], 1 - other).cost.total());
  }
  const LimitReport report = enumerated::plan(catalogue).report;
  REQUIRE(report.plan.fill_rate >= target);
  REQUIRE((report.plan.cost <= best * (1 + 1e-6) && report.plan.cost > best * (1 - 1e-3)));
  REQUIRE(report.plan.cost - report.cost_gap.value() <= best);
}

TEST_CASE("each price is the slope of the cost in its limit", "[together][long]") {
  const auto slope = [](Catalogue catalogue, const auto& move, double step) {
    move(catalogue, -step);
    const Standing below = enumerated::plan(catalogue).report.plan;
    move(catalogue, 2 * step);
    const Standing above = enumerated::plan(catalogue).report.plan;
    return Standing{(above.fill_rate - below.fill_rate) / (2 * step), 0,
                    (above.cost - below.cost) / (2 * step)};
  };
  const auto more_budget = [](Catalogue& catalogue, double step) {
    catalogue.limits.budget += step;
  };
  Catalogue filling = smooth_catalogue(40, 1, false);
  const LimitReport filled = enumerated::plan(filling).report;
  const auto more_service = [](Catalogue& catalogue, double step) {
    catalogue.goal.target.value += step;
  };
  REQUIRE_THAT(filled.fill_rate_price, near(0.01 * slope(filling, more_service, 1e-3).cost, 0.01));
  REQUIRE(filled.cost_gap.value() < 1e-3 * filled.plan.cost);

  filling.goal.target = {};
  filling.limits.budget = filled.plan.stock_value;
  const LimitReport bought = enumerated::plan(filling).report;
  REQUIRE((bought.buys_fill_rate && !bought.cost_gap));
  REQUIRE_THAT(bought.budget_price,
               near(slope(filling, more_budget, 0.01 * filling.limits.budget).fill_rate, 0.02));
  for (const Standing& cheapest : bought.curve)
    REQUIRE((cheapest.stock_value > filling.limits.budget ||
             cheapest.fill_rate < bought.plan.fill_rate));
  const auto more_room = [](Catalogue& catalogue, double step) {
    catalogue.limits.room[0] += step;
  };
  filling.limits.room = {0.7 * use_of(filling, enumerated::plan(filling))[3]};
  REQUIRE_THAT(enumerated::plan(filling).report.rent[0],
               near(slope(filling, more_room, 0.01 * filling.limits.room[0]).fill_rate, 0.05));

  Catalogue shared = smooth_catalogue(10, 2, true);
  tighten(shared, 0.8, 0.5);
  const JointPlan plan = enumerated::plan(shared);
  REQUIRE_THAT(plan.report.budget_price,
               near(-slope(shared, more_budget, 0.01 * shared.limits.budget).cost, 0.03));
  REQUIRE_THAT(plan.report.rent[0],
               near(-slope(shared, more_room, 0.01 * shared.limits.room[0]).cost, 0.03));
  REQUIRE(
      (plan.report.rent[1] == 0 && plan.report.cost_gap.value() < 1e-4 * plan.report.plan.cost));
  for (const ProductPlan& product : plan.products) {
    REQUIRE_THAT(product.policies[0].expected.service_level,
                 near(product.policies[1].expected.service_level, 1e-9));
    REQUIRE(!product.proved_optimal);
  }
}

TEST_CASE("limits that do not bind leave the products' own plans", "[together]") {
  Catalogue catalogue = smooth_catalogue(3, 2, true);
  tighten(catalogue, 1.01, 1.01);
  const JointPlan plan = enumerated::plan(catalogue);
  REQUIRE((plan.report.budget_price == 0 && plan.report.rent == std::vector<double>{0, 0}));
  for (std::size_t k = 0; k < 3; ++k)
    REQUIRE_THAT(plan.products[k].cost.total(),
                 near(solve(catalogue.products[k]).cost.total(), 1e-12));
}

TEST_CASE("items that all jump at one price leave under one item's step", "[together]") {
  Random random(5);
  Catalogue catalogue = enumerated::invent(random, {/*products=*/1});
  catalogue.products.resize(500, catalogue.products[0]);
  catalogue.items.clear();
  catalogue.limits.overall = Overall::units;
  catalogue.goal.target = {Target::fill_rate, 0.97};
  const JointPlan plan = enumerated::plan(catalogue);
  double lowest = 1;
  double highest = 0;
  for (const ProductPlan& product : plan.products) {
    lowest = std::min(lowest, product.policies[0].expected.fill_rate);
    highest = std::max(highest, product.policies[0].expected.fill_rate);
  }
  REQUIRE((lowest < 0.97 && plan.report.plan.fill_rate >= 0.97));
  REQUIRE(plan.report.plan.fill_rate - 0.97 < (highest - lowest) / 500);
}

TEST_CASE("a large catalogue meets its target on any threads, and its sampled curve holds",
          "[together][long]") {
  Catalogue catalogue = smooth_catalogue(2500, 1, false);
  const ForEach backwards = [](std::size_t count, const std::function<void(std::size_t)>& work) {
    while (count > 0) work(--count);
  };
  const LimitReport report = enumerated::plan(catalogue).report;
  REQUIRE((report.plan.fill_rate >= 0.95 && report.plan.fill_rate < 0.95 + 1e-8));
  REQUIRE(plan_together(catalogue.products, catalogue.items, catalogue.goal, catalogue.limits,
                        backwards)
              .report.plan.cost == report.plan.cost);
  REQUIRE(report.curve.size() == 11);
  for (const Standing& point : {report.curve[2], report.curve[8]}) {
    catalogue.goal.target.value = point.fill_rate;
    REQUIRE_THAT(point.stock_value,
                 near(enumerated::plan(catalogue).report.plan.stock_value, 0.02));
  }
}

TEST_CASE("today's policy is priced beside the plan", "[together]") {
  Catalogue catalogue = smooth_catalogue(2, 1, false);
  catalogue.items[0].current_reorder_point = 900;
  catalogue.items[0].current_order_quantity = 700;
  JointPlan plan = enumerated::plan(catalogue);
  REQUIRE(plan.report.without_current == 1);
  plan.products[0].policies[0] = {700, 900};
  REQUIRE_THAT(plan.report.current.value().stock_value, near(use_of(catalogue, plan)[2], 1e-12));
}

TEST_CASE("what cannot be planned together is refused by name", "[together]") {
  const Catalogue sound = smooth_catalogue(3, 2, false);
  const auto refusals = [&](const auto& change) {
    Catalogue catalogue = sound;
    change(catalogue);
    return enumerated::plan(catalogue).report.refusals;
  };
  const auto throws = [&](const char* text, const auto& change) {
    REQUIRE_THROWS_WITH(refusals(change), says(text));
  };
  throws("one item per warehouse", [](Catalogue& c) { c.items.pop_back(); });
  throws("at least one product", [](Catalogue& c) { c.products.clear(); });
  throws("budget is nan", [](Catalogue& c) { c.limits.budget = NAN; });
  throws("room is 0", [](Catalogue& c) { c.limits.room = {1, 0}; });
  throws("min_fill_rate is 1", [](Catalogue& c) { c.limits.min_fill_rate = 1; });
  throws("needs a fill-rate target", [](Catalogue& c) { c.goal.target = {}; });
  throws("item 3: volume is -1", [](Catalogue& c) { c.items[3].footprint.volume = -1; });
  throws("item 0: penalty_cost",
         [](Catalogue& c) { c.products = smooth_catalogue(3, 2, true).products; });

  throws("every unit_cost is 0", [](Catalogue& c) {
    c.limits.overall = Overall::value;
    for (ItemTerms& item : c.items) item.footprint.unit_cost = 0;
  });
  REQUIRE(refusals([](Catalogue& c) {  // Without a floor, an item that fits nowhere goes without.
            Warehouses rows = c.products[1].warehouses();
            rows[1].max_stock = 1e-3;
            c.products[1] = Network<>(rows);
            c.limits.min_fill_rate = 0;
            c.goal.target.value = 0.3;
          })
              .empty());

  const InvalidField cramped = refusals([](Catalogue& c) {
                                 Warehouses rows = c.products[1].warehouses();
                                 rows[1].max_stock = 1;
                                 c.products[1] = Network<>(rows);
                               }).at(0);
  REQUIRE_THAT(cramped.what(), says("item 3: max_stock is 1"));

  const InvalidField held = refusals([](Catalogue& c) {
                              for (ItemTerms& item : c.items)
                                item.target = {Target::fill_rate, 0.9};
                            }).at(0);
  REQUIRE_THAT(held.what(), says("fill_rate is 0.95"));
  REQUIRE_THAT(nearest_limit(held), near(0.9, 1e-5));

  const InvalidField full = refusals([](Catalogue& c) { c.limits.room = {HUGE_VAL, 1}; }).at(0);
  REQUIRE_THAT(full.what(), says("site 1: room is 1"));
  REQUIRE(refusals([&](Catalogue& c) { c.limits.room = {HUGE_VAL, nearest_limit(full)}; }).empty());
  REQUIRE(!refusals([&](Catalogue& c) {
             c.limits.room = {HUGE_VAL, 0.99 * nearest_limit(full)};
           }).empty());
}

}  // namespace together
