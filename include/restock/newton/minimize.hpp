#pragma once

#include <restock/newton/detail/descent.hpp>
#include <restock/newton/detail/line_search.hpp>
#include <restock/newton/detail/matrix_ops.hpp>
#include <restock/newton/detail/step.hpp>
#include <type_traits>
#include <utility>

namespace restock {
namespace detail {

/// One safeguarded Newton step at a time, applied to `result`.
template <typename Point, typename CostFunction, typename LinearSolve>
class Minimizer {
 public:
  using Scalar = typename Point::Scalar;

  Minimizer(CostFunction& cost, LinearSolve& linear_solve, const newton::Options<Point>& options,
            newton::Result<Point>& result)
      : linear_solve_(linear_solve),
        options_(options),
        result_(result),
        line_(cost, options, result),
        test_(result.x, options.tolerance),
        start_value_(abs(result.value)),
        start_size_(result.x.cwiseAbs().maxCoeff()),
        downhill_(result.x) {}

  /// Returns the status that ends the run, or nothing after a step that does not.
  template <typename Matrix>
  std::optional<Status> advance(const Point& gradient, Matrix hessian) {
    check_shape(hessian, gradient.size(), result_.x.size());
    const Point reach = absolute_product(hessian, result_.x);
    if (!all_finite(gradient) || !all_finite(reach)) return Status::non_finite;
    downhill_ = -gradient;
    hold_at_bounds(options_, result_.x, downhill_, hessian);
    const auto descent = descend(hessian, result_.x, downhill_, linear_solve_, options_.full_steps);
    if (!descent) return Status::stalled;

    const bool stationary = is_stationary(*descent, reach);
    if (stationary && descent->curvature != Curvature::indefinite) {
      // The step is paid for, and it doubles the digits.
      if (descent->curvature == Curvature::positive) line_.take(descent->step, noise_ceiling());
      return Status::converged;
    }
    if (result_.iterations >= options_.max_iterations) return Status::iteration_limit;
    if (options_.full_steps) {
      if (!line_.take(descent->step, infinity<Scalar>())) return Status::non_finite;
    } else if (!(stationary ? leave_saddle(hessian) : go_down(*descent, gradient))) {
      return Status::stalled;
    }
    return std::nullopt;
  }

 private:
  bool is_stationary(const Descent<Point>& descent, const Point& reach) {
    const Scalar slope = downhill_.cwiseAbs().maxCoeff();
    peak_slope_ = std::max(peak_slope_, slope);
    const bool small_step = test_.step_is_small(result_.x, descent.step);
    if (small_step && descent.curvature == Curvature::positive) return true;
    if (!small_step && !test_.residual_is_noise(downhill_, reach)) return false;
    // Far out on an endless slope, everything looks small beside x.
    const bool ran_away = result_.x.cwiseAbs().maxCoeff() > 2 * start_size_;
    return !ran_away || slope <= sqrt(epsilon<Scalar>()) * peak_slope_;
  }

  /// The most that the cost can seem to rise through cancellation inside it.
  Scalar noise_ceiling() const {
    const Scalar size = std::max<Scalar>(abs(result_.value), start_value_);
    return result_.value + sqrt(epsilon<Scalar>()) * size;
  }

  bool go_down(const Descent<Point>& descent, const Point& gradient) {
    const bool convex = descent.curvature == Curvature::positive;
    if (!line_.backtrack(descent.step, gradient)) {
      // The cost has no digits left to show a fall, but the gradient still has.
      return convex && line_.take(descent.step, noise_ceiling());
    }
    if (!convex) line_.extend(descent.step);
    return true;
  }

  template <typename Matrix>
  bool leave_saddle(const Matrix& raised) {
    Point direction = negative_curvature(raised, result_.x, linear_solve_);
    const Scalar before = result_.value;
    const Scalar noise = 64 * epsilon<Scalar>() * abs(before);
    for (int i = 0; i < 2 * kMaxHalvings; ++i) {
      if (line_.take(direction, before - noise - tiny<Scalar>())) {
        line_.extend(direction);
        return true;
      }
      direction *= i % 2 == 0 ? Scalar(-1) : Scalar(-0.5);
    }
    return false;
  }

  LinearSolve& linear_solve_;
  const newton::Options<Point>& options_;
  newton::Result<Point>& result_;
  LineSearch<Point, CostFunction> line_;
  StoppingTest<Point> test_;
  Scalar start_value_;
  Scalar start_size_;
  Scalar peak_slope_ = 0;
  Point downhill_;
};

}  // namespace detail

namespace newton {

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

  detail::Minimizer<Point, std::remove_reference_t<CostFunction>, LinearSolve> minimizer(
      cost, linear_solve, options, result);
  for (;; ++result.iterations) {  // `advance` enforces max_iterations.
    const Point slope = gradient(x);
    if (options.observer) options.observer({result.iterations, x, result.value, slope});
    if (const auto status = minimizer.advance(slope, detail::plain_matrix(hessian(x)))) {
      result.status = *status;
      return result;
    }
  }
}

/// As above, with Cholesky for a dense Hessian and the O(n) solve for an arrowhead.
template <typename CostFunction, typename GradientFunction, typename HessianFunction,
          typename Derived, typename Point = typename Derived::PlainObject>
Result<Point> minimize(CostFunction&& cost, GradientFunction&& gradient, HessianFunction&& hessian,
                       const Eigen::MatrixBase<Derived>& start,
                       const detail::NoDeduce<Options<Point>>& options = {}) {
  return minimize(cost, gradient, hessian, start, options,
                  detail::SymmetricSolve{!options.full_steps});
}

}  // namespace newton
}  // namespace restock
