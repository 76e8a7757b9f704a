#pragma once

#include <limits>
#include <optional>
#include <restock/solve/baseline.hpp>
#include <restock/solve/fill_rate.hpp>
#include <restock/solve/separate.hpp>
#include <vector>

// One product, planned as a planner asks for it: for a fill rate, for a service level or at least
// cost, with a target for all its warehouses or one for each. This picks the solver, and gives each
// warehouse's policy with what to expect of it.
namespace restock {

/// The service that a plan must give. Without one, the penalty cost decides.
struct Target {
  enum Kind { none, service_level, fill_rate };
  Kind kind = none;
  double value = 0;
};

/// Which plan is wanted.
struct PlanningGoal {
  Target target{};  ///< For the warehouses that have none of their own.
  /// Without a target, whether each warehouse gets its own cheapest level in place of a shared one.
  bool separate_levels = false;
  Options<> options{};
};

/// One warehouse's part of a plan.
struct Policy {
  double order_quantity = 0;
  double reorder_point = 0;
  Performance<> expected{};
  Limit limit = Limit::none;
  /// Its cost under `ProductPlan::baseline`; NaN where there is none.
  double baseline_cost = std::numeric_limits<double>::quiet_NaN();
};

/// A shared service level, and what a plan costs at it.
struct PricedLevel {
  double level = 0;
  double cost = 0;
};

/// A `Plan` by warehouse. The fields that they share mean the same.
struct ProductPlan {
  Status status = Status::failed;  ///< Check it before using the rest.
  double service_level = 0;
  Costs<> cost{};
  double true_cost = 0;
  Bound bound = Bound::none;
  bool proved_optimal = false;
  bool planning_cost = false;
  double cost_gap = 0;
  int iterations = 0;
  std::vector<Policy> policies{};
  std::optional<PricedLevel> baseline{};  ///< The classical plan, once `compare` has found one.
  std::optional<PricedLevel> shared{};    ///< Likewise the best shared level, beside separate ones.
};

/// Each warehouse's policy in `plan`. There are none if the solver found no plan.
inline ProductPlan describe(const Network<>& network, const Plan<>& plan) {
  ProductPlan product{plan.status,        plan.service_level, plan.cost,
                      /*true_cost=*/0,    plan.bound,         plan.proved_optimal,
                      plan.planning_cost, plan.cost_gap,      plan.iterations};
  if (!plan.converged() && plan.status != Status::negative_stock) return product;
  product.policies.reserve(detail::position(network.size()));
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    product.policies.push_back(
        {plan.order_quantity[i], plan.reorder_point[i], performance(network, plan, i),
         plan.limit.empty() ? Limit::none : plan.limit[detail::position(i)]});
    product.true_cost += product.policies.back().expected.true_cost;
  }
  return product;
}

namespace detail {

inline Plan<> solve_for(const Network<>& network, const Target& target, const Options<>& options) {
  if (target.kind == Target::fill_rate) return solve_fill_rate(network, target.value, options);
  if (target.kind == Target::service_level) return evaluate(network, target.value, options);
  return solve(network, options);
}

inline const Target& target_that_counts(const Target& own, const PlanningGoal& goal) {
  return own.kind != Target::none ? own : goal.target;
}

inline bool has_any_target(const std::vector<Target>& targets) {
  return std::any_of(targets.begin(), targets.end(),
                     [](const Target& target) { return target.kind != Target::none; });
}

/// Sets the totals of a plan whose policies have changed. It then claims nothing of the optimum.
inline void add_up(ProductPlan& product) {
  product.cost = {};
  product.true_cost = 0;
  product.service_level = 1;
  for (const Policy& each : product.policies) {
    product.cost += each.expected.cost;
    product.true_cost += each.expected.true_cost;
    product.service_level = (std::min)(product.service_level, each.expected.service_level);
  }
  product.cost_gap = product.cost.total();
}

/// Adds the plan of one more warehouse to `all`, which takes the least level so far.
inline void join_plans(const ProductPlan& one, ProductPlan& all) {
  if (one.status != Status::converged) all.status = one.status;
  all.service_level = (std::min)(all.service_level, one.service_level);
  all.cost += one.cost;
  all.true_cost += one.true_cost;
  all.proved_optimal = all.proved_optimal && one.proved_optimal;
  all.planning_cost = all.planning_cost || one.planning_cost;
  all.cost_gap += one.cost_gap;
  all.policies.push_back(one.policies.empty() ? Policy() : one.policies[0]);
}

inline ProductPlan plan_each_alone(const Network<>& network, const PlanningGoal& goal,
                                   const std::vector<Target>& targets) {
  ProductPlan all{Status::converged, /*service_level=*/1};
  all.proved_optimal = true;
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const Target& target = target_that_counts(targets[position(i)], goal);
    const Network<> alone = NetworkAccess::alone(network, i);
    try {
      join_plans(describe(alone, solve_for(alone, target, goal.options)), all);
    } catch (const InvalidField& error) {
      throw blamed_on("warehouse", i, error);
    }
  }
  return all;
}

}  // namespace detail

/// The plan that `goal` asks for. `targets` is empty, or has one for each warehouse. If any of them
/// is set, there is no level to share, and each warehouse is planned alone.
///
/// Throws as the solvers do, and `std::invalid_argument` for a wrong number of targets.
inline ProductPlan plan_product(const Network<>& network, const PlanningGoal& goal,
                                const std::vector<Target>& targets = {}) {
  if (!targets.empty() && targets.size() != detail::position(network.size()))
    throw std::invalid_argument("there must be one target per warehouse, or none");
  if (detail::has_any_target(targets)) return detail::plan_each_alone(network, goal, targets);
  if (goal.target.kind == Target::none && goal.separate_levels)
    return describe(network, solve_separately(network, goal.options));
  return describe(network, detail::solve_for(network, goal.target, goal.options));
}

/// Sets the rivals of `product`, a plan for `network` and `goal`: the classical plan, and beside
/// separate levels the best shared one. A rival that has no sound plan is left out.
inline void compare(const Network<>& network, const PlanningGoal& goal, ProductPlan& product) {
  if (product.policies.size() != detail::position(network.size()))
    throw std::invalid_argument("the plan must have one policy per warehouse");
  if (goal.separate_levels) {
    const Plan<> shared = solve(network, goal.options);
    if (shared.converged()) product.shared = {shared.service_level, shared.cost.total()};
  }
  Plan<> classical;
  try {
    classical = baseline(network, goal.options);
  } catch (const InvalidField&) {
    return;  // The classical reorder points can need more room than the plan's.
  }
  if (!classical.converged()) return;
  product.baseline = {classical.service_level, classical.cost.total()};
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    product.policies[detail::position(i)].baseline_cost =
        performance(network, classical, i).cost.total();
  }
}

}  // namespace restock
