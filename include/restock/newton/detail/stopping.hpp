#pragma once

#include <restock/newton/detail/step.hpp>

// Whether a point solves F(x) = 0, where F is a residual or a gradient. No threshold on F can say
// so, since F has units and rounding keeps it from 0. So F is compared with its own values nearby:
// at a solution it is far smaller than they are, or is nothing but rounding noise. The way to the
// point never counts, and F's entries are compared with themselves or weighted, so units play no
// part.
namespace restock::detail {

/// Whether rounding x alone explains each entry of the residual; `term_sizes` is |F′|·|x|. The
/// result is an Eigen expression that refers to both arguments.
template <typename Point>
auto is_rounding(const Point& residual, const Point& term_sizes) {
  using Scalar = typename Point::Scalar;
  // Rounding x accounts for half an epsilon. The rest is a tuned allowance for the arithmetic in F.
  constexpr int kResidualEpsilons = 4;
  return residual.array().abs() <=
         Scalar(kResidualEpsilons * epsilon<Scalar>()) * term_sizes.array();
}

/// Probes F around `x`, where it is `residual`. `function(x)` gives F.
template <typename Point, typename Function>
class StoppingTest {
 public:
  using Scalar = typename Point::Scalar;

  StoppingTest(Function function, const newton::Options<Point>& options, const Point& x,
               const Point& residual)
      : function_(function), options_(options), x_(x), residual_(residual) {}

  /// Whether each entry of F is small beside its own values a short way off. A small step does not
  /// show that: at x = 1e16 every step is small, yet cos x = 2 has no root.
  bool is_in_a_dip() const {
    // Two patterns, each both ways, since a bound or a cancellation can hide the rise from one.
    constexpr int kDipProbes = 4;
    const Scalar way = short_way();
    Point awaited = residual_.cwiseAbs() * required_growth();  // 0 once a probe has reached it.
    for (int i = 0; i < kDipProbes && awaited.maxCoeff() > 0; ++i) {
      Point probe = scattered(i % 2 == 0 ? Scalar(-way) : way, i / 2);
      // If `project` allows no look around, the small step must do.
      if (!survives_projection(probe)) return true;
      const Point there = function_(probe);
      awaited = (there.array().abs() >= awaited.array()).select(Scalar(0), awaited);
    }
    return awaited.maxCoeff() == 0;
  }

  /// The same without a probe, from a point nearby where F is known to be `there`.
  bool is_in_a_dip(const Point& other, const Point& there) const {
    // Nearby is within x over this. Tuned: less saves more probes, on weaker evidence.
    constexpr int kNearbyDivisor = 100;
    return other.size() == x_.size() &&
           ((other - x_).cwiseAbs() * kNearbyDivisor - x_.cwiseAbs()).maxCoeff() <= 0 &&
           (residual_.cwiseAbs() * required_growth() - there.cwiseAbs()).maxCoeff() <= 0;
  }

  /// Whether F is no more than the rounding inside it, which may come from constants that x does
  /// not show, as in exp(x) − 1 near 0. F then follows its derivative over many Newton steps, but
  /// not over a small part of one. `weights` make its entries comparable.
  bool is_noise_along(const Point& step, const Point& weights) const {
    // Tuned: how many steps are many, and how small the part is. A power of 2 adds no rounding.
    constexpr int kStretch = 1024;
    // By luck, F can be far smaller than the grain of its rounding, so the stretch is repeated.
    constexpr int kStretches = 3;
    // A second, shorter probe keeps one lucky value from passing for a straight line.
    constexpr int kShorterBy = 4;
    const NewtonLine line{step, weights, weights.cwiseProduct(residual_).stableNorm()};
    Scalar length = kStretch;
    if (probe_along(line, -1 / length) == Probe::follows ||
        probe_along(line, 1 / length) == Probe::follows) {
      return false;
    }
    for (int i = 0; i < kStretches; ++i, length *= kStretch) {
      if (is_straight(line, length) && is_straight(line, length / kShorterBy)) return true;
    }
    return false;
  }

  /// The same where the derivative is singular: F changes by about its own size when x moves by a
  /// few units in the last place, and lies in a dip.
  bool is_noise() const {
    // Tuned: more probes see more of the noise, and a wider margin accepts a larger F as noise.
    constexpr int kNoiseProbes = 6;
    constexpr int kNoiseMargin = 8;
    Point noise = Point::Zero(x_.size());
    for (int k = 1; k <= kNoiseProbes; ++k) {
      const int epsilons = k % 2 == 0 ? 2 * k : -2 * k;
      Point probe = scattered(epsilon<Scalar>() * Scalar(epsilons), k);
      make_feasible(options_, probe);
      noise = noise.cwiseMax((function_(probe) - residual_).cwiseAbs());
    }
    return (residual_.array().abs() <= kNoiseMargin * noise.array()).all() && is_in_a_dip();
  }

 private:
  /// Along the Newton step, the derivative predicts that F changes by −F per step.
  struct NewtonLine {
    const Point& step;
    const Point& weights;
    Scalar residual_size;  ///< Weighted.
  };

  /// Whether F does so up to a probe, unless the bounds or `project` bar that point.
  enum class Probe { follows, departs, barred };

  Probe probe_along(const NewtonLine& line, const Scalar& length) const {
    // F may miss the prediction by its size over this. Tuned: it leaves room for a slight bend.
    constexpr int kMissDivisor = 4;
    Point probe = x_ + length * line.step;
    if (!all_finite(probe)) return Probe::departs;
    const Point wanted = probe;
    if (!survives_projection(probe) || probe != wanted) return Probe::barred;
    const Point change = (function_(probe) - residual_) / length;
    const Scalar miss = line.weights.cwiseProduct(change + residual_).stableNorm();
    return miss <= line.residual_size / kMissDivisor ? Probe::follows : Probe::departs;
  }

  /// Both sides count, where the bounds allow: a least |F| that is no root rises on both.
  bool is_straight(const NewtonLine& line, const Scalar& length) const {
    const Probe ahead = probe_along(line, length);
    if (ahead == Probe::departs) return false;
    const Probe behind = probe_along(line, -length);
    if (behind == Probe::departs) return false;
    return ahead == Probe::follows || behind == Probe::follows;
  }

  /// How far off a dip is probed, as a share of x.
  Scalar short_way() const {
    // Tuned: well beyond a loose tolerance, so that F has room to grow, yet still near x.
    constexpr int kTolerancesAway = 1000;
    constexpr double kLongestWay = 0.1;
    return std::clamp<Scalar>(kTolerancesAway * options_.tolerance,
                              fourth_root_of_epsilon<Scalar>(), Scalar(kLongestWay));
  }

  /// The factor by which F must grow over the short way. A straight F would grow by that way over
  /// the tolerance.
  Scalar required_growth() const {
    // Tuned: more room passes roots where F bends sharply, and a lower floor shallower dips.
    constexpr int kRoomForBends = 400;
    constexpr int kLeastGrowth = 16;
    const Scalar straight =
        short_way() / (std::max)(options_.tolerance, default_tolerance<Scalar>());
    return std::max<Scalar>(straight / kRoomForBends, kLeastGrowth);
  }

  /// Moves each coordinate by between a half and the whole of `share`, unevenly, so that no
  /// symmetry of the problem hides the move. Each `pattern` is uneven in another way.
  Point scattered(const Scalar& share, int pattern) const {
    // The linear congruential generator modulo 2³² of Numerical Recipes.
    constexpr unsigned kMultiplier = 1664525U;
    constexpr unsigned kIncrement = 1013904223U;
    Point probe = x_;
    auto state = static_cast<unsigned>(pattern);
    for (Scalar& entry : probe) {
      state = state * kMultiplier + kIncrement;
      const double half_to_one = 0.5 + 0x1p-33 * state;
      entry += entry * share * static_cast<Scalar>(half_to_one);
    }
    return probe;
  }

  /// Moves `probe` inside the bounds, and says whether `project` then leaves it there.
  bool survives_projection(Point& probe) const {
    move_inside_bounds(options_, probe);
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
