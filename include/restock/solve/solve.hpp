#pragma once

#include <restock/solve/detail/level_search.hpp>
#include <restock/solve/detail/normal_plan.hpp>

namespace restock {

/// Writes the cheapest plan in which all warehouses share one service level.
///
/// For normal demand without order limits this is two vectorised passes, and allocates nothing if
/// `plan` already has the network's size. Otherwise the level is found by a global search.
template <typename Scalar>
void solve(const Network<Scalar>& network, const detail::NoDeduce<Options<Scalar>>& options,
           Plan<Scalar>& plan) {
  detail::check_options(options, network.shortage());
  if (network.all_normal() && !network.has_order_limits()) {
    detail::solve_normal(network, options, plan);
  } else {
    plan.status = Status::failed;  // A distribution may throw.
    detail::LevelSearch<Scalar>(network, options).run(plan);
  }
}

/// As above, into a new plan.
template <typename Scalar>
Plan<Scalar> solve(const Network<Scalar>& network,
                   const detail::NoDeduce<Options<Scalar>>& options = {}) {
  Plan<Scalar> plan;
  solve(network, options, plan);
  return plan;
}

}  // namespace restock
