#pragma once

#include <restock/newton/detail/linear_solve.hpp>
#include <restock/newton/detail/minimizer.hpp>
#include <type_traits>

namespace restock::newton {

/// Finds a local minimum of `cost` from `start`.
///
/// `hessian(x)` returns an Eigen matrix or an `Arrowhead`. `linear_solve(matrix, rhs)` returns the
/// solution, or an empty `std::optional` if the matrix is not positive definite. A solve that
/// cannot tell still goes downhill, but may stop on a saddle.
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
