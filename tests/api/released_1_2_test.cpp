// Every public name that came after 1.1. Never change or remove a line of it.
#include <restock/model/fit.hpp>
#include <restock/restock.hpp>

#include "support/catch.hpp"

namespace released_1_2 {

using namespace restock;

TEST_CASE("released in 1.2: a plan's own figures, and whole units", "[api]") {
  Warehouse<> w{30, 25, 4, 0, 1, 90};
  w.review_period = 1;
  REQUIRE(fit(Family::normal, w, Units::any).empty());
  const Network<> network({w}, Shortage::lost_sales, {fit(Family::gamma, w, Units::whole)});
  const Plan<> plan = solve(network);
  const Performance<> row = performance(network, plan, 0);
  REQUIRE((!plan.planning_cost && row.order_up_to && row.true_cost == plan.cost.total()));
}

}  // namespace released_1_2
