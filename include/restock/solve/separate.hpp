#pragma once

#include <restock/solve/solve.hpp>

namespace restock {

/// The cheapest plan in which each warehouse has a service level of its own, within the bounds.
/// `performance` gives those levels; the plan's is the least, and its `bound` that warehouse's.
/// The difference from `solve` is the price of sharing one level.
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
    const Network<Scalar> alone({network.warehouse(i)}, network.shortage(),
                                {network.distribution(i)});
    try {
      solve(alone, options, one);
    } catch (const InvalidField& error) {
      throw InvalidField("warehouse", i, error.field(), error.rule());
    }
    if (!one.limit.empty()) plan.limit[detail::position(i)] = one.limit[0];
    plan.order_quantity[i] = one.order_quantity[0];
    plan.reorder_point[i] = one.reorder_point[0];
    plan.cost += one.cost;
    plan.iterations = (std::max)(plan.iterations, one.iterations);
    gap += one.cost_gap;
    level_error = (std::max)(level_error, one.service_level_error);
    if (!one.converged()) status = one.status;
    if (i == 0 || one.stockout_probability > plan.stockout_probability) {
      plan.service_level = one.service_level;
      plan.stockout_probability = one.stockout_probability;
      plan.bound = one.bound;
    }
  }
  detail::certify(plan, status, gap, level_error);
  return plan;
}

}  // namespace restock
