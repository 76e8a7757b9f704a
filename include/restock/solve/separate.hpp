#pragma once

#include <restock/solve/solve.hpp>

// The cheapest plan when the warehouses need not share a service level. Its difference from the
// plan of `solve` is the price of sharing one.
namespace restock {
namespace detail {

/// Solves warehouse `i` as a network of one. An error names it by its index in `network`.
template <typename Scalar>
void solve_alone(const Network<Scalar>& network, Eigen::Index i, const Options<Scalar>& options,
                 Plan<Scalar>& plan) {
  const Network<Scalar> alone = NetworkAccess::alone(network, i);
  try {
    solve(alone, options, plan);
  } catch (const InvalidField& error) {
    throw blamed_on("warehouse", i, error);
  }
}

/// Puts the plan of warehouse `i` alone into the network's, which takes the least level so far.
template <typename Scalar>
void merge_plan(const Plan<Scalar>& one, Eigen::Index i, Plan<Scalar>& plan) {
  if (!one.limit.empty()) plan.limit[position(i)] = one.limit[0];
  plan.order_quantity[i] = one.order_quantity[0];
  plan.reorder_point[i] = one.reorder_point[0];
  plan.cost += one.cost;
  plan.planning_cost = plan.planning_cost || one.planning_cost;
  plan.iterations = (std::max)(plan.iterations, one.iterations);
  if (i == 0 || one.stockout_probability > plan.stockout_probability) {
    plan.service_level = one.service_level;
    plan.stockout_probability = one.stockout_probability;
    plan.bound = one.bound;
  }
}

}  // namespace detail

/// The cheapest plan in which each warehouse has a service level of its own, within the bounds of
/// `options`. `performance` gives those levels; the plan's is the least, and its `bound` that
/// warehouse's. Throws as `solve` does.
template <typename Scalar>
Plan<Scalar> solve_separately(const Network<Scalar>& network,
                              const detail::NoDeduce<Options<Scalar>>& options = {}) {
  if (network.size() == 0) detail::reject_empty();
  Plan<Scalar> plan;
  plan.order_quantity.resize(network.size());
  plan.reorder_point.resize(network.size());
  if (network.has_order_limits()) plan.limit.resize(detail::position(network.size()));
  Status status = Status::converged;
  Scalar gap = 0;
  Scalar level_error = 0;
  Plan<Scalar> one;
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    detail::solve_alone(network, i, options, one);
    detail::merge_plan(one, i, plan);
    gap += one.cost_gap;
    level_error = (std::max)(level_error, one.service_level_error);
    if (!one.converged()) status = one.status;
  }
  detail::certify(plan, status, gap, level_error);
  return plan;
}

}  // namespace restock
