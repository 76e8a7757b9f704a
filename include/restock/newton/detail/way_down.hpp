#pragma once

#include <restock/newton/detail/curvature.hpp>
#include <restock/newton/detail/line_search.hpp>
#include <utility>
#include <vector>

// The gradient vanishes on a saddle, at an inflection and on a flat maximum too. Where the Hessian
// does not rule those out, the cost itself is asked, along the directions of least curvature
// (curvature.hpp). Each probe starts short and ends at the first clear rise, so that a true minimum
// is not left for lower ground beyond a ridge.
namespace restock::detail {

/// Looks for a way down from the stationary point `result`, and takes it through `line`. Members
/// that return a bool say whether they have. `slope(x)` gives the gradient.
template <typename Point, typename Line, typename Slope, typename Matrix, typename LinearSolve>
class WayDown {
 public:
  using Scalar = typename Point::Scalar;

  /// `hessian` is the true one, not raised, with the `held` coordinates taken out.
  WayDown(Line& line, Slope slope, const Matrix& hessian, LinearSolve& linear_solve,
          const HeldCoordinates& held, const newton::Options<Point>& options,
          const newton::Result<Point>& result)
      : line_(line),
        slope_(slope),
        hessian_(hessian),
        linear_solve_(linear_solve),
        result_(result),
        free_(Point::Ones(result.x.size())),
        inwards_(free_) {
    for (Eigen::Index i = 0; i < inwards_.size(); ++i) {
      inwards_[i] =
          Scalar(int{is_on_lower(options, result.x, i)} - int{is_on_upper(options, result.x, i)});
    }
    held.zero_in(free_);
    held.zero_in(inwards_);
  }

  bool take() {
    // Tuned: where several directions are equally flat, each start ends in another mix of them.
    constexpr unsigned kStarts = 6;
    for (unsigned pattern = 0; pattern < kStarts; ++pattern) {
      const Point direction = softest(free_, pattern);
      if (go_within_bounds(direction) || go_within_bounds(-direction)) return true;
    }
    return try_each_face();
  }

 private:
  /// Where a probe ended, and whether the cost was falling there. The length is 0 if it was level.
  struct Trend {
    Scalar length;
    bool falls;
  };

  /// The direction of least curvature among the coordinates in which `moving` is 1.
  Point softest(const Point& moving, unsigned pattern) const {
    std::vector<Eigen::Index> fixed;
    for (Eigen::Index i = 0; i < moving.size(); ++i) {
      if (moving[i] == 0) fixed.push_back(i);
    }
    Matrix raised = hessian_;
    decouple(raised, fixed);
    const Point units = curvature_units(Point(std::as_const(raised).diagonal()));
    const Point no_slope = Point::Zero(moving.size());
    find_descent(raised, result_.x, no_slope, linear_solve_, /*full_steps=*/false);
    const Point start = uneven<Point>(moving.size(), pattern).cwiseProduct(moving);
    return softest_direction(raised, units, start, linear_solve_).cwiseProduct(moving);
  }

  /// While the bounds bar part of `direction`, fixes those coordinates and looks again.
  bool go_within_bounds(Point direction) {
    // Tuned: a round fixes about half of the coordinates that are still on a bound.
    constexpr int kRounds = 8;
    Point moving = free_;
    for (int round = 0; round < kRounds; ++round) {
      if (go_along(direction)) return true;
      const auto is_barred = direction.array() * inwards_.array() < 0;
      if (!is_barred.any()) break;
      moving = is_barred.select(Scalar(0), moving);
      direction = softest(moving, 0);
      if (direction.dot(inwards_) < 0) direction = -direction;
    }
    return false;
  }

  /// The least curvature that the bounds allow is the least of all on some face of the box, where
  /// some coordinates leave their bounds and the others stay.
  bool try_each_face() {
    // Each doubles the faces, and no method is known that avoids this. Any others stay.
    constexpr std::size_t kMostLeaving = 8;
    std::vector<Eigen::Index> leaving = by_negative_terms(hessian_, inwards_);
    if (leaving.empty()) return false;
    leaving.resize((std::min)(leaving.size(), kMostLeaving));
    Point moving = free_ - inwards_.cwiseAbs();
    for (unsigned face = 0; face < 1U << leaving.size(); ++face) {
      for (std::size_t k = 0; k < leaving.size(); ++k) moving[leaving[k]] = Scalar(face >> k & 1U);
      const Point direction = softest(moving, face);
      if (go_along(direction) || go_along(-direction)) return true;
    }
    return false;
  }

  /// A rise in some coordinates can hide a fall in others, which the gradient there shows.
  bool go_along(const Point& wanted) {
    const Point direction = (wanted.array() * inwards_.array() < 0).select(Scalar(0), wanted);
    const Trend whole = trend_along(direction);
    if (whole.falls) return descend(direction, whole.length);
    if (whole.length == 0) return false;
    const Point slope = slope_(line_.last_priced());
    const Point part = (slope.array() * direction.array() < 0).select(direction, Scalar(0));
    const Trend partial = trend_along(part);
    return partial.falls && descend(part, partial.length);
  }

  /// Doubles the length until the change in the cost grows steadily, as noise does not.
  Trend trend_along(const Point& direction) {
    // A doubling multiplies a term of the second order or higher by at least 4.
    constexpr int kLeastGrowth = 3;
    // Tuned: fewer mistake noise for a trend, and more overlook a narrow valley.
    constexpr int kSteadyDoublings = 2;
    if (direction.isZero(0)) return {0, false};
    const Scalar noise = line_.noise_with_terms(hessian_) + tiny<Scalar>();
    const Scalar terms = absolute_product(hessian_, direction).dot(direction.cwiseAbs());
    Scalar length = shortest_length(direction);
    Scalar last_change = 0;
    int steady = 0;
    for (int i = 0; i < kMostDoublings; ++i, length *= 2) {
      const Scalar change = line_.price(direction, length) - result_.value;
      if (!is_finite(change)) break;
      steady = last_change != 0 && change / last_change >= kLeastGrowth ? steady + 1 : 0;
      if (steady == kSteadyDoublings) return {length, change < 0};
      const bool is_clear = abs(change) > noise + epsilon<Scalar>() * terms * length * length;
      last_change = is_clear ? change : Scalar(0);
    }
    return {0, false};
  }

  /// About the last digit of x, or, where x is 0 and so has no scale, a far smaller length still.
  Scalar shortest_length(const Point& direction) const {
    const Scalar longest = direction.cwiseAbs().maxCoeff();
    const Scalar size = result_.x.cwiseProduct(direction / longest).cwiseAbs().maxCoeff();
    return epsilon<Scalar>() * (std::max)(size, epsilon<Scalar>()) / longest;
  }

  /// Goes on doubling `length` while the cost falls, and moves to the lowest point.
  bool descend(const Point& direction, Scalar length) {
    Scalar lowest = line_.price(direction, length);
    for (int i = 0; i < kMostDoublings; ++i, length *= 2) {
      const Scalar further = line_.price(direction, 2 * length);
      if (!(further < lowest)) break;
      lowest = further;
    }
    return line_.take(direction * length, result_.value);
  }

  /// For a double, these lead from epsilon squared to 1e22.
  static constexpr int kMostDoublings = 3 * kMaxHalvings;

  Line& line_;
  Slope slope_;
  const Matrix& hessian_;
  LinearSolve& linear_solve_;
  const newton::Result<Point>& result_;
  Point free_;     ///< 0 where a coordinate is held, and otherwise 1.
  Point inwards_;  ///< For a free coordinate on a bound, the sign of the way off it; otherwise 0.
};

}  // namespace restock::detail
