#pragma once

#include <restock/newton/detail/step.hpp>
#include <utility>

namespace restock::detail {

/// Moves `result` along a direction, bent at the bounds, to a lower cost.
template <typename Point, typename CostFunction>
class LineSearch {
 public:
  using Scalar = typename Point::Scalar;

  LineSearch(CostFunction& cost, const newton::Options<Point>& options,
             newton::Result<Point>& result)
      : cost_(cost), options_(options), result_(result), trial_(result.x) {}

  /// Takes the whole step if its cost is finite and at most `ceiling`.
  bool take(const Point& step, const Scalar& ceiling) {
    const Scalar value = price(step, Scalar(1));
    return value <= ceiling && accept(value);
  }

  /// Takes the whole step if the cost falls by a share of what the gradient promises.
  bool take_if_lower(const Point& step, const Point& gradient) {
    return try_length(step, gradient, Scalar(1), true);
  }

  /// After that has failed: halves the step, from `length` on, until the cost does so fall.
  bool backtrack(const Point& step, const Point& gradient, Scalar length) {
    const Scalar to_bound = length_to_bound(step);
    bool tried_bound = !(to_bound < 1);
    for (int i = 0; i < kMaxHalvings; ++i, length /= 2) {
      // Stopping just short of a bound, time after time, would jam: try landing on it.
      if (!tried_bound && (length < to_bound || i >= 30)) {
        if (try_length(step, gradient, to_bound, true)) return true;
        tried_bound = true;
      }
      if (try_length(step, gradient, length, false)) return true;
    }
    return false;
  }

  /// Goes to `x`, which must be feasible, if its cost is finite and at most `ceiling`.
  bool jump(const Point& x, const Scalar& ceiling) {
    trial_ = x;
    const Scalar value = cost_(std::as_const(trial_));
    return is_finite(value) && value <= ceiling && accept(value);
  }

  /// Changes of the cost under this may be rounding.
  Scalar noise() const { return 64 * epsilon<Scalar>() * abs(result_.value); }

  /// Repeats and doubles a step while the cost falls: a repaired Hessian knows no length.
  void extend(const Point& step) {
    Scalar length = 1;
    for (int i = 0; i < kMaxHalvings; ++i, length *= 2) {
      const Scalar value = price(step, length);
      // A cost that underflows, as exp(−x) does, would look like a minimum.
      if (!(value < result_.value) || abs(value) < tiny<Scalar>()) return;
      accept(value);
    }
  }

  /// NaN, which fails every comparison, for a point that cannot be used.
  Scalar price(const Point& step, const Scalar& length) {
    if (options_.lower && options_.upper) {  // One pass for the usual box.
      trial_ = (result_.x + length * step).cwiseMax(*options_.lower).cwiseMin(*options_.upper);
      if (options_.project) options_.project(trial_);
    } else {
      trial_ = result_.x + length * step;
      make_feasible(options_, trial_);
    }
    if (!all_finite(trial_)) return std::numeric_limits<Scalar>::quiet_NaN();
    Scalar value = cost_(std::as_const(trial_));
    return is_finite(value) ? value : std::numeric_limits<Scalar>::quiet_NaN();
  }

 private:
  /// Near the optimum the fall is lost in rounding, and a `trusted` length is right all the same.
  bool try_length(const Point& step, const Point& gradient, const Scalar& length, bool trusted) {
    const Scalar value = price(step, length);
    const Scalar promised = std::min<Scalar>(gradient.dot(trial_ - result_.x), 0);
    return value < result_.value + promised / 10000 + (trusted ? noise() : Scalar(0)) &&
           trial_ != result_.x && accept(value);
  }

  bool accept(const Scalar& value) {
    result_.x.swap(trial_);
    result_.value = value;
    return true;
  }

  /// The share of `step` that reaches the first bound, rounded up so that it does reach it.
  Scalar length_to_bound(const Point& step) const {
    Scalar length = 1;
    for (Eigen::Index i = 0; i < step.size(); ++i) {
      const auto& bound = step[i] < 0 ? options_.lower : options_.upper;
      if (!bound || step[i] == 0) continue;
      const Scalar share = ((*bound)[i] - result_.x[i]) / step[i];
      if (share > 0) length = std::min<Scalar>(length, share * (1 + 4 * epsilon<Scalar>()));
    }
    return length;
  }

  CostFunction& cost_;
  const newton::Options<Point>& options_;
  newton::Result<Point>& result_;
  Point trial_;
};

}  // namespace restock::detail
