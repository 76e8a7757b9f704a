#pragma once

#include <restock/newton/detail/matrix_ops.hpp>
#include <restock/newton/detail/step.hpp>
#include <utility>

// Given a direction, how far should `minimize` go? The Newton step is right near a minimum, but
// further off it may overshoot, or fall short. These searches price points along the direction,
// bent at the bounds, and move to the first that is good enough.
namespace restock::detail {

/// Each member that returns a bool says whether it has moved `result`.
template <typename Point, typename CostFunction>
class LineSearch {
 public:
  using Scalar = typename Point::Scalar;

  /// The rounding assumed in the user's cost, in epsilons of it. Tuned: less mistakes rounding for
  /// a rise, and more overlooks real gains.
  static constexpr int kNoiseEpsilons = 64;

  LineSearch(CostFunction& cost, const newton::Options<Point>& options,
             newton::Result<Point>& result)
      : cost_(cost), options_(options), result_(result), trial_(result.x) {}

  /// Takes the whole step if its cost is finite and at most `ceiling`.
  bool take(const Point& step, const Scalar& ceiling) {
    const Scalar value = price(step, Scalar(1));
    if (!(value <= ceiling)) return false;
    accept(value);
    return true;
  }

  /// Takes the whole step if the cost falls by a share of what the gradient promises. Near the
  /// optimum that fall is lost in rounding, and the step is right all the same.
  bool take_if_lower(const Point& step, const Point& gradient) {
    return try_length(step, gradient, Scalar(1), noise());
  }

  /// After that has failed: halves the step, from `length` on, until the cost does so fall.
  bool backtrack(const Point& step, const Point& gradient, Scalar length) {
    // A bound so close that the halvings might never get under it is tried half-way through them.
    constexpr int kHalvingsBeforeBound = kMaxHalvings / 2;
    const Scalar to_bound = length_to_bound(step);
    bool bound_untried = to_bound < 1;
    for (int i = 0; i < kMaxHalvings; ++i, length /= 2) {
      // Stopping just short of a bound, time after time, would jam: try landing on it.
      if (bound_untried && (length < to_bound || i >= kHalvingsBeforeBound)) {
        if (try_length(step, gradient, to_bound, noise())) return true;
        bound_untried = false;
      }
      if (try_length(step, gradient, length, Scalar(0))) return true;
    }
    return false;
  }

  /// Repeats and doubles a step while the cost falls, for a direction whose length means little.
  void extend(const Point& step) {
    Scalar length = 1;
    for (int i = 0; i < kMaxHalvings; ++i, length *= 2) {
      const Scalar value = price(step, length);
      // A cost that underflows, as exp(−x) does, would look like a minimum.
      if (!(value < result_.value) || abs(value) < tiny<Scalar>()) return;
      accept(value);
    }
  }

  /// Goes to `x`, which must be feasible, if its cost is finite and at most `ceiling`.
  bool jump(const Point& x, const Scalar& ceiling) {
    trial_ = x;
    const Scalar value = cost_(std::as_const(trial_));
    if (!is_finite(value) || value > ceiling) return false;
    accept(value);
    return true;
  }

  /// The cost at x + length·step, made feasible, without going there. It is NaN, which fails every
  /// comparison, for a point that cannot be used.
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

  const Point& last_priced() const { return trial_; }

  /// Changes of the cost under this may be its own rounding.
  Scalar noise() const { return kNoiseEpsilons * epsilon<Scalar>() * abs(result_.value); }

  /// The same with the rounding of the cost's terms, which may cancel: they are about |x|·|H|·|x|.
  template <typename Matrix>
  Scalar noise_with_terms(const Matrix& hessian) const {
    return noise() +
           epsilon<Scalar>() * absolute_product(hessian, result_.x).dot(result_.x.cwiseAbs());
  }

 private:
  /// Armijo's rule, which the cost may miss by `slack`.
  bool try_length(const Point& step, const Point& gradient, const Scalar& length,
                  const Scalar& slack) {
    const Scalar value = price(step, length);
    const Scalar promised_change = std::min<Scalar>(gradient.dot(trial_ - result_.x), 0);
    const bool gains = value < result_.value + promised_change / kArmijoDivisor + slack;
    if (!gains || trial_ == result_.x) return false;
    accept(value);
    return true;
  }

  void accept(const Scalar& value) {
    result_.x.swap(trial_);
    result_.value = value;
  }

  /// The share of `step` that reaches the first bound, or 1.
  Scalar length_to_bound(const Point& step) const {
    constexpr int kRoundUpEpsilons = 4;  // So that rounding does not leave the point just short.
    Scalar length = 1;
    for (Eigen::Index i = 0; i < step.size(); ++i) {
      const auto& bound = step[i] < 0 ? options_.lower : options_.upper;
      if (!bound || step[i] == 0) continue;
      const Scalar share = ((*bound)[i] - result_.x[i]) / step[i];
      if (share > 0) {
        length = std::min<Scalar>(length, share * (1 + kRoundUpEpsilons * epsilon<Scalar>()));
      }
    }
    return length;
  }

  CostFunction& cost_;
  const newton::Options<Point>& options_;
  newton::Result<Point>& result_;
  Point trial_;  ///< The point last priced.
};

}  // namespace restock::detail
