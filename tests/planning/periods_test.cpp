#include <restock/planning/periods.hpp>

#include "support/catch.hpp"

namespace periods_test {

using namespace restock;

TEST_CASE("lines add up by period, and days without stock are made up for", "[planning]") {
  const std::vector<OrderLine<>> lines{{-1, 99}, {0, 2}, {6, 3}, {7, 10}, {14, 1.5}, {28, 99}};
  REQUIRE(demand_per_period(lines, {0, 7, 14, 21, 28}) == std::vector<double>{5, 10, 1.5, 0});
  const std::vector<double> demand = demand_per_period(lines, {0, 7, 14, 21, 22}, {8, 15, 16, 21});
  REQUIRE(demand[1] == 12);  // 10 in six days is 11.7 in seven.
  REQUIRE_THAT(demand[2], near(2.1, 1e-15));
  REQUIRE(std::isnan(demand[3]));
  REQUIRE_THROWS_WITH(demand_per_period(lines, {7, 7}), says("rising order"));
}

TEST_CASE("a forecast is spread over its days, and a part of a period is scaled up", "[planning]") {
  Item item;
  // 3 a day with a variance of 4, then nothing for a week, then 5 a day with a variance of 1.
  set_forecast(item, {{-2, 7, 27, 6}, {14, 18, 20, 2}}, {0, 7, 14, 21, 28});
  REQUIRE(item.forecast == std::vector<double>{21, 0, 35});
  REQUIRE(item.forecast_sd == std::vector<double>{std::sqrt(28), 0, std::sqrt(7)});
  set_forecast(item, {{7, 14, 7}, {7, 14, 14}}, {0, 7, 14});
  REQUIRE(
      (std::isnan(item.forecast[0]) && item.forecast[1] == 21 && std::isnan(item.forecast_sd[1])));
  set_forecast(item, {{-7, 0, 7}}, {0, 7});
  REQUIRE(item.forecast.empty());
  REQUIRE_THROWS_WITH(set_forecast(item, {{0, 7, -1}}, {0, 7}), says("negative"));
}

}  // namespace periods_test
