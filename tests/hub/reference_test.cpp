#include <fstream>
#include <nlohmann/json.hpp>
#include <restock/hub/simulate.hpp>
#include <restock/hub/solve.hpp>

#include "support/catch.hpp"

namespace hub_reference {

using namespace restock;
using nlohmann::json;

json reference() { return json::parse(std::ifstream(RESTOCK_SOURCE_DIR "/tests/data/hub.json")); }

/// Holding costs 1 everywhere, so a holding cost is a stock.
struct Given {
  Warehouse<> hub;
  Network<> network;
  HubPolicies policies;
};

Given read(const json& entry) {
  HubPolicies policies{{entry["hub"]["Q"], entry["hub"]["r"]}};
  std::vector<Warehouse<>> warehouses;
  std::vector<Distribution<>> demands;
  for (const json& row : entry["warehouses"]) {
    Warehouse<> w{row["demand_mean"], row["demand_sd"], row["lead_time"], 1, 1};
    w.review_period = entry["review_period"].get<double>();
    warehouses.push_back(w);
    demands.push_back(fit(row["kind"] == "g"   ? Family::gamma
                          : row["kind"] == "p" ? Family::poisson
                                               : Family::negative_binomial,
                          w));
    policies.warehouses.push_back({row["Q"], row["r"]});
  }
  const bool lost = entry["name"].get<std::string>().find("lost sales") != std::string::npos;
  return {{0, 0, entry["hub"]["lead_time"], 1, 1},
          Network<>(warehouses, lost ? Shortage::lost_sales : Shortage::backorders, demands),
          policies};
}

double stock_of(const Performance<>& figures) { return figures.cost.cycle + figures.cost.safety; }

TEST_CASE("the hub's model matches exact and simulated networks", "[hub]") {
  const json all = reference();
  int exact_networks = 0;
  for (const json& entry : all["networks"]) {
    CAPTURE(entry["name"]);
    const Given given = read(entry);
    const HubPlan plan = price_with_hub(given.hub, given.network, given.policies);
    const bool exact = entry.contains("exact");
    exact_networks += exact ? 1 : 0;
    const bool lost = given.network.shortage() == Shortage::lost_sales;
    for (std::size_t i = 0; i <= plan.warehouses.size(); ++i) {
      CAPTURE(i);
      const auto expected = [&](const char* key) -> double {
        return exact ? entry["exact"][i][key] : entry["simulated"][i][key][0];
      };
      const bool is_hub = i == plan.warehouses.size();
      if (is_hub && lost) continue;
      const Performance<>& figures = is_hub ? plan.hub : plan.warehouses[i];
      CHECK_THAT(figures.fill_rate, within(expected("fill"), exact ? 0.002 : 0.01));
      CHECK_THAT(stock_of(figures),
                 near(expected("stock"), exact ? 0.005 : 0.03) || within(expected("stock"), 1e-3));
      if (is_hub || lost) continue;
      CHECK_THAT(figures.service_level, within(expected("level"), exact ? 0.002 : 0.02));
      CHECK_THAT(plan.mean_wait[i], near(expected("wait"), exact ? 0.005 : 0.05));
    }
  }
  REQUIRE(exact_networks == 6);
}

TEST_CASE("the hub's model gives the costs that Axsater published", "[hub]") {
  const json all = reference();
  int covered = 0;
  for (const json& entry : all["published"]["cases"]) {
    const double quantity = entry["Q"];
    const double point = entry["r"];
    if (entry["r0"] < -quantity) continue;
    ++covered;
    CAPTURE(entry.dump());
    Warehouse<> w{entry["D"], std::sqrt(entry["D"].get<double>()), 1, 1, 1};
    w.review_period = 0;
    const std::size_t count = entry["N"];
    const Network<> network(std::vector(count, w), Shortage::backorders,
                            std::vector(count, fit(Family::poisson, w)));
    const HubPlan plan = price_with_hub(
        {0, 0, 1, 1, 1}, network,
        {{entry["Q0"], entry["r0"]}, std::vector<StockPolicy>(count, {quantity, point})});
    double cost = stock_of(plan.hub);
    for (std::size_t i = 0; i < count; ++i) {
      const double net_stock = point + (quantity + 1) / 2 - w.demand_mean * (1 + plan.mean_wait[i]);
      cost += stock_of(plan.warehouses[i]) +
              entry["b"].get<double>() * (stock_of(plan.warehouses[i]) - net_stock);
    }
    CHECK_THAT(cost, near(entry["cost"], 0.002));
  }
  REQUIRE(covered == 55);
}

TEST_CASE("the hub's simulator agrees with an independent one", "[hub]") {
  const json all = reference();
  for (const json& entry : all["networks"]) {
    CAPTURE(entry["name"]);
    const Given given = read(entry);
    const HubSimulation seen =
        simulate_with_hub(given.hub, given.network, given.policies, {7, 4000});
    for (std::size_t i = 0; i <= seen.warehouses.size(); ++i) {
      const auto check = [&](const char* key, const Measurement<>& measured) {
        CAPTURE(i, key);
        const json& known = entry["simulated"][i][key];
        // Twice the 95% interval of the difference, since some 300 figures are compared.
        CHECK_THAT(
            measured.mean,
            within(known[0], 2 * std::hypot(measured.half_width, known[1].get<double>()) + 1e-9));
      };
      const bool is_hub = i == seen.warehouses.size();
      const Simulation<>& site = is_hub ? seen.hub : seen.warehouses[i];
      check("fill", site.fill_rate);
      check("stock", site.holding_cost);
      check("orders", site.ordering_cost);
      if (is_hub) continue;
      check("level", site.service_level);
      check("wait", seen.mean_wait[i]);
    }
  }
}

}  // namespace hub_reference
