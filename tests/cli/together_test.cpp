#include "cli/harness.hpp"

namespace together_test {

using namespace harness;

const std::string kRange = contents(kData + "range.csv");

/// The catalogue's figures, added up from the rows of range.csv and of its plan.
struct Sums {
  double units_filled = 0;
  double value_filled = 0;
  double stock_value = 0;
  double north_volume = 0;
};

Sums sums_of(const json& plan) {
  const std::array<double, 6> demand{900, 500, 40, 25, 12, 8};
  const std::array<double, 3> price{0.4, 85, 60};
  const std::array<double, 3> volume{0.001, 0.02, 0.3};
  Sums sums;
  for (std::size_t i = 0; i < demand.size(); ++i) {
    const json& row = plan["products"][i / 2]["warehouses"][i % 2];
    const double stock = number(row, "/order_quantity") / 2 + number(row, "/safety_stock");
    sums.units_filled += demand[i] * number(row, "/fill_rate") / 1485;
    sums.value_filled += price[i / 2] * demand[i] * number(row, "/fill_rate") / 7285;
    sums.stock_value += price[i / 2] * stock;
    sums.north_volume += i % 2 == 0 ? volume[i / 2] * stock : 0;
  }
  return sums;
}

TEST_CASE("solve meets an overall fill rate, a budget and a room", "[cli]") {
  const json units = parsed(pipe("solve", kRange, {"--fill-rate", "99%", "--overall", "units"}));
  REQUIRE_THAT(sums_of(units).units_filled, near(0.99, 1e-6));
  REQUIRE_THAT(number(units, "/stock_value"), near(sums_of(units).stock_value, 1e-12));
  REQUIRE((number(units, "/fill_rate_price") > 0 && units["curve"].size() > 5 &&
           number(units, "/current_stock_value") > 0));
  const json value = parsed(pipe("solve", kRange, {"--fill-rate", "95%", "--overall", "value"}));
  REQUIRE_THAT(sums_of(value).value_filled, near(0.95, 1e-6));

  const json bought = parsed(pipe("solve", kRange, {"--budget", "15000"}));
  REQUIRE(bought["buys_fill_rate"] == true);
  REQUIRE_THAT(bought["warnings"].dump(), says("small and frequent orders"));
  REQUIRE_THAT(sums_of(bought).stock_value, near(15000, 1e-5));

  const json roomy = parsed(
      pipe("solve", kRange, {"--set", "penalty_cost=20", "--room", "North=12", "--room", "99"}));
  REQUIRE_THAT(sums_of(roomy).north_volume, near(12, 1e-5));
  REQUIRE((text(roomy, "/rooms/1/warehouse") == "South" && number(roomy, "/rooms/1/rent") == 0 &&
           number(roomy, "/rooms/0/rent") > 0));
}

TEST_CASE("a row's own fill rate stands, and rows without stock are named", "[cli]") {
  const std::string rows =
      "sku,demand,sd,lead_time,order_cost,holding_cost,fill_rate\n"
      "Cheap,1000,300,2,50,0.1,\nDear,5,2,2,50,90,\nVital,5,2,2,50,90,99%\n";
  const Arguments flags{"--fill-rate", "95%", "--overall", "units", "--min-fill-rate", "0"};
  const Outcome outcome = pipe("solve", rows, flags);
  REQUIRE(number(parsed(outcome), "/products/1/warehouses/0/order_quantity") == 0);
  REQUIRE_THAT(number(parsed(outcome), "/products/2/warehouses/0/fill_rate"), near(0.99, 1e-6));
  REQUIRE_THAT(outcome.err, says("\"Dear\" at \"main\": not worth stocking"));
  REQUIRE(parsed(pipe("simulate", rows, flags))["warehouses"].size() == 2);
}

TEST_CASE("limits that are wrong or cannot be met are refused with the remedy", "[cli]") {
  const auto refused = [](const Arguments& flags) { return refusal(pipe("solve", kRange, flags)); };
  const std::string small = refused({"--budget", "100"});
  REQUIRE_THAT(small, says("--budget is 100, but no plan fits: the least that would do is "));
  const std::string least = small.substr(small.rfind(' ') + 1, small.size() - small.rfind(' ') - 2);
  REQUIRE(pipe("solve", kRange, {"--budget", least}).status == 0);
  REQUIRE_THAT(refused({"--fill-rate", "95%", "--room", "0.1"}),
               says("--room for \"South\" is 0.1"));
  REQUIRE_THAT(refused({"--fill-rate", "95%", "--room", "West=5"}),
               says("no row has that warehouse"));
  REQUIRE_THAT(refused({"--fill-rate", "95%", "--room", "5", "--room", "6"}), says("twice"));
  REQUIRE_THAT(refused({"--budget", "15,000"}), says("no comma"));
  REQUIRE_THAT(refused({"--overall", "units"}), says("needs a --fill-rate"));
  REQUIRE_THAT(refused({"--fill-rate", "95%", "--min-fill-rate", "0.5"}), says("needs --overall"));
  REQUIRE_THAT(refusal(run({"solve", kData + "warehouses.csv", "--budget", "5"})),
               says("unit_cost"));
}

TEST_CASE("plan meets a budget, and draws the curve with today's policy", "[cli]") {
  const Folder folder;
  const json plan =
      parsed(run({"plan", kData + "orders.csv", "--items", kData + "items.csv", "--budget", "12000",
                  "--overall", "value", "--report", folder.path("plan.html"), "--format", "json"}));
  REQUIRE((number(plan, "/stock_value") <= 12000 && number(plan, "/stock_value") > 11800));
  REQUIRE(number(plan, "/replayed_stock_value") > 0);
  const std::string page = contents(folder.path("plan.html"));
  REQUIRE_THAT(page,
               says("What service costs in stock") && says("<title>Today&#39;s policy</title>"));
}

}  // namespace together_test
