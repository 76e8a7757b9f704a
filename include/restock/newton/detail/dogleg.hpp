#pragma once

#include <optional>
#include <restock/newton/detail/matrix_ops.hpp>
#include <restock/newton/detail/merit_search.hpp>

// Where the Jacobian is singular, or nearly so, the Newton step is missing or useless. The merit's
// steepest descent exists there too. Powell's dogleg is a path of two legs: down that descent to
// the Cauchy point, where the linearised merit is least, and from there to the Newton step.
namespace restock::detail {

/// The path from the current point of `search`.
template <typename Point, typename ResidualFunction, typename Matrix>
class Dogleg {
 public:
  using Scalar = typename Point::Scalar;

  Dogleg(MeritSearch<Point, ResidualFunction>& search, const Matrix& jacobian)
      : search_(search),
        jacobian_(jacobian),
        merit_(search.merit()),
        scale_(coordinate_scale()),
        cauchy_(cauchy_step()) {}

  /// Tries ever shorter steps along the path, and takes the first that gains. Says whether one did.
  bool follow(const std::optional<Point>& newton_step) {
    return (newton_step && try_second_leg(*newton_step)) || try_first_leg();
  }

 private:
  /// Makes coordinates comparable, whatever their units.
  Point coordinate_scale() const {
    Point scale = column_norms(jacobian_, search_.weights());
    for (Scalar& entry : scale) entry = entry > tiny<Scalar>() ? entry : Scalar(1);
    return scale;
  }

  Point cauchy_step() const {
    const Point& weights = search_.weights();
    const Point weighted = weights.cwiseProduct(weights.cwiseProduct(search_.residual()));
    const Point slope = transposed_product(jacobian_, weighted).cwiseQuotient(scale_);
    const Point direction = slope.cwiseQuotient(scale_);
    const Scalar ratio = slope.norm() / search_.merit_of(jacobian_ * direction);
    return direction * Scalar(-ratio * ratio);
  }

  bool try_second_leg(const Point& newton_step) {
    // Tuned: what is left of this leg is given up at the first leg's length over this, since the
    // trials then hardly differ from the Cauchy point.
    constexpr int kShortLegDivisor = 4;
    const Point leg = newton_step - cauchy_;
    const Scalar shortest = scale_.cwiseProduct(cauchy_).norm() / kShortLegDivisor;
    Point part = leg * Scalar(tame_share(search_.x(), leg, scale_) / 2);
    for (int i = 0; i < kMaxHalvings && scale_.cwiseProduct(part).norm() > shortest; ++i) {
      if (take_if_gaining(cauchy_ + part)) return true;
      part /= 2;
    }
    return false;
  }

  bool try_first_leg() {
    Point part = cauchy_ * tame_share(search_.x(), cauchy_, scale_);
    for (int i = 0; i < kMaxHalvings; ++i, part /= 2) {
      if (take_if_gaining(part)) return true;
    }
    return false;
  }

  bool take_if_gaining(Point step) {
    // A step must gain what the Jacobian promises, divided by this. Tuned: a smaller divisor keeps
    // the steps shorter, where the Jacobian holds better.
    constexpr int kPromiseDivisor = 10;
    step *= tame_share(search_.x(), step, scale_);
    const Scalar promised = merit_ - search_.merit_of(search_.residual() + jacobian_ * step);
    return search_.take(step, merit_ - std::max<Scalar>(promised / kPromiseDivisor, 0));
  }

  MeritSearch<Point, ResidualFunction>& search_;
  const Matrix& jacobian_;
  Scalar merit_;
  Point scale_;
  Point cauchy_;  ///< The step to the Cauchy point.
};

}  // namespace restock::detail
