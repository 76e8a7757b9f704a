#include <restock/demand/estimate.hpp>

#include "support/catch.hpp"

using restock::estimate_demand;

TEST_CASE("periods without demand count as zero", "[demand]") {
  // 2, 0, 6, 0, 0, 4: the squared distances from the mean of 2 sum to 32.
  for (const auto& estimate :
       {estimate_demand<double>({2, 6, 4}, 6), estimate_demand<double>({2, 0, 6, 0, 0, 4}, 6)}) {
    REQUIRE_THAT(estimate.mean, near(2, 1e-15));
    REQUIRE_THAT(estimate.sd, near(std::sqrt(32.0 / 5), 1e-15));
    REQUIRE_FALSE(estimate.lumpy);
  }
  REQUIRE_THAT(estimate_demand<double>({1e9 + 1, 1e9 + 2, 1e9 + 3}, 3).sd, near(1, 1e-15));
  REQUIRE(estimate_demand<double>({}, 5).mean == 0);
  REQUIRE_THROWS_AS(estimate_demand<double>({1}, 1), std::invalid_argument);
  REQUIRE_THROWS_AS(estimate_demand<double>({1, -1}, 2), std::invalid_argument);
}

TEST_CASE("the estimate flags lumpy demand and suggests a family", "[demand]") {
  REQUIRE(estimate_demand<double>({1, 2, 40}, 12).lumpy);
  REQUIRE_FALSE(estimate_demand<double>({1, 2, 40}, 3).lumpy);
  REQUIRE(estimate_demand<double>({1, 2, 40}, 12).family == restock::Family::negative_binomial);
  REQUIRE(estimate_demand<double>({100, 200, 4000}, 12).family == restock::Family::gamma);
  REQUIRE(estimate_demand<double>({1, 1, 1, 2, 3, 1, 1}, 10).family == restock::Family::poisson);
  REQUIRE(estimate_demand<double>({90, 100, 115}, 3).family == restock::Family::normal);
}
