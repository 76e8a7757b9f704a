#pragma once

#include <restock/solve/detail/fill_rate_policy.hpp>
#include <restock/solve/evaluate.hpp>

// Planning for those who have no penalty cost, but know what share of demand they want to meet from
// stock. The target ties no warehouse to another, so each is solved alone.
namespace restock {

/// Each warehouse's cheapest (Q, r) that meets `fill_rate`. Of `options`, only
/// `overflow_probability` counts. The plan's level is the least that a warehouse reaches; under
/// review, the plan is not proved optimal.
///
/// Throws `std::invalid_argument` unless `fill_rate` lies in (0, 1), or in (0.5, 1) with
/// backorders, and `overflow_probability` in [0, 0.5]. Throws `InvalidField` if a `penalty_cost` is
/// not 0, as the target takes its place, or if a `max_stock` is too small for the target.
template <typename Scalar>
Plan<Scalar> solve_fill_rate(const Network<Scalar>& network,
                             const detail::NoDeduce<Scalar>& fill_rate,
                             const detail::NoDeduce<Options<Scalar>>& options = {}) {
  detail::check_overflow(options);
  detail::check_fill_rate(fill_rate, network.shortage());
  Plan<Scalar> plan;
  detail::write_fill_rate_plan(network, fill_rate, detail::Storage<Scalar>(options), plan);
  return plan;
}

}  // namespace restock
