#pragma once

#include <restock/newton/detail/linear_solve.hpp>
#include <restock/newton/detail/minimizer.hpp>
#include <type_traits>

// Finds a local minimum of a smooth function, within bounds if there are any. Newton's method steps
// to the minimum of the quadratic that matches the function at the current point. Close to the
// answer that doubles the correct digits each time; further off it can go astray, so the steps are
// safeguarded. docs/newton.md lists the safeguards, and says when a point counts as converged.
namespace restock::newton {

/// Finds a local minimum of `cost` from `start`. A numerical failure is the result's `status`.
///
/// `cost(x)` returns a number, `gradient(x)` a point, and `hessian(x)` a dense, diagonal or sparse
/// Eigen matrix or an `Arrowhead`. `linear_solve(matrix, rhs)` returns the solution, or an empty
/// `std::optional` if the matrix is not positive definite. A solve that cannot tell still goes
/// downhill, but may stop on a saddle.
///
/// Throws `std::invalid_argument` if `start` is empty, `options` break their rules, or a derivative
/// does not have the size of `start`.
template <typename CostFunction, typename GradientFunction, typename HessianFunction,
          typename Derived, typename LinearSolve, typename Point = typename Derived::PlainObject>
Result<Point> minimize(CostFunction&& cost, GradientFunction&& gradient, HessianFunction&& hessian,
                       const Eigen::MatrixBase<Derived>& start,
                       const detail::NoDeduce<Options<Point>>& options, LinearSolve linear_solve) {
  Result<Point> result{Status::non_finite, start};
  const Point& x = result.x;
  detail::check_options(options, x);
  if (!detail::all_finite(x)) return result;
  detail::make_feasible(options, result.x);
  result.value = cost(x);
  if (!detail::is_finite(result.value)) return result;

  detail::Minimizer<Point, std::remove_reference_t<CostFunction>,
                    std::remove_reference_t<GradientFunction>, LinearSolve>
      minimizer(cost, gradient, linear_solve, options, result);
  for (;; ++result.iterations) {  // `advance` enforces max_iterations.
    const Point slope = gradient(x);
    if (options.observer) options.observer({result.iterations, x, result.value, slope});
    if (const auto status = minimizer.advance(slope, detail::plain_matrix(hessian(x)))) {
      result.status = *status;
      return result;
    }
  }
}

/// As above, with Cholesky for a dense or sparse Hessian and the O(n) solve for an arrowhead.
template <typename CostFunction, typename GradientFunction, typename HessianFunction,
          typename Derived, typename Point = typename Derived::PlainObject>
Result<Point> minimize(CostFunction&& cost, GradientFunction&& gradient, HessianFunction&& hessian,
                       const Eigen::MatrixBase<Derived>& start,
                       const detail::NoDeduce<Options<Point>>& options = {}) {
  return minimize(cost, gradient, hessian, start, options,
                  detail::SymmetricSolve{!options.full_steps});
}

}  // namespace restock::newton
