#include "support/catch.hpp"
#include "support/hub_grid.hpp"

namespace hub_solving {

using namespace restock;
using hub_grid::Case;

HubPlan solve(const Case& one) { return solve_with_hub(one.hub, one.network, one.goal); }

/// `one` after `change(warehouse)` for each of its warehouses.
template <typename Change>
Case changed(Case one, const Change& change) {
  Warehouses rows = one.network.warehouses();
  std::vector<Distribution<>> demands;
  for (Warehouse<>& w : rows) {
    change(w);
    demands.push_back(fit(one.family, w));
  }
  one.network = Network<>(rows, one.network.shortage(), demands);
  return one;
}

TEST_CASE("plans with a hub keep their promise in simulation", "[hub][long]") {
  for (int seed = 0; seed < 18; ++seed) {
    CAPTURE(seed);
    const Case one = hub_grid::invent(seed, Shortage::backorders, 2 + seed % 4);
    const HubPlan plan = solve(one);
    REQUIRE(plan.converged());
    for (const Performance<>& row : plan.warehouses) {
      if (!one.goal.fill_rates.empty()) REQUIRE(row.fill_rate >= one.goal.fill_rates[0]);
      if (one.goal.fill_rates.empty() && one.family == Family::gamma)
        REQUIRE_THAT(row.service_level, near(plan.service_level, 1e-6));
    }
    REQUIRE_THAT(price_with_hub(one.hub, one.network, plan.policies).cost.total(),
                 near(plan.cost.total(), 1e-12));
    const hub_grid::Errors errors = hub_grid::errors(one, plan, 8000);
    for (const double error : errors.fill_rates) REQUIRE(std::abs(error) < 0.01);
    REQUIRE(std::abs(errors.cost) < 0.02);
  }
}

TEST_CASE("the sums of many warehouses keep their variance", "[hub]") {
  const Case one = hub_grid::invent(4, Shortage::backorders, 300);
  HubPolicies policies;
  double flow = 0;
  for (const Warehouse<>& w : one.network.warehouses()) {
    policies.warehouses.push_back({std::round(detail::free_quantity(w)), 5});
    flow += w.demand_mean;
  }
  policies.hub = {200, std::round(flow * one.hub.lead_time)};
  const HubPlan plan = price_with_hub(one.hub, one.network, policies);
  const HubSimulation seen = simulate_with_hub(one.hub, one.network, policies, {1, 1000});
  REQUIRE_THAT(plan.hub.fill_rate, within(seen.hub.fill_rate.mean, 0.015));
  REQUIRE_THAT(plan.hub.cost.total(), near(seen.hub.total_cost.mean, 0.02));
}

TEST_CASE("the search finds what trying every policy of a small network finds", "[hub][long]") {
  Warehouse<> w{1, 1, 1, 6, 1};
  w.review_period = 0;
  const Network<> network({w, w}, Shortage::backorders,
                          {fit(Family::poisson, w), fit(Family::poisson, w)});
  const Warehouse<> hub{0, 0, GENERATE(2.0, 6.0), 15, 0.6};
  double best = HUGE_VAL;
  for (int lot = 1; lot <= 7; ++lot) {
    for (int hub_lot = 4; hub_lot <= 20; ++hub_lot) {
      for (int hub_point = -4; hub_point <= 14; ++hub_point) {
        HubPolicies policies{{1.0 * hub_lot, 1.0 * hub_point}, {2, {1.0 * lot, 0}}};
        HubPlan plan = price_with_hub(hub, network, policies);
        while (plan.warehouses[0].fill_rate < 0.95 && plan.cost.total() < best) {
          policies.warehouses[1].reorder_point = ++policies.warehouses[0].reorder_point;
          plan = price_with_hub(hub, network, policies);
        }
        best = std::min(best, plan.cost.total());
      }
    }
  }
  REQUIRE(solve_with_hub(hub, network, {{0.95}}).cost.total() <= best * 1.01);
}

TEST_CASE("with lost sales no plan can deadlock, and policies that could are refused", "[hub]") {
  for (int seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Case one = hub_grid::invent(seed, Shortage::lost_sales, 2);
    one.hub.holding_cost = 3;  // It would like to be empty.
    HubPlan plan = solve(one);
    const HubSimulation seen = simulate_with_hub(one.hub, one.network, plan.policies, {1, 2000});
    for (std::size_t i = 0; i < 2; ++i)
      REQUIRE_THAT(seen.warehouses[i].fill_rate.mean, within(plan.warehouses[i].fill_rate, 0.02));
    plan.policies.hub = {3 * plan.policies.warehouses[0].order_quantity,
                         -2 * plan.policies.warehouses[0].order_quantity};
    REQUIRE_THROWS_WITH(price_with_hub(one.hub, one.network, plan.policies), says("wait for ever"));
  }
}

TEST_CASE("the search keeps out of where the model misleads, and pricing says so", "[hub]") {
  // One lumpy warehouse. A hub that waits for its later lots would promise 19 points too much.
  Warehouse<> w{0.08, 1.3, 3, 5, 1, 300};
  w.review_period = 7;
  const Warehouse<> hub{0, 0, 8, 600, 2};
  const Case one{hub,
                 Network<>({w}, Shortage::backorders, {fit(Family::negative_binomial, w)}),
                 {},
                 Family::negative_binomial};
  REQUIRE(std::abs(hub_grid::errors(one, solve(one), 20000).fill_rates[0]) < 0.02);
  REQUIRE(price_with_hub(hub, one.network, {{40, -35}, {{5, 15}}}).doubtful);
  REQUIRE(!price_with_hub(hub, one.network, {{40, -5}, {{5, 15}}}).doubtful);

  const Case lossy = hub_grid::invent(0, Shortage::lost_sales);
  REQUIRE(
      price_with_hub(lossy.hub, lossy.network, {{2720, -272}, {{272, 38}, {1088, 280}}}).doubtful);
}

TEST_CASE("a hub's reorder point gives the same orders with any remainder in its stock", "[hub]") {
  for (const int seed : {1, 3, 9}) {
    const HubPlan plan = solve(hub_grid::invent(seed, Shortage::lost_sales, 2));
    const double lot = plan.common_lot;
    REQUIRE(lot > 1);
    const auto lots_left_at_order = [&](double remainder) {
      double lots = 1000;
      while (lots * lot + remainder > plan.policies.hub.reorder_point) --lots;
      return lots;
    };
    REQUIRE(lots_left_at_order(lot - 1) == lots_left_at_order(0));
    REQUIRE(lots_left_at_order(0) >= -1);  // Else it would deadlock.
  }
}

TEST_CASE("with lost sales a looser target never costs much more", "[hub]") {
  Case one = hub_grid::invent(3, Shortage::lost_sales, 3);
  one.hub.holding_cost = 3;
  one.goal.fill_rates = {0.97};
  const HubPlan strict = solve(one);
  one.goal.fill_rates = {0.95};
  const HubPlan loose = solve(one);
  REQUIRE(
      (!strict.raised && loose.raised && loose.cost.total() <= strict.cost.total() * (1 + 1e-3)));
}

TEST_CASE("a hub's lot far under a warehouse's is still resolved", "[hub]") {
  Warehouse<> small{2, std::sqrt(2), 3, 1, 1};
  small.review_period = 0;
  Warehouse<> large = small;
  large.demand_mean = 30;
  const Network<> network({small, large}, Shortage::backorders,
                          {fit(Family::poisson, small), fit(Family::poisson, large)});
  // It has no stock, so each lot waits the whole lead time.
  const HubPlan plan = price_with_hub({0, 0, 6, 0, 1}, network, {{1, -1}, {{1, 25}, {2000, 300}}});
  REQUIRE_THAT(plan.mean_wait[0], near(6, 1e-3));
}

TEST_CASE("a hub's plan keeps order limits, packs and each warehouse's own target", "[hub]") {
  double pack = 2;
  Case one =
      changed(hub_grid::invent(GENERATE(3, 5), Shortage::backorders, 3), [&](Warehouse<>& w) {
        w.order_multiple = ++pack;
        w.min_order = pack == 3 ? 3 * std::ceil(detail::free_quantity(w)) : 0;
      });
  one.hub.order_multiple = 7;
  one.hub.max_order = 7 * std::ceil(one.network.warehouse(0).min_order / 14);
  one.goal.fill_rates = {0.9, 0.99, 0.95};
  const HubPlan plan = solve(one);
  REQUIRE((std::fmod(plan.policies.hub.order_quantity, 7) == 0 &&
           plan.policies.hub.order_quantity <= one.hub.max_order));
  REQUIRE((plan.hub_limit == Limit::max_order && plan.limit[0] == Limit::min_order));
  for (std::size_t i = 0; i < 3; ++i) {
    const Warehouse<>& w = one.network.warehouses()[i];
    const double quantity = plan.policies.warehouses[i].order_quantity;
    REQUIRE((std::fmod(quantity, w.order_multiple) == 0 && quantity >= w.min_order));
    REQUIRE(plan.warehouses[i].fill_rate >= one.goal.fill_rates[i]);
  }
}

TEST_CASE("the baseline is the plan whose hub ships 95% at once", "[hub]") {
  Case one = hub_grid::invent(9, Shortage::backorders);
  one.goal.with_baseline = true;
  const HubPlan free = solve(one);
  const HubPlan held = detail::search_with_hub({one.hub, one.network}, {one.goal, 0.95});
  REQUIRE((free.hub.fill_rate < 0.9 && held.hub.fill_rate >= 0.95));
  REQUIRE((free.baseline_cost == held.cost.total() && free.cost.total() < held.cost.total()));
}

TEST_CASE("a hub that is never short leaves the warehouses as they are alone", "[hub]") {
  const Case one = hub_grid::invent(4, Shortage::backorders, 2);
  const HubPlan plan = price_with_hub(one.hub, one.network, {{100, 1e4}, {{12, 6}, {20, 9}}});
  REQUIRE((plan.hub.fill_rate == 1 && plan.mean_wait[1] == 0));
  REQUIRE_THAT(plan.warehouses[1].cost.total(),
               near(performance(one.network, 1, 20, 9).cost.total(), 1e-12));
}

TEST_CASE("idle warehouses, normal demand and no review period are taken with a hub", "[hub]") {
  const Warehouse<> hub{0, 0, 10, 500, 0.5};
  Warehouse<> w{20, 15, 2, 100, 1, 40};
  const Warehouse<> idle{0, 0, 2, 100, 1, 40};
  const HubPlan plain = solve_with_hub(hub, Network<>({idle, w}));
  w.review_period = 0;
  const HubPlan gamma =
      solve_with_hub(hub, Network<>({w}, Shortage::lost_sales, {fit(Family::gamma, w)}));
  REQUIRE((plain.cost.total() == gamma.cost.total() &&
           plain.policies.warehouses[0].order_quantity == 0));
  REQUIRE(solve_with_hub(hub, Network<>({idle})).cost.total() == 0);
}

TEST_CASE("what a hub's model does not cover is refused by name", "[hub]") {
  const Case one = hub_grid::invent(3, Shortage::backorders, 2);
  const auto refuses = [&](const char* text, const auto& change) {
    REQUIRE_THROWS_WITH(solve(changed(one, change)), says(text));
  };
  refuses("warehouse 0: lead_time_sd", [](Warehouse<>& w) { w.lead_time_sd = 1; });
  refuses("warehouse 0: max_stock", [](Warehouse<>& w) { w.max_stock = 1e6; });
  refuses("warehouse 0: penalty_cost", [](Warehouse<>& w) { w.penalty_cost = 1; });
  refuses("warehouse 1: review_period", [](Warehouse<>& w) { w.review_period = w.demand_mean; });
  Case other = one;
  other.family = Family::lognormal;
  REQUIRE_THROWS_WITH(solve(changed(other, [](Warehouse<>&) {})),
                      says("warehouse 0: distribution"));
  const auto refuses_hub = [&](const char* text, double Warehouse<>::*field, double value) {
    other = one;
    other.hub.*field = value;
    REQUIRE_THROWS_WITH(solve(other), says(text));
  };
  refuses_hub("hub 0: demand_mean", &Warehouse<>::demand_mean, 5);
  refuses_hub("hub 0: lead_time is -1", &Warehouse<>::lead_time, -1);
  refuses_hub("hub 0: holding_cost", &Warehouse<>::holding_cost, 0);
  REQUIRE_THROWS_WITH(price_with_hub(one.hub, one.network, {{10, 0}, {{5, 5}}}),
                      says("one policy per warehouse"));
  REQUIRE_THROWS_WITH(price_with_hub(one.hub, one.network, {{10, -11}, {{5, 5}, {5, 5}}}),
                      says("hub 0: reorder_point"));
}

}  // namespace hub_solving
