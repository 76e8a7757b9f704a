#include "planning/invented.hpp"

namespace planning {

/// Three years of months, whose fourth month sells three times as much. Prices run from 1 to 81.
std::vector<Item> priced_season() {
  Random random(2);
  std::vector<Item> items;
  for (int i = 0; i < 5; ++i) {
    Item item = item_with(36, [&](int month) {
      return std::round((month % 12 == 3 ? 300 : 100) * random.uniform(0.6, 1.4));
    });
    item.warehouse.lead_time = 1;
    item.warehouse.holding_cost = item.footprint.unit_cost = std::pow(3, i);
    items.push_back(item);
  }
  return items;
}

TEST_CASE("an overall fill rate holds in the replay, from less stock where prices differ",
          "[limits][long]") {
  std::vector<Item> items = moving_catalogue(60);
  Random random(1);
  for (Item& item : items) {
    item.warehouse.holding_cost = item.footprint.unit_cost = random.spread(0.1, 10);
    item.warehouse.order_cost = 200;
  }
  CatalogueOptions options = filling(Period::week);
  const CataloguePlan apart = plan_catalogue(items, options);
  options.limits.overall = Overall::units;
  const CataloguePlan by_units = plan_catalogue(items, options);
  REQUIRE_THAT(by_units.limits.value().plan.fill_rate, near(0.95, 1e-4));
  REQUIRE(std::abs(by_units.replayed.units_filled - 0.95) < 0.015);
  REQUIRE(by_units.replayed.stock_value < 0.9 * apart.replayed.stock_value);
  double demand = 0;
  double filled = 0;
  for (const ItemPlan& item : by_units.items) {
    REQUIRE(item.policy.expected.fill_rate >= 0.8 - 1e-9);
    demand += item.demand_mean;
    filled += item.demand_mean * item.policy.expected.fill_rate;
  }
  REQUIRE_THAT(filled / demand, near(by_units.limits.value().plan.fill_rate, 1e-12));

  options.limits.overall = Overall::value;
  REQUIRE(std::abs(plan_catalogue(items, options).replayed.value_filled - 0.95) < 0.015);
}

TEST_CASE("a budget holds in every period of the schedule, or the period is named", "[limits]") {
  // The forecast is given in full, so that each period can be priced afresh.
  std::vector<Item> items = priced_season();
  const std::vector<double> means{100, 100, 160, 160, 2000, 2000};
  for (Item& item : items) {
    item.forecast = means;
    item.family = Family::gamma;
    for (const double mean : means) item.forecast_sd.push_back(mean / 2);
  }
  CatalogueOptions options{Period::month, {}, Shortage::backorders, 5};
  options.limits.budget = 20000;
  const CataloguePlan plan = plan_catalogue(items, options);
  REQUIRE(plan.periods_over_limits == std::vector<std::size_t>{3, 4});
  for (const std::size_t period : {0U, 2U}) {
    double value = 0;
    for (std::size_t i = 0; i < items.size(); ++i) {
      Warehouse<> w{means[period], means[period] / 2, 1, 800, 1, 0};
      w.review_period = 1;
      const Network<> network({w}, Shortage::backorders, {fit(Family::gamma, w, Units::whole)});
      const PeriodPlan& policy = plan.items[i].schedule[period];
      value += items[i].footprint.unit_cost *
               (policy.order_quantity / 2 +
                performance(network, 0, policy.order_quantity, policy.reorder_point).safety_stock);
    }
    REQUIRE((value <= 20000 && value > 20000 - 81));
  }
}

TEST_CASE("a catalogue names what is not stocked, and what cannot be met", "[limits]") {
  std::vector<Item> items = priced_season();
  CatalogueOptions options{Period::month, {{Target::fill_rate, 0.7}}, Shortage::lost_sales, 2};
  options.limits = {Overall::units, 0};
  CataloguePlan plan = plan_catalogue(items, options);
  REQUIRE((needs(plan.items[4], Attention::not_stocked) &&
           !needs(plan.items[0], Attention::not_stocked)));
  REQUIRE(
      (plan.items[4].policy.order_quantity == 0 && plan.items[4].schedule[1].order_quantity == 0));
  REQUIRE(plan.items[4].replayed.value().fill_rate == 0);

  items[4].target = {Target::fill_rate, 0.9};
  REQUIRE(plan_catalogue(items, options).items[4].policy.expected.fill_rate >= 0.9);

  items[4].warehouse.max_stock = 5;
  plan = plan_catalogue(items, options);
  REQUIRE((plan.items[4].refusal && plan.products[0].status == Status::converged));

  options.limits.budget = 1;
  plan = plan_catalogue(items, options);
  REQUIRE_THAT(plan.limits.value().refusals.back().what(), says("budget is 1, but no plan fits"));
  REQUIRE(plan.products[0].status == Status::failed);
}

}  // namespace planning
