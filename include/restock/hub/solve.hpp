#pragma once

#include <restock/hub/detail/hub_search.hpp>

// Plans a hub and its warehouses together. docs/hub_model.md has the model and the search.
//
// Demand is gamma or counted, and all sites share one review period. Normal demand is taken as
// gamma, and no review period as continuous review.
namespace restock {

/// The cheapest policies that the search finds. With lost sales, they never deadlock.
///
/// Throws `std::invalid_argument` for a bad goal. Throws `InvalidField`, whose owner is "hub" or
/// "warehouse", for a bad field or one that the model does not cover: another distribution, a
/// `lead_time_sd`, a `max_stock`, or unequal review periods.
inline HubPlan solve_with_hub(const Warehouse<>& hub, const Network<>& network,
                              const HubGoal& goal = {}) {
  const detail::Echelons echelons(hub, network);
  detail::check_hub_goal(goal, network);
  const HubPlan plan =
      echelons.sites().empty() ? echelons.idle_plan() : detail::search_with_hub(echelons, {goal});
  return goal.with_baseline && plan.converged() ? detail::with_baseline(plan, echelons, {goal})
                                                : plan;
}

/// What the model expects of any `policies`, whether or not the order limits allow them.
///
/// Throws as above, and `std::invalid_argument` unless there is one policy per warehouse. Throws
/// `InvalidField` for a policy that is not finite, has no quantity, splits counted units, could
/// deadlock with lost sales, or gives the hub a reorder point under minus its quantity.
inline HubPlan price_with_hub(const Warehouse<>& hub, const Network<>& network,
                              const HubPolicies& policies) {
  const detail::Echelons echelons(hub, network);
  echelons.check(policies);
  if (echelons.sites().empty()) return echelons.idle_plan();
  return detail::price_policies(echelons, echelons.of_sites(policies));
}

}  // namespace restock
