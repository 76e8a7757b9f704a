#pragma once

#include <optional>
#include <restock/newton/detail/descent.hpp>
#include <restock/newton/detail/line_search.hpp>

// The gradient also vanishes on a plateau, far out where terms such as exp(−x) have vanished, and
// there it shows no way on. The way is back towards the origin.
namespace restock::detail {

/// Looks for lower ground around `result`, and moves there through `line`.
template <typename Point, typename CostFunction>
class Escape {
 public:
  using Scalar = typename Point::Scalar;

  Escape(LineSearch<Point, CostFunction>& line, const HeldCoordinates& held,
         const newton::Result<Point>& result, const Point& slope)
      : line_(line), held_(held), result_(result), slope_(slope) {}

  /// Shrinks the coordinates that the cost ignores, and if that finds nothing lower, all of them.
  template <typename Matrix>
  bool leave_plateau(const Descent<Point>& descent, const Matrix& hessian) {
    // Tuned: nearer 1 is less likely to step over a valley, but does not get as far in.
    constexpr double kKeptPerTry = 0.7;
    const Scalar ceiling = clearly_lower(hessian);
    for (const Point& part : {ignored_part(descent, hessian), result_.x}) {
      if (part.isZero(0)) continue;
      Scalar kept = 1;
      for (int i = 0; i < kMaxHalvings; ++i) {
        kept *= Scalar(kKeptPerTry);
        if (line_.take(part * Scalar(kept - 1), ceiling)) return true;
      }
    }
    return false;
  }

  /// Whether the cost is level further out in the coordinates that it ignores here, but does depend
  /// on them further in. One that never depends on them has a true minimum.
  template <typename Matrix>
  bool is_on_plateau(const Descent<Point>& descent, const Matrix& hessian) {
    // Tuned: the cost is level if it changes by no more than one part in this.
    constexpr int kLevelDivisor = 10000;
    // A length of 1 doubles those coordinates. These tuned ones leave a tenth and a thousandth.
    constexpr double kWayIn = -0.9;
    constexpr double kFurtherIn = -0.999;
    const Point ignored = ignored_part(descent, hessian);
    const auto differs = [&](const Scalar& length) {
      return abs(line_.price(ignored, length) - result_.value) > abs(result_.value) / kLevelDivisor;
    };
    if (ignored.isZero(0) || differs(Scalar(1))) return false;
    return differs(Scalar(kWayIn)) || differs(Scalar(kFurtherIn));
  }

 private:
  /// The highest cost that is below the present one by more than rounding.
  template <typename Matrix>
  Scalar clearly_lower(const Matrix& hessian) const {
    return result_.value - line_.noise_with_terms(hessian) - tiny<Scalar>();
  }

  /// x in the free coordinates that the cost ignores, and 0 in the others. By the derivatives,
  /// doubling such a coordinate would not change the first half of the cost's digits.
  template <typename Matrix>
  Point ignored_part(const Descent<Point>& descent, const Matrix& hessian) const {
    const Point diagonal = descent.original_diagonal.value_or(hessian.diagonal());
    const Point effect = (diagonal.cwiseProduct(result_.x).cwiseAbs() + slope_.cwiseAbs())
                             .cwiseProduct(result_.x.cwiseAbs());
    const Scalar negligible = sqrt(epsilon<Scalar>()) * abs(result_.value);
    Point part = (effect.array() < negligible).select(result_.x, Scalar(0));
    held_.zero_in(part);
    return part;
  }

  LineSearch<Point, CostFunction>& line_;
  const HeldCoordinates& held_;
  const newton::Result<Point>& result_;
  const Point& slope_;  ///< The gradient, with 0 where a coordinate is held.
};

}  // namespace restock::detail
