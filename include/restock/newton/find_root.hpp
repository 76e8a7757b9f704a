#pragma once

#include <restock/newton/detail/linear_solve.hpp>
#include <restock/newton/detail/root_finder.hpp>
#include <type_traits>

// Solves n smooth equations in n unknowns, within bounds if there are any. Newton–Raphson steps to
// the root of the linear system that matches the equations at the current point. Close to the
// answer that doubles the correct digits each time; further off it can go astray, so the steps are
// safeguarded. docs/newton.md lists the safeguards, and says when a point counts as converged.
namespace restock::newton {

/// Finds an x at which `residual` vanishes, from `start`. A numerical failure is the result's
/// `status`.
///
/// `residual(x)` returns a point, and `jacobian(x)` a dense, diagonal or sparse Eigen matrix or an
/// `Arrowhead`. `linear_solve(matrix, rhs)` returns the solution, or an empty `std::optional` if it
/// finds none; the default is LU.
///
/// Throws `std::invalid_argument` if `start` is empty, `options` break their rules, or the residual
/// or the Jacobian does not have the size of `start`.
template <typename ResidualFunction, typename JacobianFunction, typename Derived,
          typename LinearSolve = detail::GeneralSolve,
          typename Point = typename Derived::PlainObject>
Result<Point> find_root(ResidualFunction&& residual, JacobianFunction&& jacobian,
                        const Eigen::MatrixBase<Derived>& start,
                        const detail::NoDeduce<Options<Point>>& options = {},
                        LinearSolve linear_solve = {}) {
  Result<Point> result{Status::non_finite, start};
  const Point& x = result.x;
  detail::check_options(options, x);
  if (!detail::all_finite(x)) return result;
  detail::make_feasible(options, result.x);

  detail::RootFinder<Point, std::remove_reference_t<ResidualFunction>, LinearSolve> finder(
      residual, linear_solve, options, result);
  for (;; ++result.iterations) {  // `advance` enforces max_iterations.
    if (options.observer) options.observer({result.iterations, x, result.value, finder.residual()});
    if (const auto status = finder.advance(detail::plain_matrix(jacobian(x)))) {
      result.status = *status;
      return result;
    }
  }
}

}  // namespace restock::newton
