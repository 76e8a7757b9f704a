#include <restock/model/fit.hpp>

#include "planning/invented.hpp"

namespace planning {
namespace {

Network<> gamma_network(std::vector<Warehouse<>> warehouses) {
  std::vector<Distribution<>> demands;
  for (Warehouse<>& w : warehouses) {
    w.review_period = 1;
    demands.push_back(fit(Family::gamma, w, Units::whole));
  }
  return Network<>(warehouses, Shortage::backorders, demands);
}

std::string refusal(const std::vector<Item>& items, const CatalogueOptions& options) try {
  plan_catalogue(items, options);
  return "accepted";
} catch (const std::invalid_argument& error) {
  return error.what();
}

}  // namespace

TEST_CASE("a forecast of your own is added up over each horizon, and solved as it stands",
          "[catalogue]") {
  std::vector<Item> items = moving_catalogue(10);
  items[0].warehouse.lead_time = 1.5;
  items[0].forecast = {100, 100, 400, 100, 0, 0, 0};
  items[0].forecast_sd = {30, 30, 120, 30, 0, 0, 0};
  CatalogueOptions options = filling(Period::week, 8);
  options.shortage = Shortage::backorders;
  const CataloguePlan plan = plan_catalogue(items, options);
  REQUIRE(plan.lift != 0);
  const std::vector<PeriodPlan>& schedule = plan.items[0].schedule;
  for (const auto& [period, mean, variance] :
       {std::tuple(0U, 400.0, 9000.0), std::tuple(1U, 550.0, 15750.0)}) {
    const Plan<> expected = solve_fill_rate(
        gamma_network({{mean / 2.5, std::sqrt(variance / 2.5), 1.5, 800, 1, 0}}), 0.95);
    REQUIRE(schedule[period].order_quantity == expected.order_quantity[0]);
    REQUIRE(schedule[period].reorder_point == expected.reorder_point[0]);
  }
  REQUIRE((schedule[2].demand_mean == 400 && schedule[4].order_quantity == 0));
  // Beyond its end, and in every past plan, the history's forecast holds.
  items[0].forecast.clear();
  const ItemPlan plain = plan_catalogue(items, options).items[0];
  REQUIRE(schedule[7].reorder_point == plain.schedule[7].reorder_point);
  REQUIRE(plan.items[0].replayed.value().mean_stock == plain.replayed.value().mean_stock);
}

TEST_CASE("the history supplies a forecast's deviations, and the catalogue a new item's",
          "[catalogue]") {
  std::vector<Item> items = moving_catalogue(5);
  items.push_back(constant_item(104, 0));
  const ItemPlan own = plan_catalogue(items, filling(Period::week)).items[0];
  items[0].forecast.assign(3, own.demand_mean);
  items[5].forecast.assign(3, own.demand_mean);
  const CataloguePlan plan = plan_catalogue(items, filling(Period::week));
  REQUIRE_THAT(plan.items[0].demand_sd, near(own.demand_sd, 1e-12));
  REQUIRE(
      (plan.items[5].demand_sd > own.demand_sd / 3 && plan.items[5].demand_sd < own.demand_sd * 3));
  REQUIRE_THAT(refusal({items[5]}, filling(Period::week)), says("item 0: forecast_sd is needed"));
}

TEST_CASE("a product's items share the level that `solve` gives them", "[catalogue]") {
  const std::vector<Warehouse<>> warehouses{{100, 60, 2, 800, 1, 10}, {300, 90, 1, 500, 1, 90}};
  std::vector<Item> items;
  for (const Warehouse<>& w : warehouses) {
    items.push_back({std::vector(20, 90.0), w, {}, 7});
    items.back().forecast.assign(5, w.demand_mean);
    items.back().forecast_sd.assign(5, w.demand_sd);
  }
  items.insert(items.begin() + 1, items[0]);
  items[1].product.reset();
  CatalogueOptions options{Period::week, {}, Shortage::backorders};
  for (const bool separate : {false, true}) {
    options.goal.separate_levels = separate;
    const CataloguePlan plan = plan_catalogue(items, options);
    const Network<> network = gamma_network(warehouses);
    const Plan<> expected = separate ? solve_separately(network) : solve(network);
    REQUIRE(
        (plan.products.size() == 2 && plan.items[2].product == 0 && plan.items[1].product == 1));
    REQUIRE(plan.items[0].policy.reorder_point == expected.reorder_point[0]);
    REQUIRE(plan.items[2].policy.reorder_point == expected.reorder_point[1]);
    REQUIRE_THAT(plan.products[0].cost.total(), near(expected.cost.total(), 1e-9));
    REQUIRE_THAT(plan.products[0].baseline.value().cost,
                 near(baseline(network).cost.total(), 1e-9));
    REQUIRE(plan.products[0].shared.has_value() == separate);
  }
}

TEST_CASE("a store that is too small refuses today's plan, and is flagged where it will be",
          "[catalogue]") {
  Item item = constant_item(20, 100);
  item.warehouse.max_stock = 700;
  item.forecast = {100, 100, 100, 100, 100, 900, 900};
  const ItemPlan later = plan_one(item, filling(Period::week, 7));
  REQUIRE((!later.refusal && needs(later, Attention::no_room)));
  for (const PeriodPlan& period : later.schedule)
    REQUIRE(period.reorder_point + period.order_quantity <= 700);

  Item bulky = constant_item(20, 0);
  bulky.warehouse.min_order = 50;
  bulky.warehouse.max_stock = 40;
  bulky.forecast = {0, 0, 0, 5};
  const ItemPlan never = plan_catalogue({item, bulky}, filling(Period::week, 3)).items[1];
  REQUIRE((never.schedule.at(2).order_quantity == 0 && needs(never, Attention::no_room)));

  item.forecast = {900, 900, 900};
  const CataloguePlan now = plan_catalogue({constant_item(20, 100), item}, filling(Period::week));
  REQUIRE_THAT(now.items[1].refusal.value().what(), says("item 1: max_stock is 700"));
  REQUIRE((now.products[1].status == Status::failed && now.items[1].policy.order_quantity == 0));
  REQUIRE((now.items[0].policy.order_quantity > 0 && now.replayed.items == 1));
}

TEST_CASE("the order of the work changes nothing, and progress rises to 1", "[catalogue]") {
  const std::vector<Item> items = moving_catalogue(8);
  CatalogueOptions options = filling(Period::week);
  const CataloguePlan expected = plan_catalogue(items, options);
  std::vector<double> shares;
  options.progress = [&](double done) { shares.push_back(done); };
  options.for_each = [](std::size_t count, const std::function<void(std::size_t)>& work) {
    while (count > 0) work(--count);
  };
  const CataloguePlan plan = plan_catalogue(items, options);
  REQUIRE((plan.lift == expected.lift && plan.replayed.cost == expected.replayed.cost &&
           plan.plain_rule_stock == expected.plain_rule_stock));
  REQUIRE(
      (shares.size() > 10 && std::is_sorted(shares.begin(), shares.end()) && shares.back() == 1));
}

TEST_CASE("a bad catalogue is refused by item and field", "[catalogue]") {
  const Item good = constant_item(10, 5);
  const CatalogueOptions usual = filling(Period::week);
  const auto with = [&](const std::function<void(Item&)>& spoil) {
    Item bad = good;
    spoil(bad);
    return refusal({good, bad}, usual);
  };
  REQUIRE_THAT(with([](Item& item) { item.demand[3] = -1; }), says("item 1: demand is -1"));
  REQUIRE_THAT(with([](Item& item) { item.demand[3] = 1e200; }),
               says("item 1: demand") && says("change units"));
  REQUIRE_THAT(with([](Item& item) { item.demand.pop_back(); }),
               says("item 1: demand has 9 periods"));
  REQUIRE_THAT(with([](Item& item) { item.forecast = {HUGE_VAL}; }),
               says("item 1: forecast is inf"));
  REQUIRE_THAT(with([](Item& item) { item.warehouse.holding_cost = 0; }),
               says("item 1: holding_cost"));
  REQUIRE_THAT(with([](Item& item) { item.warehouse.lead_time = 1e9; }), says("item 1: lead_time"));
  REQUIRE_THAT(with([](Item& item) { item.warehouse.penalty_cost = 1; }),
               says("item 1: penalty_cost"));
  REQUIRE_THAT(with([](Item& item) {
                 item.target = {Target::fill_rate, 1};
               }),
               says("item 1: target"));
  REQUIRE_THAT(with([](Item& item) { item.stock = {{kNaN}}; }), says("item 1: on_hand"));
  REQUIRE_THAT(with([](Item& item) { item.warehouse = {0, 0, 0, 9, 1, 0, 2, 0, 99, 0, 0}; }),
               says("item 1: lead_time_sd"));
  Item absurd = good;
  absurd.warehouse.review_period = 0;
  absurd.forecast = {5, 5, 5, 1e-30, 1e-30};
  absurd.forecast_sd = {1, 1, 1, 1e30, 1e30};
  REQUIRE_THAT(refusal({good, absurd}, filling(Period::week, 5)), says("item 1: "));
  REQUIRE_THAT(refusal({}, usual), says("at least one item"));
  CatalogueOptions greedy = usual;
  greedy.holdout = 9;
  REQUIRE_THAT(refusal({good}, greedy), says("at least two periods"));
}

TEST_CASE("each warehouse with a target of its own is planned alone", "[catalogue]") {
  const std::vector<Warehouse<>> rows{{100, 30, 2, 800, 1, 0}, {300, 90, 1, 500, 1, 9}};
  const ProductPlan plan = plan_product(Network<>(rows), {}, {{Target::fill_rate, 0.99}, {}});
  const Plan<> first = solve_fill_rate(Network<>({rows[0]}), 0.99);
  const Plan<> second = solve(Network<>({rows[1]}));
  REQUIRE(plan.policies.at(0).reorder_point == first.reorder_point[0]);
  REQUIRE(plan.policies.at(1).reorder_point == second.reorder_point[0]);
  REQUIRE_THAT(plan.cost.total(), near(first.cost.total() + second.cost.total(), 1e-14));
  REQUIRE_THROWS_AS(plan_product(Network<>(rows), {}, {Target{}}), std::invalid_argument);
}

}  // namespace planning
