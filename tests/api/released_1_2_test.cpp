// Every public name that 1.2 added. Never change or remove a line of it.
#include <restock/demand/empirical.hpp>
#include <restock/hub/simulate.hpp>
#include <restock/hub/solve.hpp>
#include <restock/model/fit.hpp>
#include <restock/planning/catalogue.hpp>
#include <restock/planning/doubts.hpp>
#include <restock/planning/own_spread.hpp>
#include <restock/planning/periods.hpp>
#include <restock/planning/simulate_policy.hpp>
#include <restock/planning/together.hpp>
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

TEST_CASE("released in 1.2: a product's plan, and the doubts about it", "[api]") {
  const Network<> network({{10, 30, 1, 20, 1, 50}});
  const PlanningGoal goal{{Target::none, 0}, true, Options<>()};
  ProductPlan plan = plan_product(network, goal, {Target{Target::none}});
  compare(network, goal, plan);
  REQUIRE((plan.status == Status::converged && plan.bound == Bound::none && plan.proved_optimal &&
           !plan.planning_cost && plan.iterations > 0 && plan.cost_gap < plan.true_cost &&
           plan.service_level > 0));
  REQUIRE((plan.baseline.value().cost > plan.cost.total() && plan.shared.value().level > 0));
  const Policy policy = describe(network, solve(network)).policies.at(0);
  REQUIRE((policy.order_quantity > 0 && policy.reorder_point > 0 && policy.expected.fill_rate > 0 &&
           policy.limit == Limit::none && std::isnan(policy.baseline_cost) &&
           !has_doubtful_cost(policy)));
  const Doubt doubt = doubts(network, 0, policy, Target::service_level).at(0);
  REQUIRE((doubt.kind == Doubt::undershoot && doubt.expected < plan.service_level));
}

TEST_CASE("released in 1.2: a catalogue's plan", "[api]") {
  const Item item{{9, 12, 500, 11, 10, 8},
                  {0, 0, 1, 20, 1, 0},
                  {Target::fill_rate, 0.9},
                  0,
                  Family::gamma,
                  {10},
                  {3},
                  20,
                  30,
                  50,
                  {Stock{5, 0, 0, 0, 0}},
                  false};
  const CatalogueOptions options{Period::month, {}, Shortage::backorders, 2, 0, {}, {}};
  const CataloguePlan plan = plan_catalogue({item}, options);
  REQUIRE((plan.replay_kind == ReplayKind::in_sample && plan.first_replayed == 0 &&
           plan.lift == 0 && plan.products.size() == 1 && plan.plain_rule_stock));
  for (const ReplayTotals& totals : {plan.replayed, plan.current, plan.replayed_where_current}) {
    REQUIRE((totals.items == 1 && totals.promised_fill_rate > totals.fill_rate &&
             totals.units_filled > 0 && totals.promised_service_level > 0 &&
             totals.service_level > 0 && totals.cost > totals.mean_stock));
  }
  const ItemPlan& one = plan.items.at(0);
  const PeriodPlan now = one.schedule.at(0);
  REQUIRE((now.demand_mean == 10 && now.order_quantity == one.policy.order_quantity &&
           now.reorder_point == one.policy.reorder_point));
  REQUIRE((one.product == 0 && one.demand_mean > one.demand_sd && one.family == Family::gamma &&
           one.periods == 6 && !one.refusal && one.at_stake > 0 && !one.held_by_cover &&
           !one.max_position));
  const Order order = one.order.value();
  REQUIRE((order.position == 5 && order.late == 0 && order.quantity == order.value &&
           order.shortfall == 0 && order.days_of_cover > 0 && order.excess == order.excess_value));
  for (const ItemList& list : {plan.orders, plan.flagged_orders, plan.attention})
    REQUIRE((list.items.size() == 1 && list.value > 0));
  REQUIRE((plan.excess.items.empty() && plan.dead.items.empty() && options.max_cover == 365));
  REQUIRE((one.past.size() == 6 && one.first_replayed == 0 && one.replayed_demand == 550 &&
           one.replayed && one.current));
  const Outsized sale = one.outsized.value();
  REQUIRE((sale.period == 2 && sale.demand > sale.counted &&
           one.attention.at(0) == Attention::outsized));
  REQUIRE(to_string(Attention::long_lot) == std::string("long lot"));
}

TEST_CASE("released in 1.2: products under shared limits", "[api]") {
  const std::vector<Network<>> products(2, Network<>({{10, 3, 1, 20, 1, 0}}));
  const ItemTerms item{Footprint{5, 2, 0}, Target(), 15, 20};
  const SharedLimits limits{Overall::value, 0.8, 1000, {1000}};
  const PlanningGoal goal{{Target::fill_rate, 0.99}};
  const JointPlan plan = plan_together(products, {item, item}, goal, limits, ForEach());
  const LimitReport& report = plan.report;
  REQUIRE((limits.any() && plan.products.size() == 2 && report.refusals.empty() &&
           !report.buys_fill_rate && report.without_current == 0));
  REQUIRE((report.fill_rate_price > 0 && report.budget_price == 0 && report.rent.at(0) == 0 &&
           report.room_used.at(0) > 0 && report.cost_gap));
  for (const Standing& at : {report.plan, report.curve.at(0), report.current.value()})
    REQUIRE((at.fill_rate > 0 && at.stock_value > at.cost));

  Item history{{9, 12, 14, 11, 10, 8}, {0, 0, 1, 20, 1, 0}};
  history.footprint = item.footprint;
  CatalogueOptions options{Period::month, goal};
  options.limits = {Overall::units};
  const CataloguePlan planned = plan_catalogue({history}, options);
  REQUIRE((planned.limits && planned.periods_over_limits.empty() && planned.replayed_room.empty() &&
           planned.plain_rule_value && planned.replayed.value_filled > 0 &&
           planned.replayed.stock_value > planned.replayed.mean_stock));
  REQUIRE(to_string(Attention::not_stocked) == std::string("not stocked"));
}

TEST_CASE("released in 1.2: a stock ledger", "[api]") {
  std::vector<OrderLine<>> lines{{1, -5}, {2, 40}};
  REQUIRE((issues_to_demand(lines) == 0 && lines[0].quantity == 5 && lines[1].quantity == 0));
}

TEST_CASE("released in 1.2: dated records, spreads, threads and a simulated policy", "[api]") {
  Item item{demand_per_period({{1, 6}}, {0, 7, 14}, {2}), {0, 0, 1, 20, 1, 5}};
  set_forecast(item, {ForecastLine{14, 21, 9, 3}}, {14, 21});
  item.stock = {Stock()};
  CatalogueOptions options;
  options.for_each = on_threads(2);
  const CataloguePlan plan = plan_catalogue({item}, options);
  REQUIRE((!plan.replayed_over_budget && plan.replayed_over_room.empty() &&
           !plan.items.at(0).order.value().overdue && !LimitReport().far_cheaper));

  Warehouse<> w{4, 0, 1, 20, 1, 5};
  REQUIRE((adopt_spread(w, Family::poisson) && adopt_spread(w, empirical<double>({3, 5}))));
  const SimulatedPolicy run = simulate_policy(Network<>({w}), 0, {9, 6}, Family::normal, {1, 400});
  REQUIRE((run.policy.order_quantity == 9 && run.simulated.fill_rate.mean > 0 && !run.other_shape));
}

/// It compiles only if each is a field.
template <typename... Fields>
constexpr bool are_fields(Fields... /*fields*/) {
  return (std::is_member_object_pointer_v<Fields> && ...);
}

// The tests set these by their places.
static_assert(are_fields(
    &Item::demand, &Item::warehouse, &Item::target, &Item::product, &Item::family, &Item::forecast,
    &Item::forecast_sd, &Item::current_reorder_point, &Item::current_order_quantity,
    &Item::current_max, &Item::discontinued, &Stock::on_hand, &Stock::on_order, &Stock::backorders,
    &Stock::reserved, &Stock::due, &CatalogueOptions::period, &CatalogueOptions::goal,
    &CatalogueOptions::shortage, &CatalogueOptions::ahead, &CatalogueOptions::holdout,
    &CatalogueOptions::progress, &ItemTerms::footprint, &ItemTerms::target,
    &ItemTerms::current_reorder_point, &ItemTerms::current_order_quantity, &Target::kind,
    &Target::value, &PlanningGoal::target, &PlanningGoal::separate_levels, &PlanningGoal::options,
    &PricedLevel::level, &SharedLimits::overall, &SharedLimits::min_fill_rate,
    &SharedLimits::budget, &SharedLimits::room, &Footprint::unit_cost, &Footprint::volume,
    &Footprint::site, &ForecastLine::from, &ForecastLine::to, &ForecastLine::mean,
    &ForecastLine::sd, &HubGoal::fill_rates, &HubGoal::options, &HubGoal::with_baseline));
static_assert(Period::day < Period::week && Period::month < Period::quarter &&
              ReplayKind::rolling != ReplayKind::held_out && Overall::none != Overall::units);
static_assert(std::array{Attention::discontinued, Attention::no_demand, Attention::stopped,
                         Attention::short_order, Attention::late_order, Attention::above_all_demand,
                         Attention::no_room, Attention::risen, Attention::fallen,
                         Attention::falls_short, Attention::unreplayed, Attention::lumpy}
                  .size() == 12);
static_assert(std::array{Doubt::planning_cost, Doubt::skew, Doubt::negative_demand,
                         Doubt::fractional_counts, Doubt::tiny_order, Doubt::many_shortages,
                         Doubt::long_shortages, Doubt::never_orders}
                  .size() == 8);

TEST_CASE("released in 1.2: a hub", "[api]") {
  const Warehouse<> hub{0, 0, 5, 100, 0.5};
  const Network<> network({{10, 3, 1, 20, 1, 0}}, Shortage::backorders);
  const HubPlan plan = solve_with_hub(hub, network, HubGoal{{0.95}, Options<>(), true});
  REQUIRE((plan.converged() && plan.status == Status::converged && plan.bound == Bound::none &&
           !plan.doubtful && !plan.raised && plan.common_lot > 0 &&
           plan.limit.at(0) == plan.hub_limit && plan.baseline_cost >= plan.cost.total()));
  REQUIRE((plan.hub.fill_rate < 1 && plan.mean_wait.at(0) > 0 &&
           plan.service_level == plan.warehouses.at(0).service_level));
  const HubPolicies policies{
      StockPolicy{plan.policies.hub.order_quantity, plan.policies.hub.reorder_point},
      plan.policies.warehouses};
  REQUIRE(price_with_hub(hub, network, policies).converged());
  const HubSimulation seen = simulate_with_hub(hub, network, policies, {1, 400});
  REQUIRE((seen.total_cost.mean > seen.hub.total_cost.mean &&
           seen.warehouses.at(0).fill_rate.mean > 0 && seen.mean_wait.at(0).mean > 0));
}

}  // namespace released_1_2
