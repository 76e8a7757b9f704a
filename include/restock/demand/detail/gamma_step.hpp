#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <restock/demand/detail/losses.hpp>
#include <utility>

// A search over service levels asks for one gamma quantile after another, each near the last. From
// a point r whose tail and density f are known, the next follows from the Taylor series of f, with
// no incomplete gamma function.
//
// Let k be the shape and x = r/scale. If the density stayed as it is, the step would be the share
// u = (P(X > r) − target)/(r·f(r)) of r. The true step is s times that, with s near 1:
//
//     g(s) = f(r·(1 + u·s))/f(r) = (1 + u·s)^(k − 1)·exp(−x·u·s),    ∫₀ˢ g = 1
//
// With tilt = (k − 1 − x)·u and damping = x·u², g obeys (1 + u·s)·g′ = (tilt − damping·s)·g. So the
// coefficients of its series follow from c₀ = 1 and
//
//     (n + 1)·cₙ₊₁ = (tilt − n·u)·cₙ − damping·cₙ₋₁
namespace restock::detail {

/// One such step, in double.
class GammaStep {
 public:
  /// `at` holds the losses at `r`, and `target` is the tail to reach.
  GammaStep(double shape, double scale, double r, const Losses<double>& at, double target)
      : shape_(shape), target_(target), front_(at.density * r), unit_((at.tail - target) / front_) {
    const double x = r / scale;
    tilt_ = (shape - 1 - x) * unit_;
    damping_ = x * unit_ * unit_;
  }

  /// Moves `r` and `at`, which must be those that it was built from, but not `at.second`. Returns
  /// false, and changes neither, if the target is too far.
  bool take(double& r, Losses<double>& at) const {
    if (!is_short()) return false;
    Series series;
    if (!expand(series)) return false;
    const std::optional<Root> root = find_root(series);
    if (root) move_to(*root, r, at);
    return root.has_value();
  }

 private:
  /// Tuned, with the limits of `is_short`: more terms allow longer steps, and make each dearer.
  static constexpr std::size_t kMaxTerms = 24;

  struct Series {
    std::array<double, kMaxTerms> terms;  ///< cₙ/(n + 1): the series of ∫g, over s.
    std::size_t count;
  };

  struct Sums {
    double density = 0;  ///< g(s)
    double once = 0;     ///< g integrated once from 0, over s.
    double twice = 0;    ///< g integrated twice, over s².
  };

  /// The root is s + `rest`, and the rest is so small that its square does not count.
  struct Root {
    double s;
    double rest;
    Sums sums;  ///< At s.
  };

  /// Whether the series is worth starting. The limits are tuned: wider ones spare more fresh
  /// quantiles, but waste more series that run out of terms.
  bool is_short() const {
    constexpr double kMaxUnit = 0.15;
    constexpr double kMaxTilt = 0.35;
    constexpr double kMaxDamping = 0.25;
    return std::abs(unit_) < kMaxUnit && std::abs(tilt_) < kMaxTilt && damping_ < kMaxDamping;
  }

  /// Runs the recurrence until two coefficients in a row are negligible. False if none are.
  bool expand(Series& series) const {
    constexpr double kNegligible = 1e-17;  // Lost in rounding beside c₀ = 1.
    double before = 0;
    double term = 1;
    std::size_t count = 0;
    do {
      if (count == kMaxTerms) return false;
      const auto n = static_cast<double>(count);
      const double inverse = 1 / (n + 1);
      series.terms[count++] = term * inverse;
      before = std::exchange(term, ((tilt_ - n * unit_) * term - damping_ * before) * inverse);
    } while (std::abs(term) + std::abs(before) > kNegligible);
    series.count = count;
    return true;
  }

  static Sums sum_at(const Series& series, double s) {
    Sums sums;
    for (std::size_t n = series.count; n-- > 0;) {
      const double term = series.terms[n];
      sums.once = sums.once * s + term;
      sums.density = sums.density * s + term * static_cast<double>(n + 1);
      sums.twice = sums.twice * s + term / static_cast<double>(n + 2);
    }
    return sums;
  }

  /// Solves ∫₀ˢ g = 1 by Halley's method, with the tilt in place of g′/g.
  std::optional<Root> find_root(const Series& series) const {
    constexpr int kMaxSteps = 6;         // Tuned: when to give up for a fresh quantile.
    constexpr double kTolerance = 1e-8;  // Newton's step leaves about its square: rounding.
    // The first three terms of ∫g, inverted.
    double s = 1 - tilt_ / 2 + tilt_ * tilt_ / 3 + (shape_ - 1) * unit_ * unit_ / 6;
    for (int i = 0; i < kMaxSteps; ++i) {
      const Sums sums = sum_at(series, s);
      const double newton = (1 - sums.once * s) / sums.density;
      if (std::abs(newton) < kTolerance) return Root{s, newton, sums};
      s += newton / (1 + newton * tilt_ / 2);
    }
    return std::nullopt;
  }

  /// The shortage falls by the integral of the tail: by the series up to s, and straight from
  /// there.
  void move_to(const Root& root, double& r, Losses<double>& at) const {
    const auto& [s, rest, sums] = root;
    at.shortage += r * unit_ * (front_ * unit_ * sums.twice * s * s - at.tail * s - target_ * rest);
    at.density *= sums.density * (1 + rest * (tilt_ - damping_ * s) / (1 + unit_ * s));
    at.tail = target_;
    r += r * unit_ * (s + rest);
  }

  double shape_;
  double target_;
  double front_;  ///< r·f(r)
  double unit_;   ///< u
  double tilt_;
  double damping_;
};

}  // namespace restock::detail
