#pragma once

#include <restock/solve/detail/chord_search.hpp>
#include <restock/solve/detail/level_search.hpp>
#include <restock/solve/detail/limited_plan.hpp>
#include <restock/solve/detail/normal_plan.hpp>
#include <restock/solve/detail/ordering_levels.hpp>
#include <restock/solve/detail/row_solver.hpp>
#include <restock/solve/detail/true_cost_level.hpp>
#include <restock/solve/evaluate.hpp>

// Warehouses stock one product and promise one service level. This finds the level, and each
// warehouse's order quantity and reorder point, at which ordering, holding and running short cost
// least in all. docs/model.md states the cost.
namespace restock {
namespace detail {

/// For a network in which every warehouse's best quantity has a closed form.
template <typename Scalar>
void solve_closed_forms(const Network<Scalar>& network, const Options<Scalar>& options,
                        Plan<Scalar>& plan) {
  const Terms<Scalar>& t = terms(network);
  const bool convex = !t.has_multiples() && 2 * options.min_service_level >= 1;
  if (network.all_normal() && !network.has_order_limits()) {
    solve_normal(network, options, plan);
  } else if (!network.all_normal() || (!convex && t.has_storage())) {
    LevelSearch<Scalar>(network, options).run(plan);
  } else if (!convex) {
    ChordSearch<Scalar>(network, options).run(plan);
  } else if (t.has_storage()) {
    LimitedSolver<Limits::storage, Scalar>(network, options).run(plan);
  } else {
    LimitedSolver<Limits::orders, Scalar>(network, options).run(plan);
  }
}

template <typename Scalar>
void solve_reviewed(const Network<Scalar>& network, const Options<Scalar>& options,
                    Plan<Scalar>& plan) {
  const bool all_closed = network.all_normal() && !terms(network).has_free_orders();
  if (!all_closed && any_reviewed(network, has_true_cost<Scalar>)) {
    TrueCostLevel<Scalar>(network, options).run(plan);
  } else if (const std::optional<Options<Scalar>> levels = ordering_levels(network, options)) {
    solve_closed_forms(network, *levels, plan);
  } else {
    plan = evaluate(network, options.max_service_level, options);
  }
}

}  // namespace detail

/// Writes to `plan` the cheapest one in which all warehouses share a service level, within the
/// bounds of `options`.
///
/// For normal demand without pack sizes this is a few vectorised passes, and allocates nothing if
/// `plan` already has the network's size. Other demand, packs, and limits with a
/// `min_service_level` under 0.5 take a global search. Under review it minimises the true cost,
/// without proof; but for normal demand, the planning cost.
///
/// Throws `std::invalid_argument` for bad options or a moved-from network, and `InvalidField` if
/// some `max_stock` leaves no plan. A numerical failure is the plan's status.
template <typename Scalar>
void solve(const Network<Scalar>& network, const detail::NoDeduce<Options<Scalar>>& options,
           Plan<Scalar>& plan) {
  plan.status = Status::failed;  // What follows may throw.
  detail::check_options(options, network.shortage());
  if (detail::terms(network).has_reviews()) {
    detail::solve_reviewed(network, options, plan);
  } else {
    detail::solve_closed_forms(network, options, plan);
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
    const bool solved =
        !warehouses.empty() && detail::RowSolver<Scalar>(warehouses, shortage, plan).run(options);
    // Under review, levels under ½ may have to be raised; see `ordering_levels`.
    if (solved && !(plan.planning_cost && 2 * plan.service_level < 1)) return;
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
