#include "planning/invented.hpp"

namespace planning {
namespace {

struct ByHand {
  double short_units = 0;
  double lots = 0;
  double stock = 0;
};

/// Period by period, for a whole lead time.
ByHand run_by_hand(const std::vector<double>& demand, const std::vector<PeriodPlan>& plans,
                   std::size_t lead_time, bool lost, double stock) {
  std::vector<double> due(demand.size() + lead_time);
  ByHand sums;
  for (std::size_t t = 0; t < demand.size(); ++t) {
    double position =
        std::accumulate(due.begin() + static_cast<std::ptrdiff_t>(t), due.end(), stock);
    for (; plans[t].order_quantity > 0 && position <= plans[t].reorder_point; sums.lots += 1) {
      position += plans[t].order_quantity;
      due[t + lead_time] += plans[t].order_quantity;
    }
    stock += due[t];
    const double on_hand = std::max(stock, 0.0);
    const double served = std::min(on_hand, demand[t]);
    sums.short_units += demand[t] - served;
    sums.stock += served == demand[t] ? on_hand - served / 2 : on_hand * on_hand / (2 * demand[t]);
    stock -= lost ? served : demand[t];
  }
  return sums;
}

bool same_plan(const PeriodPlan& a, const PeriodPlan& b) {
  return a.demand_mean == b.demand_mean && a.order_quantity == b.order_quantity &&
         a.reorder_point == b.reorder_point;
}

}  // namespace

TEST_CASE("a shelf under changing policies matches a count by hand", "[backtest]") {
  Random random(3);
  for (int trial = 0; trial < 40; ++trial) {
    const auto lead_time = static_cast<std::size_t>(random.below(5));
    const Shortage shortage = either_shortage(trial);
    std::vector<double> demand;
    std::vector<PeriodPlan> plans;
    for (int t = 0; t < 60; ++t) {
      demand.push_back(random.below(12));
      plans.push_back({0, 1.0 * random.below(15), 1.0 * random.below(25)});
    }
    detail::Shelf shelf({0, 0, static_cast<double>(lead_time), 1, 1, 0}, shortage, 0, plans[0], 3);
    for (std::size_t t = 0; t < demand.size(); ++t) shelf.pass(plans[t], demand[t], true);
    const detail::Tally tally = shelf.take_tally();
    const ByHand expected = run_by_hand(demand, plans, lead_time, shortage == Shortage::lost_sales,
                                        plans[0].reorder_point + 3);
    REQUIRE(tally.short_units == expected.short_units);
    REQUIRE(tally.orders == expected.lots);
    REQUIRE_THAT(tally.stock_time, near(expected.stock, 1e-12));
  }
}

TEST_CASE("no past plan has seen what came after it", "[backtest]") {
  std::vector<Item> items = moving_catalogue(6);
  const CataloguePlan before = plan_catalogue(items, filling(Period::week));
  REQUIRE((before.replay_kind == ReplayKind::rolling && before.first_replayed == 52));
  for (Item& item : items) {
    for (std::size_t week = 80; week < 104; ++week) item.demand[week] = week == 80 ? 9000.5 : 400;
  }
  const CataloguePlan after = plan_catalogue(items, filling(Period::week));
  for (std::size_t i = 0; i < items.size(); ++i) {
    // The plan of week 80 holds to week 83.
    for (std::size_t week = 52; week < 104; ++week)
      REQUIRE(same_plan(before.items[i].past.at(week - 52), after.items[i].past.at(week - 52)) ==
              (week < 84));
  }
}

TEST_CASE("a held-out plan is that of the earlier part, made once", "[backtest]") {
  std::vector<Item> items = moving_catalogue(4);
  CatalogueOptions options = filling(Period::week, 20);
  options.holdout = 20;
  const CataloguePlan held = plan_catalogue(items, options);
  for (Item& item : items) std::fill(item.demand.end() - 20, item.demand.end(), 1000);
  const CataloguePlan other = plan_catalogue(items, options);
  REQUIRE((held.replay_kind == ReplayKind::held_out && held.first_replayed == 84));
  REQUIRE(other.lift == held.lift);
  REQUIRE(other.replayed.fill_rate < held.replayed.fill_rate - 0.3);
  const ItemPlan& item = other.items[0];
  REQUIRE(std::equal(item.past.begin(), item.past.end(), held.items[0].schedule.begin(),
                     held.items[0].schedule.end(), same_plan));
}

TEST_CASE("a short history is replayed in sample, as `replay` would", "[backtest]") {
  Item item = item_with(11, [](int week) { return 100 + 30 * (week % 4); });
  item.warehouse.review_period = 1;
  item.current_reorder_point = 250;
  item.current_order_quantity = 300;
  CatalogueOptions options = filling(Period::week);
  options.shortage = Shortage::backorders;
  const CataloguePlan plan = plan_catalogue({item}, options);
  REQUIRE((plan.replay_kind == ReplayKind::in_sample && plan.lift == 0));
  const Policy& policy = plan.items[0].policy;
  // The two warm up for different times, so their starting positions differ.
  const auto expected = [&](double quantity, double point) {
    return within(
        replay(item.warehouse, item.demand, quantity, point, {Shortage::backorders}).fill_rate,
        0.005);
  };
  REQUIRE_THAT(plan.replayed.fill_rate, expected(policy.order_quantity, policy.reorder_point));
  REQUIRE_THAT(plan.current.fill_rate, expected(300, 250));
}

TEST_CASE("on moving demand each kind of goal gets what it is promised", "[backtest][long]") {
  const Shortage shortage = GENERATE(Shortage::lost_sales, Shortage::backorders);
  std::vector<Item> items = moving_catalogue(60);
  CatalogueOptions options = filling(Period::week);
  options.shortage = shortage;
  REQUIRE_THAT(plan_catalogue(items, options).replayed.units_filled, within(0.95, 0.012));
  options.goal.target = {Target::service_level, 0.9};
  REQUIRE_THAT(plan_catalogue(items, options).replayed.service_level, within(0.9, 0.02));
  options.goal.target = {};
  for (Item& item : items) item.warehouse.penalty_cost = 60;
  const ReplayTotals totals = plan_catalogue(items, options).replayed;
  REQUIRE_THAT(totals.service_level, within(totals.promised_service_level, 0.02));
}

TEST_CASE("the lift makes up for a family that is too tame", "[backtest]") {
  std::vector<Item> items = moving_catalogue(60);
  CatalogueOptions options = filling(Period::week);
  options.goal.target.value = 0.98;
  const double usual = plan_catalogue(items, options).lift;
  for (Item& item : items) item.family = Family::normal;
  const CataloguePlan tame = plan_catalogue(items, options);
  REQUIRE(tame.lift > usual + 0.5);
  REQUIRE_THAT(tame.replayed.units_filled, within(0.98, 0.01));
  REQUIRE_THAT(tame.replayed.promised_fill_rate, within(0.98, 0.001));
}

TEST_CASE("an item that is above its target whatever the lift keeps its own promise",
          "[backtest]") {
  Random random(8);
  std::vector<Item> items;
  for (int i = 0; i < 12; ++i) {
    items.push_back(item_with(728, [&](int) { return 5 + random.below(11); }));
    items.back().warehouse = {0, 0, 7, 20, 2.0 / 365, 0};
  }
  // Even r = 0 fills more than this.
  CatalogueOptions low = filling(Period::day);
  low.goal.target.value = 0.6;
  const ReplayTotals floored = plan_catalogue(items, low).replayed;
  REQUIRE_THAT(floored.promised_fill_rate, within(floored.fill_rate, 0.02));

  for (double& units : items[0].demand) units *= 20;
  items[0].warehouse.lead_time = 1;
  items[0].warehouse.min_order = 20000;
  const CataloguePlan plan = plan_catalogue(items, filling(Period::day));
  for (const ItemPlan& item : plan.items)
    REQUIRE_THAT(item.replayed.value().fill_rate, within(item.policy.expected.fill_rate, 0.03));
}

TEST_CASE("what a replay cannot show does not move the lift", "[backtest][long]") {
  std::vector<Item> items = moving_catalogue(150);
  const double usual = plan_catalogue(items, filling(Period::week)).lift;
  for (Item& item : items) item.warehouse.lead_time_sd = 2;
  REQUIRE_THAT(plan_catalogue(items, filling(Period::week)).lift, within(usual, 0.3));
  for (Item& item : items) {
    item.warehouse.lead_time_sd = 0;
    item.warehouse.review_period = 0;
  }
  REQUIRE(plan_catalogue(items, filling(Period::week)).lift < usual + 0.3);
}

TEST_CASE("the level that past plans share costs little more than the best", "[backtest]") {
  Random random(6);
  for (int trial = 0; trial < 12; ++trial) {
    std::vector<detail::Stocking> stockings;
    for (int i = 0; i < 6; ++i) {
      const double mean = random.spread(20, 500);
      stockings.push_back({{mean, mean * random.spread(0.3, 2), 2, mean * random.spread(1, 30), 1,
                            10.0 * (trial + 1)},
                           Family::gamma});
      stockings.back().warehouse.review_period = 1;
    }
    const Network<> network = detail::network_of(stockings, either_shortage(trial));
    REQUIRE_THAT(evaluate(network, detail::level_to_share(network, {})).cost.total(),
                 near(solve(network).cost.total(), 0.005));
  }
}

TEST_CASE("very steady months keep their promise with lost sales", "[backtest][long]") {
  Random random(4);
  std::vector<Item> items;
  for (int i = 0; i < 20; ++i) {
    items.push_back(item_with(72, [&](int) { return 96 + random.below(9); }));
    items.back().warehouse = {0, 0, i % 2 == 0 ? 0.23 : 1, random.spread(30, 800), 1, 0};
  }
  const CataloguePlan plan = plan_catalogue(items, filling(Period::month));
  REQUIRE_THAT(plan.replayed.fill_rate, within(0.955, 0.01));
  for (const ItemPlan& item : plan.items) REQUIRE(item.replayed.value().fill_rate > 0.9);
}

TEST_CASE("the plain rule is a moving average, with the stock that the plan's service takes",
          "[backtest]") {
  const Item item = item_with(20, [](int week) { return week < 7 ? 1000 : week == 19 ? 23 : 10; });
  const detail::Course course{20, {{0, 50, 0}}};
  const detail::PlainCourse rule(item, course, detail::calendar_of(Period::week, 20), false,
                                 [](std::size_t period) { return period; });
  // Twelve weeks of 10 and one of 23 have a mean of 11 and a variance of 13.
  REQUIRE_THAT(rule.at(2, Shortage::lost_sales).plans[0].reorder_point,
               near(3 * 11 + 2 * std::sqrt(3 * 13.0), 1e-12));

  const auto outcome = [](double z) {
    return detail::Outcome{0.99 / (1 + std::exp(-z)), 100 + 5 * z};
  };
  for (const double z : {-3.0, 1.2, 4.0})
    REQUIRE_THAT(detail::stock_for_service(outcome(z).filled, outcome).value().mean_stock,
                 near(100 + 5 * z, 0.01));
  REQUIRE(!detail::stock_for_service(0.995, outcome));
}

TEST_CASE("with a season the plan needs far less stock than the plain rule", "[backtest]") {
  Random random(5);
  std::vector<Item> items;
  items.reserve(10);
  for (int i = 0; i < 10; ++i) {
    items.push_back(item_with(60, [&](int month) {
      return std::round(random.uniform(80, 120) * (month % 12 > 8 ? 3 : 1));
    }));
  }
  const CataloguePlan plan = plan_catalogue(items, filling(Period::month));
  REQUIRE_THAT(plan.replayed.units_filled, within(0.95, 0.02));
  REQUIRE(plan.replayed.mean_stock < 0.7 * plan.plain_rule_stock.value());
}

}  // namespace planning
