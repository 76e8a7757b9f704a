#include "planning/invented.hpp"

namespace planning {

TEST_CASE("the level is the mean whose weights halve in 4 weeks and 1.5 horizons", "[forecast]") {
  const Item item =
      item_with(30, [](int week) { return week < 20 ? 100 + week % 3 : 160 - week % 2; });
  double sum = 0;
  double weights = 0;
  for (std::size_t week = 0; week < 30; ++week) {
    const double weight = std::pow(0.5, static_cast<double>(29 - week) / (4 + 1.5 * 3));
    sum += weight * item.demand[week];
    weights += weight;
  }
  REQUIRE_THAT(plan_one(item, filling(Period::week)).demand_mean, near(sum / weights, 1e-12));
}

TEST_CASE("a season that the years agree on is forecast, and the stock comes before it",
          "[forecast]") {
  const auto truth = [](int month) {
    return month % 12 == 10 ? 300.0 : month % 12 == 11 ? 200.0 : 100.0;
  };
  Random random(1);
  const Item item = item_with(
      48, [&](int month) { return std::round(truth(month) * random.uniform(0.95, 1.05)); });
  const ItemPlan plan = plan_one(item, filling(Period::month, 24));
  for (int month = 0; month < 24; ++month)
    REQUIRE_THAT(plan.schedule.at(static_cast<std::size_t>(month)).demand_mean,
                 near(truth(month), 0.06));
  // With a lead time of two months, September's review must cover November.
  const auto top = [&](std::size_t month) {
    return plan.schedule[month].reorder_point + plan.schedule[month].order_quantity / 2;
  };
  REQUIRE(top(8) > top(7) + 150);
  REQUIRE(plan.schedule[0].reorder_point == plan.policy.reorder_point);
  REQUIRE(plan.schedule[0].order_quantity == plan.policy.order_quantity);
  REQUIRE(!needs(plan, Attention::risen));
}

TEST_CASE("items that move together show a season after one year, and noise shows none",
          "[forecast]") {
  for (const double peak : {1.0, 2.0}) {
    Random random(2);
    std::vector<Item> items;
    items.reserve(41);
    for (int i = 0; i < 40; ++i) {
      items.push_back(item_with(12, [&](int month) {
        return std::round(random.uniform(70, 130) * (month == 2 ? peak : 1));
      }));
    }
    items.push_back(item_with(12, [](int month) { return month < 8 ? 0 : 50; }));
    const CataloguePlan plan = plan_catalogue(items, filling(Period::month, 6));
    for (const ItemPlan* item : {&plan.items.front(), &plan.items.back()})
      REQUIRE_THAT(item->schedule[2].demand_mean / item->schedule[5].demand_mean, near(peak, 0.1));
  }
}

TEST_CASE("unknown periods are not zeros, and neither is the time before a launch", "[forecast]") {
  const Item gaps = item_with(200, [](int day) { return day % 9 < 4 || day > 190 ? kNaN : 10; });
  const Item late = item_with(200, [](int day) { return day < 137 ? 0 : 10; });
  for (const Item& item : {gaps, late}) {
    const ItemPlan plan = plan_one(item, filling(Period::day));
    REQUIRE_THAT(plan.demand_mean, near(10.0, 1e-12));
    REQUIRE(plan.demand_sd == 0);
    REQUIRE(plan.periods ==
            static_cast<std::size_t>(std::count(item.demand.begin(), item.demand.end(), 10)));
    REQUIRE(plan.replayed.value().fill_rate > 0.9);
  }
  const ItemPlan never = plan_one(constant_item(20, kNaN), filling(Period::week));
  REQUIRE((never.policy.order_quantity == 0 && needs(never, Attention::no_demand)));
}

TEST_CASE("one outsized sale is cut and named, but two are demand", "[forecast]") {
  Item item = constant_item(91, 10);
  item.warehouse = {0, 0, 7, 20, 2.0 / 365, 0};
  const double usual = plan_one(item, filling(Period::day)).policy.reorder_point;
  item.demand[45] = 5010;
  const ItemPlan once = plan_one(item, filling(Period::day));
  REQUIRE(needs(once, Attention::outsized));
  REQUIRE((once.outsized.value().period == 45 && once.outsized->demand == 5010 &&
           once.outsized->counted == 30));
  REQUIRE_THAT(once.policy.reorder_point, within(usual, 8));
  item.demand[20] = 5010;
  const ItemPlan twice = plan_one(item, filling(Period::day));
  REQUIRE((!twice.outsized && twice.policy.reorder_point > 1000));
}

TEST_CASE("one late sale is no trend, and a reorder point above all demand is flagged",
          "[forecast]") {
  const auto selling = [](double lead_time,
                          const std::vector<std::pair<std::size_t, double>>& sales) {
    Item item = constant_item(731, 0);
    item.warehouse = {0, 0, lead_time, 50, 1000.0 / 365, 0};
    for (const auto& [day, units] : sales) item.demand[day] = units;
    return plan_one(item, filling(Period::day));
  };
  REQUIRE(selling(30, {{700, 1}}).policy.reorder_point <= 1);
  const ItemPlan bulk = selling(30, {{715, 100}});
  REQUIRE(needs(bulk, Attention::above_all_demand) == (bulk.policy.reorder_point > 100));
  REQUIRE(bulk.policy.reorder_point < 200);
  const ItemPlan cluster = selling(90, {{703, 4}, {712, 5}, {724, 5}});
  REQUIRE(cluster.policy.reorder_point > 14);
  REQUIRE(cluster.attention.at(0) == Attention::above_all_demand);
  REQUIRE(needs(cluster, Attention::unreplayed));
  REQUIRE(needs(selling(30, {{20, 1}, {260, 1}}), Attention::stopped));
}

TEST_CASE("an item that never varies takes no spread or drift from others", "[forecast]") {
  std::vector<Item> items = moving_catalogue(5);
  for (Item& item : items) item.demand.resize(40);
  items.push_back(constant_item(40, 100));
  REQUIRE(plan_catalogue(items, filling(Period::week)).items.back().demand_sd == 0);
}

TEST_CASE("an item that stopped years ago is not stocked", "[forecast]") {
  Item item = item_with(2000, [](int week) { return week < 900 ? 1000.5 : 0; });
  item.warehouse.lead_time = 0;
  const ItemPlan plan = plan_one(item, filling(Period::week));
  REQUIRE((plan.demand_mean == 0 && plan.policy.order_quantity == 0 && !plan.refusal));
  REQUIRE(needs(plan, Attention::stopped));
}

}  // namespace planning
