#pragma once

#include <Eigen/LU>
#include <optional>
#include <restock/newton/detail/matrix_ops.hpp>
#include <restock/newton/detail/step.hpp>
#include <type_traits>
#include <utility>

namespace restock {
namespace detail {

/// The default linear solve of `find_root`. A Jacobian need not be symmetric, so it is LU.
struct GeneralSolve {
  template <typename Derived, typename Point>
  Point operator()(const Eigen::MatrixBase<Derived>& matrix, const Point& rhs) const {
    return matrix.partialPivLu().solve(rhs);
  }

  template <typename Scalar, typename Point>
  std::optional<Point> operator()(const newton::Arrowhead<Scalar>& matrix, const Point& rhs) const {
    return matrix.solve(rhs);
  }
};

/// One safeguarded Newton step at a time, applied to `result`.
template <typename Point, typename ResidualFunction, typename LinearSolve>
class RootFinder {
 public:
  using Scalar = typename Point::Scalar;

  RootFinder(ResidualFunction& function, LinearSolve& linear_solve,
             const newton::Options<Point>& options, newton::Result<Point>& result)
      : function_(function),
        linear_solve_(linear_solve),
        options_(options),
        result_(result),
        test_(result.x, options.tolerance),
        residual_(function(std::as_const(result.x))),
        weights_(residual_) {
    if (residual_.size() != result.x.size()) {
      throw std::invalid_argument("the residual must have one entry per coordinate");
    }
    result.value = residual_.cwiseAbs().maxCoeff();
  }

  const Point& residual() const { return residual_; }

  /// Returns the status that ends the run, or nothing after a step that does not.
  template <typename Matrix>
  std::optional<Status> advance(const Matrix& jacobian) {
    check_shape(jacobian, residual_.size(), result_.x.size());
    const Point reach = absolute_product(jacobian, result_.x);
    if (!all_finite(residual_) || !all_finite(reach)) return Status::non_finite;
    if (test_.residual_is_noise(residual_, reach)) return Status::converged;
    if (result_.iterations == 0) set_weights(reach);

    std::optional<Point> step = linear_solve_(jacobian, Point(-residual_));
    if (step && !all_finite(*step)) step.reset();
    if (step && test_.step_is_small(result_.x, *step)) {
      move_below(*step, merit(residual_));
      return Status::converged;
    }
    if (result_.iterations >= options_.max_iterations) return Status::iteration_limit;
    if (options_.full_steps) {
      if (!step) return Status::stalled;
      if (!move_below(*step, infinity<Scalar>())) return Status::non_finite;
    } else if (!(step && backtrack(*step, worst(residual_))) &&
               !backtrack(steepest_descent(jacobian), infinity<Scalar>())) {
      return Status::stalled;
    }
    return std::nullopt;
  }

 private:
  /// Each equation is measured against its own size at the start, so its unit plays no part.
  void set_weights(const Point& reach) {
    weights_ = residual_.cwiseAbs().cwiseMax(reach);
    for (Scalar& weight : weights_) weight = weight > tiny<Scalar>() ? Scalar(1 / weight) : 1;
  }

  Scalar merit(const Point& residual) const { return weights_.cwiseProduct(residual).norm(); }

  Scalar worst(const Point& residual) const {
    return weights_.cwiseProduct(residual).cwiseAbs().maxCoeff();
  }

  /// The best step along the merit's gradient: it exists where the Jacobian is singular.
  template <typename Matrix>
  Point steepest_descent(const Matrix& jacobian) const {
    const Point weighted = weights_.cwiseProduct(weights_.cwiseProduct(residual_));
    const Point slope = transposed_product(jacobian, weighted);
    const Scalar ratio = slope.norm() / merit(jacobian * slope);
    return slope * Scalar(-ratio * ratio);
  }

  /// A Newton step must not worsen the worst equation either. Else one that levels off, such as
  /// atan, could run away behind the gains of the others.
  bool backtrack(Point step, const Scalar& worst_allowed) {
    const Scalar current = merit(residual_);
    Scalar required_fall = Scalar(1) / 10000;
    for (int i = 0; i < kMaxHalvings; ++i, step /= 2, required_fall /= 2) {
      if (move_below(step, current * (1 - required_fall), worst_allowed)) return true;
    }
    return false;
  }

  bool move_below(const Point& step, const Scalar& ceiling,
                  const Scalar& worst_allowed = infinity<Scalar>()) {
    Point trial = result_.x + step;
    if (!all_finite(trial)) return false;
    make_feasible(options_, trial);
    Point residual = function_(std::as_const(trial));
    if (!all_finite(trial) || !(merit(residual) < ceiling) || worst(residual) > worst_allowed)
      return false;
    result_.x = std::move(trial);
    result_.value = residual.cwiseAbs().maxCoeff();
    residual_ = std::move(residual);
    return true;
  }

  ResidualFunction& function_;
  LinearSolve& linear_solve_;
  const newton::Options<Point>& options_;
  newton::Result<Point>& result_;
  StoppingTest<Point> test_;
  Point residual_;
  Point weights_;
};

}  // namespace detail

namespace newton {

/// Finds an x at which `residual` vanishes, from `start`.
///
/// `jacobian(x)` returns a square Eigen matrix or an `Arrowhead`. `linear_solve(matrix, rhs)`
/// returns the solution, or an empty `std::optional` if it finds none.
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

}  // namespace newton
}  // namespace restock
