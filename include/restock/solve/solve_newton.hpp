#pragma once

#include <restock/model/functors.hpp>
#include <restock/model/wilson.hpp>
#include <restock/newton/minimize.hpp>
#include <restock/solve/detail/newton_plan.hpp>
#include <restock/solve/detail/normal_plan.hpp>
#include <restock/solve/detail/ordering_levels.hpp>
#include <restock/solve/evaluate.hpp>
#include <stdexcept>

// The problem of `solve` by the method of the article that README.md cites: Newton's, in all N
// quantities and the level at once. `solve` is faster; this one can be watched and steered.
namespace restock {

/// The same plan as `solve`, from Wilson's quantities at the baseline's level. It takes normal
/// demand, with min_order and max_order. `solver` can set an observer, the limits of the iteration,
/// or the article's full steps. If it does not converge, the plan is its last point and status.
///
/// Throws `std::invalid_argument` for bad `options` or `solver`, for a `solver` that sets `lower`,
/// `upper` or `project`, and for other demand. Throws `InvalidField` for an `order_multiple` or a
/// `max_stock`.
template <typename Scalar>
Plan<Scalar> solve_newton(const Network<Scalar>& network,
                          const detail::NoDeduce<Options<Scalar>>& options = {},
                          detail::NoDeduce<newton::Options<Vector<Scalar>>> solver = {}) {
  detail::check_options(options, network.shortage());
  detail::require_normal(network, "Newton's method");
  const std::optional<Options<Scalar>> raised = detail::ordering_levels(network, options);
  const Options<Scalar>& levels = raised ? *raised : options;
  detail::set_constraints(network, levels, solver);
  if (!raised) return evaluate(network, options.max_service_level, options);
  const Vector<Scalar> start = detail::newton_start(network);
  return detail::newton_plan(network, levels,
                             newton::minimize(Cost<Scalar>(network), Gradient<Scalar>(network),
                                              Hessian<Scalar>(network), start, solver));
}

}  // namespace restock
