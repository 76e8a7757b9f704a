#pragma once

#include <restock/newton/detail/step.hpp>

// Whether a point solves F(x) = 0, where F is a residual or a gradient. Only F at and around the
// point counts, never the way there, and each coordinate is compared only with itself.
namespace restock::detail {

/// Whether rounding x alone explains each entry of the residual; `reach` is |F′|·|x|.
template <typename Point>
auto is_rounding(const Point& residual, const Point& reach) {
  using Scalar = typename Point::Scalar;
  return residual.array().abs() <= Scalar(4 * epsilon<Scalar>()) * reach.array();
}

/// Probes F around a point. `function(x)` gives F.
template <typename Point, typename Function>
class StoppingTest {
 public:
  using Scalar = typename Point::Scalar;

  StoppingTest(Function function, const newton::Options<Point>& options, const Point& x,
               const Point& residual)
      : function_(function), options_(options), x_(x), residual_(residual) {}

  /// Whether F is small beside its own values a short way off. A small step does not show that:
  /// at x = 1e16 every step is small, yet cos x = 2 has no root.
  bool is_in_a_dip() const {
    const Scalar way = short_way();
    Point left = residual_.cwiseAbs() * depth();
    for (int side = 0; side < 4 && left.maxCoeff() > 0; ++side) {
      Point probe = scattered(side % 2 == 0 ? Scalar(-way) : way, side / 2);
      if (!is_kept(probe)) return true;  // The hook allows no look around, so the step must do.
      const Point there = function_(probe);
      left = (there.array().abs() >= left.array()).select(Scalar(0), left);
    }
    return left.maxCoeff() == 0;
  }

  /// The same from a point where F is known already, if that is within a hundredth of x.
  bool is_in_a_dip(const Point& other, const Point& there) const {
    return other.size() == x_.size() &&
           ((other - x_).cwiseAbs() * 100 - x_.cwiseAbs()).maxCoeff() <= 0 &&
           (residual_.cwiseAbs() * depth() - there.cwiseAbs()).maxCoeff() <= 0;
  }

  /// Whether F is no more than the rounding inside it, which may come from constants that x does
  /// not show, as in exp(x) − 1 near 0. F then follows its derivative over a thousand Newton steps,
  /// but not over a thousandth of one. `weights` make its entries comparable.
  bool is_noise_along(const Point& step, const Point& weights) const {
    const Scalar size = weights.cwiseProduct(residual_).stableNorm();
    const auto follows = [&](const Scalar& length) -> std::optional<bool> {
      Point probe = x_ + length * step;
      if (!all_finite(probe)) return false;
      const Point wanted = probe;
      if (!is_kept(probe) || probe != wanted) return std::nullopt;
      const Point change = (function_(probe) - residual_) / length;
      return weights.cwiseProduct(change + residual_).stableNorm() <= size / 4;
    };
    // On both sides, where the bounds allow: a least |F| that is no root rises on both.
    const auto is_straight = [&](const Scalar& length) {
      const std::optional<bool> ahead = follows(length);
      return ahead != false && follows(-length).value_or(ahead.has_value());
    };
    Scalar length = 1024;
    if (follows(-1 / length) == true || follows(1 / length) == true) return false;
    // By luck, F can be far smaller than the grain of its rounding.
    for (int i = 0; i < 3; ++i, length *= 1024) {
      if (is_straight(length) && is_straight(length / 4)) return true;
    }
    return false;
  }

  /// The same where the derivative is singular: F changes by about its own size when x moves by a
  /// few units in the last place, and lies in a dip.
  bool is_noise() const {
    Point noise = Point::Zero(x_.size());
    for (int k = 1; k <= 6; ++k) {
      Point probe = scattered(epsilon<Scalar>() * Scalar(k % 2 == 0 ? 2 * k : -2 * k), k);
      make_feasible(options_, probe);
      noise = noise.cwiseMax((function_(probe) - residual_).cwiseAbs());
    }
    return (residual_.array().abs() <= 8 * noise.array()).all() && is_in_a_dip();
  }

 private:
  Scalar short_way() const {
    return std::clamp<Scalar>(1000 * options_.tolerance, sqrt(sqrt(epsilon<Scalar>())),
                              Scalar(0.1));
  }

  /// A straight F would grow by the short way over the tolerance; this leaves room for bends.
  Scalar depth() const {
    const Scalar straight =
        short_way() / (std::max)(options_.tolerance, default_tolerance<Scalar>());
    return std::max<Scalar>(straight / 400, 16);
  }

  /// Moves each coordinate by between a half and the whole of `share`, unevenly, so that no
  /// symmetry of the problem hides the move.
  Point scattered(const Scalar& share, int pattern) const {
    Point probe = x_;
    auto phase = static_cast<unsigned>(pattern);
    for (Scalar& entry : probe) {
      phase = phase * 1664525U + 1013904223U;
      entry += entry * share * static_cast<Scalar>(0.5 + 0x1p-33 * phase);
    }
    return probe;
  }

  /// Moves `probe` inside the bounds, and says whether the hook then leaves it there.
  bool is_kept(Point& probe) const {
    if (options_.lower) probe = probe.cwiseMax(*options_.lower);
    if (options_.upper) probe = probe.cwiseMin(*options_.upper);
    if (!options_.project) return true;
    const Point before = probe;
    options_.project(probe);
    return probe == before;
  }

  Function function_;
  const newton::Options<Point>& options_;
  const Point& x_;
  const Point& residual_;
};

}  // namespace restock::detail
