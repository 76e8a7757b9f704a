#pragma once

#include <restock/solve/detail/chord_search.hpp>
#include <restock/solve/detail/level_search.hpp>
#include <restock/solve/detail/limited_plan.hpp>
#include <restock/solve/detail/normal_plan.hpp>
#include <restock/solve/detail/row_solver.hpp>
#include <restock/solve/evaluate.hpp>

// Warehouses stock one product and promise one service level. This finds the level, and each
// warehouse's order quantity and reorder point, at which ordering, holding and running short cost
// least in all. docs/model.md states the cost.
namespace restock {

/// Writes to `plan` the cheapest one in which all warehouses share a service level, within the
/// bounds of `options`.
///
/// For normal demand without pack sizes this is a few vectorised passes, and allocates nothing if
/// `plan` already has the network's size. Other demand, packs, and limits with a
/// `min_service_level` under 0.5 take a global search.
///
/// Throws `std::invalid_argument` for bad options or a moved-from network, and `InvalidField` if
/// some `max_stock` leaves no plan. A numerical failure is the plan's status.
template <typename Scalar>
void solve(const Network<Scalar>& network, const detail::NoDeduce<Options<Scalar>>& options,
           Plan<Scalar>& plan) {
  detail::check_options(options, network.shortage());
  if (network.all_normal() && !network.has_order_limits()) {
    detail::solve_normal(network, options, plan);
    return;
  }
  using detail::Limits;
  plan.status = Status::failed;  // What follows may throw.
  const detail::Terms<Scalar>& terms = detail::terms(network);
  const bool convex = !terms.has_multiples() && 2 * options.min_service_level >= 1;
  if (!network.all_normal() || (!convex && terms.has_storage())) {
    detail::LevelSearch<Scalar>(network, options).run(plan);
  } else if (!convex) {
    detail::ChordSearch<Scalar>(network, options).run(plan);
  } else if (terms.has_storage()) {
    detail::LimitedSolver<Limits::storage, Scalar>(network, options).run(plan);
  } else {
    detail::LimitedSolver<Limits::orders, Scalar>(network, options).run(plan);
  }
}

/// Checks and solves warehouses with normal demand, in one call. In double, and without limits on
/// orders or stock, it copies nothing, and allocates nothing if `plan` already has their number.
///
/// Throws what `Network` does for these warehouses, and what `solve` does for that network.
template <typename Scalar>
void solve(const std::vector<Warehouse<Scalar>>& warehouses, Shortage shortage,
           const detail::NoDeduce<Options<Scalar>>& options, Plan<Scalar>& plan) {
  detail::check_options(options, shortage);
  plan.status = Status::failed;
  if constexpr (std::is_same_v<Scalar, double>) {
    if (!warehouses.empty() && detail::RowSolver<Scalar>(warehouses, shortage, plan).run(options))
      return;
  }
  solve(Network<Scalar>(warehouses, shortage), options, plan);
}

/// As `solve(network, options, plan)`, but returns a new plan.
template <typename Scalar>
Plan<Scalar> solve(const Network<Scalar>& network,
                   const detail::NoDeduce<Options<Scalar>>& options = {}) {
  Plan<Scalar> plan;
  solve(network, options, plan);
  return plan;
}

}  // namespace restock
