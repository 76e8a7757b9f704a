#pragma once

#include <restock/newton/detail/matrix_ops.hpp>
#include <restock/newton/detail/step.hpp>
#include <utility>

// Far out, exp(−x) is 0 in floating point, and so is its derivative. Both are also 0 at a multiple
// root, and where max(x, 0)² is level. The surroundings tell them apart: a multiple root is 0 at
// one point only, and a level stretch ends without passing through the smallest numbers there are.
namespace restock::detail {

/// Probes the residual around `x`, which the solver reached from `previous`.
template <typename Point, typename Function>
class UnderflowTest {
 public:
  using Scalar = typename Point::Scalar;

  UnderflowTest(Function& function, const newton::Options<Point>& options, const Point& x,
                const Point& previous)
      : function_(function), options_(options), x_(x), previous_(previous) {}

  /// Whether some equation is met only because its terms are too small to represent.
  template <typename Matrix>
  bool has_underflowed(const Point& residual, const Matrix& jacobian) const {
    if (!(jacobian.diagonal().array().abs() < faint()).any()) return false;
    const Point row_sizes = absolute_product(jacobian, Point(Point::Ones(x_.size())));
    const auto is_suspect = row_sizes.array() < faint() && residual.array().abs() < faint();
    if (!is_suspect.any()) return false;
    const Point outwards = (x_.array() == 0).select(Scalar(1), x_);
    const Point around = sizes_beside(outwards).cwiseMin(sizes_beside(-outwards));
    for (Eigen::Index i = 0; i < x_.size(); ++i) {
      if (!is_suspect(i) || around[i] >= tiny<Scalar>()) continue;
      if (fades_from_origin(i) || fades(i, previous_ - x_) || fades(i, -outwards) ||
          fades(i, outwards)) {
        return true;
      }
    }
    return false;
  }

 private:
  /// Under this, a value may be an underflowed one times a large factor.
  static Scalar faint() { return tiny<Scalar>() / epsilon<Scalar>(); }

  Point moved(const Point& direction, const Scalar& length) const {
    Point probe = x_ + length * direction;
    make_feasible(options_, probe);
    return probe;
  }

  /// |F| a short way off; infinite, which is no sign of underflow, if the bounds bar that way.
  Point sizes_beside(const Point& direction) const {
    const Point probe = moved(direction, fourth_root_of_epsilon<Scalar>());
    if (probe == x_ || !all_finite(probe)) return Point::Constant(x_.size(), infinity<Scalar>());
    return Point(function_(probe)).cwiseAbs();
  }

  Scalar size_at(Eigen::Index entry, const Point& direction, const Scalar& length) const {
    const Point probe = moved(direction, length);
    return all_finite(probe) ? Scalar(abs(Point(function_(probe))[entry])) : Scalar(0);
  }

  /// Whether `entry` stops being 0 somewhere along `direction`, and is faint where it does.
  bool fades(Eigen::Index entry, const Point& direction) const {
    if (direction.isZero(0)) return false;
    // A power of 2, so that the doublings meet the origin and the previous point.
    constexpr double kFirstLength = 0x1p-10;
    auto length = Scalar(kFirstLength);
    for (int i = 0; i < kMaxHalvings; ++i, length *= 2) {
      if (size_at(entry, direction, length) == 0) continue;
      return size_at_edge(entry, direction, Scalar(0), length) < faint();
    }
    return false;
  }

  /// The same on the way to the origin, where from far out all that is not 0 lies at the very end.
  bool fades_from_origin(Eigen::Index entry) const {
    const Point inwards = -x_;
    Scalar kept = 1;
    for (int i = 0; i < kMaxHalvings; ++i, kept /= 2) {
      if (size_at(entry, inwards, 1 - kept / 2) == 0) continue;
      return size_at_edge(entry, inwards, 1 - kept, 1 - kept / 2) < faint();
    }
    return false;
  }

  /// Bisects for where `entry` stops being 0, between the lengths `inside` and `outside`.
  Scalar size_at_edge(Eigen::Index entry, const Point& direction, Scalar inside,
                      Scalar outside) const {
    // Tuned: enough to see exp(−x²) fade, and too few for a low power of the distance to underflow.
    constexpr int kBisections = 20;
    for (int i = 0; i < kBisections; ++i) {
      const Scalar middle = (inside + outside) / 2;
      (size_at(entry, direction, middle) == 0 ? inside : outside) = middle;
    }
    return size_at(entry, direction, outside);
  }

  Function& function_;
  const newton::Options<Point>& options_;
  const Point& x_;
  const Point& previous_;
};

}  // namespace restock::detail
