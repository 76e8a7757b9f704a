#include <restock/demand/history.hpp>
#include <restock/simulation/replay.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

TEST_CASE("a cancellation undoes its own order", "[history]") {
  std::vector<restock::OrderLine<>> lines{{9, -50}, {1, 50},   {2, 70},  {8, -5},
                                          {3, 4},   {4, -900}, {200, -4}};
  REQUIRE(restock::net_cancellations(lines) == 904);
  std::vector<double> left(lines.size());
  std::transform(lines.begin(), lines.end(), left.begin(),
                 [](const auto& line) { return line.quantity; });
  REQUIRE(left == std::vector<double>{0, 65, 4, 0, 0, 0, 0});
}

TEST_CASE("a ledger's issues are demand, unless they are reversed", "[history]") {
  const auto total = [](std::vector<restock::OrderLine<>> lines, std::size_t reversed) {
    REQUIRE(restock::issues_to_demand(lines) == reversed);
    double sum = 0;
    for (const auto& line : lines) sum += line.quantity;
    return sum;
  };
  REQUIRE(total({{1, -5}, {2, -5}, {3, -900}, {4, 5}, {6, 900}, {7, 40}}, 1) == 10);
  REQUIRE(total({{1, -5}, {2, -5}, {3, -900}, {60, 900}}, 0) == 910);
  // Bought to order.
  REQUIRE(total({{1, 3}, {1, -3}, {9, 4}, {9, -4}}, 0) == 7);
  std::vector<restock::OrderLine<>> bad{{1, std::nan("")}};
  REQUIRE_THROWS_AS(restock::issues_to_demand(bad), std::invalid_argument);
}

TEST_CASE("a short history gets a larger deviation, and a weekly rhythm none", "[history]") {
  const auto fit = restock::fit_history<double>({10, 14, 6, 10}, 2);
  REQUIRE(fit.mean == 10);
  REQUIRE_THAT(fit.sd * fit.sd, near(32.0 / 3 * (1 + 2.0 / 4), 1e-14));
  std::vector<double> days(70);
  for (std::size_t i = 0; i < days.size(); ++i) days[i] = i % 7 < 5 ? 7 : 0;
  REQUIRE(restock::fit_history(days, 8, 7).sd == 0);
  REQUIRE_FALSE(restock::fit_history<double>({0.5, 1}, 1).whole);
  REQUIRE_THROWS_AS(restock::fit_history<double>({1, -1}, 1), std::invalid_argument);
}

TEST_CASE("chance alone seldom passes for a launch or a trend", "[history]") {
  Random random(1);
  int launches = 0;
  int trends = 0;
  double mean = 0;
  for (int i = 0; i < 1000; ++i) {
    std::vector<double> demand(150);
    for (double& units : demand) units = random.below(10) == 0 ? 1 + random.below(19) : 0;
    const auto fit = restock::fit_history(demand, 8);
    launches += fit.launch > 0;
    trends += fit.trend != restock::Trend::steady;
    mean += fit.mean / 1000;
  }
  REQUIRE(launches < 60);
  REQUIRE(trends < 30);
  REQUIRE_THAT(mean, near(1, 0.04));
}

TEST_CASE("a review orders enough lots to pass the reorder point", "[history]") {
  REQUIRE(restock::quantity_due(10.0, 25, 26) == 0);
  REQUIRE(restock::quantity_due(10.0, 25, 25) == 10);
  REQUIRE(restock::quantity_due(10.0, 25, 5) == 30);
}
