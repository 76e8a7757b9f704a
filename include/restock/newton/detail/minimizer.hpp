#pragma once

#include <restock/newton/detail/descent.hpp>
#include <restock/newton/detail/line_search.hpp>
#include <restock/newton/detail/matrix_ops.hpp>
#include <restock/newton/detail/stopping.hpp>
#include <restock/newton/detail/watchdog.hpp>
#include <utility>

namespace restock::detail {

/// One safeguarded Newton step at a time, applied to `result`.
template <typename Point, typename CostFunction, typename GradientFunction, typename LinearSolve>
class Minimizer {
 public:
  using Scalar = typename Point::Scalar;

  Minimizer(CostFunction& cost, GradientFunction& gradient, LinearSolve& linear_solve,
            const newton::Options<Point>& options, newton::Result<Point>& result)
      : gradient_(gradient),
        linear_solve_(linear_solve),
        options_(options),
        result_(result),
        line_(cost, options, result),
        previous_(result.x),

        start_value_(result.value),
        start_size_(result.x.cwiseAbs().maxCoeff()) {}

  /// Returns the status that ends the run, or nothing after a step that does not.
  template <typename Matrix>
  std::optional<Status> advance(const Point& gradient, Matrix hessian) {
    check_shape(hessian, gradient.size(), result_.x.size());
    std::optional<Status> status = step_from(gradient, hessian);
    const bool overdue = watchdog_.is_out() && (status || watchdog_.calls_back(result_.value));
    if (overdue) line_.jump(watchdog_.recall(), infinity<Scalar>());
    if (!overdue && status) return status;
    if (overdue && is_last()) return Status::iteration_limit;
    return std::nullopt;
  }

 private:
  static Point unset() { return Point::Zero(std::max<Eigen::Index>(Point::SizeAtCompileTime, 0)); }

  bool is_last() const { return result_.iterations >= options_.max_iterations; }

  auto test() const {
    const auto free_slope = [this](const Point& x) {
      Point slope = gradient_(x);
      held_.clear(slope);
      return slope;
    };
    return StoppingTest<Point, decltype(free_slope)>(free_slope, options_, result_.x, slope_);
  }

  template <typename Matrix>
  std::optional<Status> step_from(const Point& gradient, Matrix& hessian) {
    downhill_ = -gradient;
    held_.find(options_, result_.x, downhill_, hessian, cornered_);
    held_.clear(downhill_);
    std::optional<Descent<Point>> descent;
    const bool finite = all_finite(downhill_) && all_finite(std::as_const(hessian).diagonal());
    if (finite)
      descent = descend(hessian, result_.x, downhill_, linear_solve_, options_.full_steps);
    if (!descent) return finite && all_finite(reach(hessian)) ? Status::stalled : go_back();
    if (seen_gain_) {  // The gradient there was well above its noise.
      landmark_.swap(previous_);
      landmark_slope_.swap(slope_);
      seen_gain_ = false;
    }
    slope_ = -downhill_;
    previous_ = result_.x;
    if (start_slope_ < 0) start_slope_ = slope_.cwiseAbs().maxCoeff();
    held_.clear(descent->step);

    if (is_stationary(*descent, hessian)) return conclude(*descent, hessian);
    cornered_ = false;
    if (is_last()) return Status::iteration_limit;
    if (result_.value != 0 && abs(result_.value) < tiny<Scalar>())
      return Status::stalled;  // It is underflowing.
    if (options_.full_steps) {
      if (!line_.take(descent->step, infinity<Scalar>())) return Status::non_finite;
    } else if (!reach_zeros(descent->step, hessian) && !go_down(*descent, hessian)) {
      if (is_noise(*descent, hessian)) return conclude(*descent, hessian);
      if (!leave_plateau(*descent, hessian) && !creep(*descent)) return Status::stalled;
    }
    return std::nullopt;
  }

  std::optional<Status> go_back() {
    const std::optional<Point> back = retreat(options_, result_.x, previous_);
    if (is_last() || !back || !line_.jump(*back, infinity<Scalar>())) return Status::non_finite;
    return std::nullopt;
  }

  template <typename Matrix>
  Point reach(const Matrix& hessian) const {
    return absolute_product(hessian, result_.x);
  }

  template <typename Matrix>
  bool is_stationary(const Descent<Point>& descent, const Matrix& hessian) const {
    const auto is_small =
        descent.step.array().abs() <= options_.tolerance * result_.x.array().abs();
    const bool slow =
        unseen_ > 0 || result_.iterations >= kPatience || descent.curvature != Curvature::positive;
    if (is_small.all() || (slow && (is_small || is_rounding(slope_, reach(hessian))).all())) {
      if (test().is_in_a_dip(landmark_, landmark_slope_) || test().is_in_a_dip()) return true;
    }
    // The gradient is worth a closer look once the cost can show no more gain.
    return -slope_.dot(descent.step) <= line_.noise() / 64 && unseen_ > 1 &&
           is_noise(descent, hessian);
  }

  template <typename Matrix>
  bool is_noise(const Descent<Point>& descent, const Matrix& hessian) const {
    const bool convex = descent.curvature == Curvature::positive;
    return (convex && test().is_noise_along(descent.step, scale(hessian).cwiseInverse())) ||
           test().is_noise();
  }

  /// Makes coordinates comparable, whatever their units.
  template <typename Matrix>
  static Point scale(const Matrix& hessian) {
    return Point(hessian.diagonal()).cwiseAbs().cwiseSqrt();
  }

  /// At a stationary point: a minimum, unless it is a saddle or a plateau with a way down.
  template <typename Matrix>
  std::optional<Status> conclude(const Descent<Point>& descent, const Matrix& hessian) {
    if (ran_away()) return Status::stalled;
    if (descent.curvature == Curvature::positive) {
      // The step is paid for, and it doubles the digits.
      if (!line_.take(descent.step, result_.value + line_.noise()))
        line_.take(descent.step, result_.value + rounding(hessian));
      return Status::converged;
    }
    const bool saddle = descent.curvature == Curvature::indefinite;
    if ((saddle && leave_saddle(hessian)) || leave_plateau(descent, hessian)) {
      cornered_ = false;
    } else {
      if (is_plateau(numb_part(descent, hessian))) return Status::stalled;
      if (!saddle) return Status::converged;
      // The way down may be barred by the bounds.
      if (std::exchange(cornered_, true)) return Status::stalled;
    }
    return is_last() ? std::optional(Status::iteration_limit) : std::nullopt;
  }

  template <typename Matrix>
  bool reach_zeros(const Point& step, const Matrix& hessian) {
    if (result_.iterations < kPatience) return false;
    const std::optional<Point> limit = with_zeros(options_, result_.x, step);
    if (!limit) return false;
    const Scalar value = result_.value;
    if (!line_.jump(*limit, value)) return false;
    Point slope = gradient_(*limit);
    held_.clear(slope);
    if (is_rounding(slope, absolute_product(hessian, *limit)).all()) return true;
    result_.x = previous_;
    result_.value = value;
    return false;
  }

  template <typename Matrix>
  bool go_down(const Descent<Point>& descent, const Matrix& hessian) {
    const Point& step = descent.step;
    const bool convex = descent.curvature == Curvature::positive;
    const Scalar before = result_.value;
    const Scalar promised = -slope_.dot(step) / 2;
    seen_gain_ = promised > line_.noise();
    unseen_ = seen_gain_ ? 0 : unseen_ + 1;
    if (unseen_ % kPatience == kPatience - 1 && leave_plateau(descent, hessian)) return true;
    if (line_.take_if_lower(step, slope_)) {
      // A gain beyond the promise shows a steep wall, down which Newton's steps are too short.
      const bool steep =
          result_.iterations >= kPatience && before - result_.value > Scalar(1.15) * promised;
      if (!convex || (steep && unseen_ == 0)) line_.extend(step);
      return true;
    }
    const Scalar share = tame_share(result_.x, step, scale(hessian));
    if (convex && unseen_ == 0 && share == 1 &&
        (watchdog_.is_out() || watchdog_.lets_go(result_.x, before)) &&
        line_.take(step, infinity<Scalar>())) {
      return true;
    }
    return line_.backtrack(step, slope_, share / 2);
  }

  /// The cost has no digits left to show a fall, but the gradient may still have.
  bool creep(const Descent<Point>& descent) {
    Point trial = result_.x + descent.step;
    make_feasible(options_, trial);
    if (descent.curvature == Curvature::indefinite || !all_finite(trial)) return false;
    Point slope = gradient_(std::as_const(trial));
    held_.clear(slope);
    const Point size = descent.step.cwiseAbs();
    return 2 * slope.cwiseAbs().dot(size) < slope_.cwiseAbs().dot(size) &&
           line_.jump(trial, infinity<Scalar>());
  }

  /// What rounding can do to the cost, through its own digits and those of x.
  template <typename Matrix>
  Scalar rounding(const Matrix& hessian) const {
    return line_.noise() + epsilon<Scalar>() * reach(hessian).dot(result_.x.cwiseAbs());
  }

  /// Far down an endless slope, the gradient is lost in the rounding of x, but it has not shrunk.
  bool ran_away() const {
    const Scalar share = sqrt(sqrt(epsilon<Scalar>()));
    return result_.value < start_value_ - abs(start_value_) &&
           slope_.cwiseAbs().maxCoeff() > share * start_slope_ &&
           result_.x.cwiseAbs().maxCoeff() * share > start_size_;
  }

  template <typename Matrix>
  bool leave_saddle(const Matrix& raised) {
    Point direction = negative_curvature(raised, result_.x, linear_solve_);
    held_.clear(direction);
    const Scalar lower = result_.value - rounding(raised) - tiny<Scalar>();
    for (int i = 0; i < 2 * kMaxHalvings; ++i) {
      if (line_.take(direction, lower)) {
        line_.extend(direction);
        return true;
      }
      direction *= i % 2 == 0 ? Scalar(-1) : Scalar(-0.5);
    }
    return false;
  }

  /// x in the coordinates that the cost has stopped feeling, and 0 in the others.
  template <typename Matrix>
  Point numb_part(const Descent<Point>& descent, const Matrix& hessian) const {
    const Point bend = descent.diagonal.value_or(hessian.diagonal());
    const Point felt = (bend.cwiseProduct(result_.x).cwiseAbs() + slope_.cwiseAbs())
                           .cwiseProduct(result_.x.cwiseAbs());
    Point part =
        (felt.array() < sqrt(epsilon<Scalar>()) * abs(result_.value)).select(result_.x, Scalar(0));
    held_.clear(part);
    return part;
  }

  /// Whether the cost is level further out along `numb`, but does depend on it further in.
  bool is_plateau(const Point& numb) {
    const auto differs = [&](const Scalar& length) {
      return abs(line_.price(numb, length) - result_.value) > abs(result_.value) / 10000;
    };
    return !numb.isZero(0) && !differs(Scalar(1)) &&
           (differs(Scalar(-0.9)) || differs(Scalar(-0.999)));
  }

  /// Far out, terms such as exp(−x) vanish, and with them every sign of the way back. This shrinks
  /// the numb coordinates, and then all of them.
  template <typename Matrix>
  bool leave_plateau(const Descent<Point>& descent, const Matrix& hessian) {
    const Scalar lower = result_.value - rounding(hessian) - tiny<Scalar>();
    for (const Point& part : {numb_part(descent, hessian), result_.x}) {
      Scalar kept = 1;
      for (int i = 0; i < kMaxHalvings && !part.isZero(0); ++i) {
        kept *= Scalar(0.7);
        if (line_.take(part * Scalar(kept - 1), lower)) return true;
      }
    }
    return false;
  }

  GradientFunction& gradient_;
  LinearSolve& linear_solve_;
  const newton::Options<Point>& options_;
  newton::Result<Point>& result_;
  LineSearch<Point, CostFunction> line_;
  Watchdog<Point> watchdog_;
  Held held_;
  Point previous_;         ///< The last point with finite derivatives.
  Point slope_ = unset();  ///< The gradient, with 0 where a coordinate is held.
  Point downhill_ = unset();
  Point landmark_ = unset();  ///< An earlier point, and its gradient: a probe that is paid for.
  Point landmark_slope_ = unset();
  bool seen_gain_ = false;
  Scalar start_value_;
  Scalar start_size_;
  Scalar start_slope_ = -1;  ///< Until a finite one is seen.
  int unseen_ = 0;           ///< Steps in a row whose gain was too small for the cost to show.
  bool cornered_ = false;
};

}  // namespace restock::detail
