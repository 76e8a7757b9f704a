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

  /// Halves the step until the cost falls by a share of what the gradient promises.
  bool backtrack(const Point& step, const Point& gradient) {
    // Near the optimum the fall is lost in rounding, and a full step is right all the same.
    const Scalar noise = 64 * epsilon<Scalar>() * abs(result_.value);
    Scalar length = 1;
    Scalar to_bound = 1;
    for (int i = 0; i < kMaxHalvings; ++i) {
      const Scalar value = price(step, length);
      const Scalar promised = std::min<Scalar>(gradient.dot(trial_ - result_.x), 0);
      const Scalar slack = i == 0 || length == to_bound ? noise : Scalar(0);
      if (value < result_.value + promised / 10000 + slack) return accept(value);
      if (i == 0) to_bound = length_to_bound(step);
      // Stopping just short of a bound, time after time, would jam: try landing on it.
      const bool skips_bound = length > to_bound && (length / 2 < to_bound || i >= 30);
      length = skips_bound ? to_bound : Scalar(length / 2);
    }
    return false;
  }

  /// Repeats and doubles a step while the cost falls: a repaired Hessian knows no length.
  void extend(const Point& step) {
    Scalar length = 1;
    for (int i = 0; i < kMaxHalvings; ++i, length *= 2) {
      const Scalar value = price(step, length);
      if (!(value < result_.value)) return;
      accept(value);
    }
  }

 private:
  /// NaN, which fails every comparison, for a point that cannot be used.
  Scalar price(const Point& step, const Scalar& length) {
    trial_ = result_.x + length * step;
    make_feasible(options_, trial_);
    if (!all_finite(trial_)) return std::numeric_limits<Scalar>::quiet_NaN();
    Scalar value = cost_(std::as_const(trial_));
    return is_finite(value) ? value : std::numeric_limits<Scalar>::quiet_NaN();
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
