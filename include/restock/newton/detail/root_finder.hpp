#pragma once

#include <restock/newton/detail/matrix_ops.hpp>
#include <restock/newton/detail/stopping.hpp>
#include <restock/newton/detail/watchdog.hpp>
#include <utility>

namespace restock::detail {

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
        residual_(function(std::as_const(result.x))),
        previous_(result.x) {
    if (residual_.size() != result.x.size()) {
      throw std::invalid_argument("the residual must have one entry per coordinate");
    }
    result.value = residual_.cwiseAbs().maxCoeff();
    weights_ = Point::Ones(residual_.size());
  }

  const Point& residual() const { return residual_; }

  /// Returns the status that ends the run, or nothing after a step that does not.
  template <typename Matrix>
  std::optional<Status> advance(const Matrix& jacobian) {
    check_shape(jacobian, residual_.size(), result_.x.size());
    const std::optional<Status> status = step_from(jacobian);
    if (status == Status::converged || !watchdog_.is_out()) return status;
    if (!status && !watchdog_.calls_back(worst(residual_))) return std::nullopt;
    jump(watchdog_.recall());
    return is_last() ? std::optional(Status::iteration_limit) : std::nullopt;
  }

 private:
  bool is_last() const { return result_.iterations >= options_.max_iterations; }

  auto test() const {
    return StoppingTest<Point, ResidualFunction&>(function_, options_, result_.x, residual_);
  }

  template <typename Matrix>
  std::optional<Status> step_from(const Matrix& jacobian) {
    if (!all_finite(residual_)) return Status::non_finite;
    if (residual_.isZero(0)) return Status::converged;
    const Point reach = absolute_product(jacobian, result_.x);
    if (!all_finite(reach)) {
      const std::optional<Point> back = retreat(options_, result_.x, previous_);
      if (is_last() || watchdog_.is_out() || !back || !jump(*back)) return Status::non_finite;
      return std::nullopt;
    }
    previous_ = result_.x;
    if (!watchdog_.is_out()) set_weights(reach);

    std::optional<Point> step = linear_solve_(jacobian, Point(-residual_));
    if (step && !all_finite(*step)) step.reset();
    const bool is_small =
        step && (step->array().abs() <= options_.tolerance * result_.x.array().abs()).all();
    if ((is_small || is_rounding(residual_, reach).all()) && test().is_in_a_dip()) {
      if (step) move_below(*step, merit(residual_));  // It is paid for, and it doubles the digits.
      return Status::converged;
    }
    if (is_last()) return Status::iteration_limit;
    if (options_.full_steps) return take_full_step(step);
    if (step && (reach_zeros(*step, jacobian) || take_good_step(*step, jacobian)))
      return std::nullopt;
    if (step && test().is_noise_along(*step, weights_)) return Status::converged;
    if (step && take_doubtful_step(*step, jacobian)) return std::nullopt;
    if (!watchdog_.is_out() && follow_dogleg(step, jacobian)) return std::nullopt;
    return test().is_noise() ? Status::converged : Status::stalled;
  }

  std::optional<Status> take_full_step(const std::optional<Point>& step) {
    if (!step) return Status::stalled;
    if (move_below(*step, merit(residual_) / 2)) return std::nullopt;
    if (test().is_noise_along(*step, weights_)) return Status::converged;
    return move_below(*step, infinity<Scalar>()) ? std::nullopt : std::optional(Status::non_finite);
  }

  /// Each equation is measured against its own size, so its unit plays no part. Sizes change by
  /// many orders on the way from a far start, but a merit that changed at every step could cycle.
  void set_weights(const Point& reach) {
    if (weighed_ && merit(residual_) > weighed_merit_ / 1000) return;
    weights_ = residual_.cwiseAbs().cwiseMax(reach);
    for (Scalar& weight : weights_) weight = weight > tiny<Scalar>() ? Scalar(1 / weight) : 1;
    weighed_ = true;
    weighed_merit_ = merit(residual_);
  }

  Scalar merit(const Point& residual) const { return weights_.cwiseProduct(residual).stableNorm(); }

  Scalar worst(const Point& residual) const {
    return weights_.cwiseProduct(residual).cwiseAbs().maxCoeff();
  }

  template <typename Matrix>
  Scalar tame_share_of(const Point& step, const Matrix& jacobian) const {
    return tame_share(result_.x, step, column_norms(jacobian, weights_));
  }

  template <typename Matrix>
  bool reach_zeros(const Point& step, const Matrix& jacobian) {
    if (result_.iterations < kPatience) return false;
    const std::optional<Point> limit = with_zeros(options_, result_.x, step);
    return limit &&
           is_rounding(Point(function_(*limit)), absolute_product(jacobian, *limit)).all() &&
           jump(*limit);
  }

  /// A full step that halves the merit. A wild one must all but solve the system: a smaller gain,
  /// so far away, is luck.
  template <typename Matrix>
  bool take_good_step(const Point& step, const Matrix& jacobian) {
    const Scalar share = tame_share_of(step, jacobian) < 1 ? sqrt(epsilon<Scalar>()) : Scalar(0.5);
    const Scalar before = merit(residual_);
    if (!move_below(step, share * before, worst(residual_))) return false;
    if (result_.iterations < kPatience || 5 * merit(residual_) < before) return true;
    // Down a steep wall, such as exp x, Newton's steps are too short.
    Point further = step * Scalar(0.7);  // A whole or half step could land on a stationary 0.
    for (int i = 0; i < kMaxHalvings && move_below(further, merit(residual_) / 8, worst(residual_));
         ++i)
      further *= 2;
    return true;
  }

  /// A Newton step must not worsen the worst equation either. Else one that levels off, such as
  /// atan, could run away behind the gains of the others.
  template <typename Matrix>
  bool take_doubtful_step(const Point& step, const Matrix& jacobian) {
    const Scalar tame = tame_share_of(step, jacobian);
    const Scalar current = merit(residual_);
    if (move_below(step * tame, current * (1 - tame / 10000), worst(residual_))) return true;
    if (watchdog_.is_out() || watchdog_.lets_go(result_.x, worst(residual_))) {
      return move_below(step * tame, infinity<Scalar>());
    }
    Scalar length = tame / 2;
    for (int i = 0; i < 4; ++i, length /= 2) {
      if (move_below(step * length, current * (1 - length / 10000), worst(residual_))) return true;
    }
    return false;
  }

  /// Ever shorter steps along Powell's path, which bends from the Newton step to the merit's
  /// steepest descent. That exists where the Jacobian is singular too.
  template <typename Matrix>
  bool follow_dogleg(const std::optional<Point>& step, const Matrix& jacobian) {
    Point scale = column_norms(jacobian, weights_);
    for (Scalar& entry : scale) entry = entry > tiny<Scalar>() ? entry : Scalar(1);
    const Point weighted = weights_.cwiseProduct(weights_.cwiseProduct(residual_));
    const Point slope = transposed_product(jacobian, weighted).cwiseQuotient(scale);
    const Point direction = slope.cwiseQuotient(scale);
    const Scalar ratio = slope.norm() / merit(jacobian * direction);
    const Point steepest = direction * Scalar(-ratio * ratio);
    const Scalar current = merit(residual_);
    const auto gains = [&](Point trial) {
      trial *= tame_share(result_.x, trial, scale);
      const Scalar promised = current - merit(residual_ + jacobian * trial);
      return move_below(trial, current - std::max<Scalar>(promised / 10, 0));
    };
    if (step) {
      const Point leg = *step - steepest;
      const Scalar first = scale.cwiseProduct(steepest).norm();
      Point part = leg * Scalar(tame_share(result_.x, leg, scale) / 2);
      for (int i = 0; i < kMaxHalvings && scale.cwiseProduct(part).norm() > first / 4;
           ++i, part /= 2) {
        if (gains(steepest + part)) return true;
      }
    }
    Point part = steepest * tame_share(result_.x, steepest, scale);
    for (int i = 0; i < kMaxHalvings; ++i, part /= 2) {
      if (gains(part)) return true;
    }
    return false;
  }

  bool move_below(const Point& step, const Scalar& ceiling,
                  const Scalar& worst_allowed = infinity<Scalar>()) {
    Point trial = result_.x + step;
    if (!all_finite(trial)) return false;
    make_feasible(options_, trial);
    return (trial != result_.x || options_.full_steps) && jump(trial, ceiling, worst_allowed);
  }

  bool jump(const Point& x, const Scalar& ceiling = infinity<Scalar>(),
            const Scalar& worst_allowed = infinity<Scalar>()) {
    if (!all_finite(x)) return false;
    Point residual = function_(x);
    if (!all_finite(residual) || !(merit(residual) < ceiling) || worst(residual) > worst_allowed)
      return false;
    result_.x = x;
    result_.value = residual.cwiseAbs().maxCoeff();
    residual_ = std::move(residual);
    return true;
  }

  ResidualFunction& function_;
  LinearSolve& linear_solve_;
  const newton::Options<Point>& options_;
  newton::Result<Point>& result_;
  Watchdog<Point> watchdog_;
  Point residual_;
  Point previous_;  ///< The last point with a finite Jacobian.
  Point weights_;
  bool weighed_ = false;
  Scalar weighed_merit_ = 0;
};

}  // namespace restock::detail
