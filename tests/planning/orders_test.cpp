#include "planning/invented.hpp"

namespace planning {

TEST_CASE("a seasonal item is ordered before its season, however long it was silent", "[orders]") {
  // Twelve weeks a year, and the next of them starts now.
  Item item = item_with(104, [](int week) { return week % 52 < 12 ? 100 : 0; });
  item.stock = {{}};
  REQUIRE(plan_one(item, filling(Period::week)).order.value().quantity > 0);
  std::fill_n(item.demand.begin(), 64, 100);
  const ItemPlan stopped = plan_one(item, filling(Period::week));
  REQUIRE((needs(stopped, Attention::stopped) && stopped.order.value().quantity == 0));
  item.forecast = {100, 100, 100};
  REQUIRE(plan_one(item, filling(Period::week)).order.value().quantity > 0);
}

TEST_CASE("excess is what lies beyond a year, and dead stock is all of it", "[orders]") {
  std::vector<Item> items(3, constant_item(24, 100));
  for (Item& item : items) item.footprint.unit_cost = 2;
  items[0].stock = {{1500}};
  items[1].stock = {{1100}};
  items[2].stock = {{30}, {10}};
  items[2].discontinued = true;
  const CataloguePlan plan = plan_catalogue(items, filling(Period::month));
  REQUIRE((plan.excess.items == std::vector<std::size_t>{0} &&
           plan.dead.items == std::vector<std::size_t>{2}));
  REQUIRE_THAT(plan.excess.value, within(600, 2));
  REQUIRE((plan.dead.value == 80 && plan.orders.items.empty()));
  REQUIRE_THAT(plan.items[0].order.value().days_of_cover, near(365 * 1.25, 1e-9));
}

TEST_CASE("days of cover follow the forecast", "[orders]") {
  Item item = constant_item(24, 100);
  item.forecast = {600, 0, 400};
  item.stock = {{900}};
  const Order order = plan_one(item, filling(Period::month)).order.value();
  REQUIRE(order.quantity == 0);
  REQUIRE_THAT(order.days_of_cover, near(2.75 * 365 / 12, 1e-12));
}

TEST_CASE("attention goes to the few items with most at stake", "[orders]") {
  std::vector<Item> items(60, item_with(40, [](int week) { return week < 30 ? 100 : 400; }));
  for (std::size_t i = 0; i < items.size(); ++i)
    items[i].footprint.unit_cost = static_cast<double>(i + 1);
  const CataloguePlan plan = plan_catalogue(items, filling(Period::week));
  REQUIRE((plan.attention.items.size() == 20 && plan.attention.items.front() == 59 &&
           plan.attention.items.back() == 40));
  REQUIRE((needs(plan.items[40], Attention::risen) && plan.items[39].attention.empty()));
  const Item rare = item_with(104, [](int week) { return week == 30 || week == 80 ? 1 : 0; });
  REQUIRE(plan_one(rare, filling(Period::week)).attention.empty());
}

TEST_CASE("a minimum and a maximum order up to the maximum", "[orders]") {
  // Each review finds 400 or less, and orders back up to 500. Then two and a half periods' demand
  // leave on average before that stock is seen.
  Item item = constant_item(104, 100);
  item.warehouse.review_period = 1;
  item.current_reorder_point = 450;
  item.current_max = 500;
  const Replay<> today = plan_one(item, filling(Period::week)).current.value();
  REQUIRE_THAT(today.mean_stock, near(250, 1e-9));
  REQUIRE_THAT(today.orders, near(1, 1e-9));
}

}  // namespace planning
