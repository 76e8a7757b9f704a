#include <fstream>
#include <map>
#include <nlohmann/json.hpp>
#include <restock/demand/fit.hpp>
#include <restock/restock.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace {

using nlohmann::json;

json load(const std::string& name) {
  return json::parse(std::ifstream(RESTOCK_SOURCE_DIR "/tests/data/" + name));
}

restock::Network<> network_of(const json& reference, const json& rows) {
  const std::map<std::string, restock::Family> families = {
      {"normal", restock::Family::normal},
      {"gamma", restock::Family::gamma},
      {"lognormal", restock::Family::lognormal},
      {"poisson", restock::Family::poisson},
      {"negative-binomial", restock::Family::negative_binomial}};
  Warehouses warehouses;
  std::vector<restock::Distribution<>> demand;
  for (const json& row : rows) {
    const auto get = [&](const char* key) { return row.value(key, 0.0); };
    const auto& w = warehouses.emplace_back(restock::Warehouse<>{
        get("demand_mean"), get("demand_sd"), get("lead_time"), get("order_cost"),
        get("holding_cost"), get("penalty_cost"), get("lead_time_sd"), get("min_order"),
        row.value("max_order", HUGE_VAL), get("order_multiple")});
    demand.push_back(restock::fit(families.at(reference.value("distribution", "normal")),
                                  w.lead_time_demand_mean(), w.lead_time_demand_sd()));
  }
  const bool lost = reference.at("shortage").get<std::string>() == "lost";
  return restock::Network<>(
      warehouses, lost ? restock::Shortage::lost_sales : restock::Shortage::backorders, demand);
}

void check_against(const restock::Plan<>& plan, const json& expected, bool exact) {
  const double tolerance = exact ? 1e-9 : 1e-6;  // A search gave the others six digits.
  REQUIRE(plan.converged());
  CHECK_THAT(plan.cost.total(),
             near(expected.at("total_cost").get<double>(), exact ? 1e-12 : 1e-8));
  CHECK_THAT(plan.service_level, near(expected.at("service_level").get<double>(), tolerance));
  for (Eigen::Index i = 0; i < plan.order_quantity.size(); ++i) {
    const auto k = static_cast<std::size_t>(i);
    CHECK_THAT(plan.order_quantity[i],
               near(expected.at("order_quantity").at(k).get<double>(), tolerance));
    CHECK_THAT(plan.reorder_point[i],
               near(expected.at("reorder_point").at(k).get<double>(), tolerance));
  }
}

}  // namespace

TEST_CASE("every reference case matches", "[solve]") {
  const json cases = load("cases.json");
  REQUIRE(cases.size() == 24);
  for (const json& reference : cases) {
    INFO(reference.at("name").get<std::string>());
    const restock::Network<> network = network_of(reference, reference.at("warehouses"));
    const restock::Options<> options{reference.at("min_service_level").get<double>(),
                                     reference.at("max_service_level").get<double>()};
    const bool exact = reference.at("digits").get<int>() == 15;
    const restock::Plan<> plan = restock::solve(network, options);
    check_against(plan, reference.at("optimum"), exact);
    CHECK(plan.proved_optimal);
    if (exact)
      check_against(restock::solve_newton(network, options), reference.at("optimum"), true);
    if (reference.contains("baseline"))
      check_against(restock::baseline(network, options), reference.at("baseline"), true);
  }
}

TEST_CASE("the textbook answers match", "[solve]") {
  const json cases = load("textbook.json");
  REQUIRE(cases.size() == 2);
  for (const json& reference : cases) {
    const restock::Network<> network =
        network_of(reference, json::array({reference.at("warehouse")}));
    const json& printed = reference.at("printed");
    const auto tolerance = reference.at("tolerance").get<double>();
    for (const auto& plan : {restock::solve(network), restock::solve_newton(network)}) {
      CHECK_THAT(plan.order_quantity[0],
                 near(printed.at("order_quantity").get<double>(), tolerance));
      CHECK_THAT(plan.reorder_point[0], near(printed.at("reorder_point").get<double>(), tolerance));
      if (printed.contains("total_cost"))
        CHECK_THAT(plan.cost.total(), near(printed.at("total_cost").get<double>(), tolerance));
    }
  }
}
