#pragma once

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <optional>
#include <restock/demand/detail/fractions.hpp>
#include <restock/demand/detail/gamma_step.hpp>
#include <restock/demand/detail/large_gamma.hpp>
#include <restock/demand/detail/losses.hpp>
#include <type_traits>
#include <utility>

// Gamma demand: the usual model where demand is skewed and cannot be negative. All its losses at r
// follow from two numbers: the tail, and the "front" r·f(r), which is also the factor in front of
// the tail's series. For double there are quick ways to both, and to a quantile. Boost.Math serves
// the other types, and every case that the quick ways decline.
namespace restock::detail {

template <typename Scalar>
class GammaDemand {
 public:
  /// Both must be positive.
  GammaDemand(const Scalar& mean, const Scalar& sd)
      : mean_(mean), shape_(mean / sd * (mean / sd)), scale_(sd / mean * sd) {
    if (kIsDouble && shape_ > Scalar(kLeastQuickShape) && shape_ < kMostQuickShape)
      front_at_mean_ = shape_ * boost::math::gamma_p_derivative(shape_, shape_, MathPolicy());
  }

  Scalar mean() const { return mean_; }
  Scalar mode() const { return shape_ > 1 ? Scalar(mean_ - scale_) : Scalar(0); }
  Scalar tail(const Scalar& r) const { return r > 0 ? tail_and_front(r).first : Scalar(1); }
  Scalar shortage(const Scalar& r) const { return losses(r).shortage; }

  Scalar density(const Scalar& r) const {
    if (r < 0) return 0;
    return boost::math::gamma_p_derivative(shape_, Scalar(r / scale_), MathPolicy()) / scale_;
  }

  Scalar upper_quantile(const Scalar& tail) const {
    if constexpr (kIsDouble) {
      if (const std::optional<double> r = quick_quantile(tail)) return *r;
    }
    return scale_ * boost::math::gamma_q_inv(shape_, tail, MathPolicy());
  }

  /// Both losses come from integrating by parts, as (r·f(r))′ = (mean − r)·f(r)/scale.
  Losses<Scalar> losses(const Scalar& r) const {
    const Scalar gap = mean_ - r;
    if (!(r > 0)) return {1, gap, (gap * gap + mean_ * scale_) / 2, 0};
    const auto [above, front] = tail_and_front(r);
    const Scalar unmet = std::max<Scalar>(gap * above + scale_ * front, 0);
    return {above, unmet, std::max<Scalar>((gap + scale_) * unmet + scale_ * r * above, 0) / 2,
            front / r};
  }

  /// Moves `r` and its losses `at`, all but the second, to the quantile of a tail `target` nearby.
  /// Returns false, and changes neither, if that is too far or the scalar is not double.
  bool step_to(Scalar& r, Losses<Scalar>& at, const Scalar& target) const {
    if constexpr (kIsDouble) return GammaStep(shape_, scale_, r, at, target).take(r, at);
    return false;
  }

  /// Where the density meets that of a gamma with the same scale and a greater shape.
  Scalar crossing(const GammaDemand& other) const {
    using boost::math::lgamma;
    using std::exp;
    return scale_ * exp((lgamma(other.shape_, MathPolicy()) - lgamma(shape_, MathPolicy())) /
                        (other.shape_ - shape_));
  }

 private:
  static constexpr bool kIsDouble = std::is_same_v<Scalar, double>;

  // Where the quick tail is used. These are tuned, and trade its speed against its digits. A small
  // shape gives a small tail, taken as 1 less a sum; a large one multiplies the rounding in the
  // front's exponent. A large r/scale brings the continued fraction nearer to overflow.
  static constexpr double kLeastQuickShape = 0.01;
  static constexpr int kMostQuickShape = 1000;
  static constexpr double kMostQuickScales = 1e6;

  /// P(X > r), and r·f(r).
  std::pair<Scalar, Scalar> tail_and_front(const Scalar& r) const {
    const Scalar x = r / scale_;
    if constexpr (kIsDouble) {
      if (shape_ >= kLeastLargeShape) {
        const GammaTails tails = large_gamma(shape_, (r - mean_) / mean_);
        return {tails.above, tails.front};
      }
      if (front_at_mean_ > 0 && x < kMostQuickScales) {
        const double ratio = r / mean_;
        const double front = front_at_mean_ * std::exp(shape_ * (std::log(ratio) - (ratio - 1)));
        if (const std::optional<double> above = gamma_tail(shape_, x, front))
          return {*above, front};
      }
    }
    // Taken from the density of the next shape, the front stays finite as r tends to 0.
    return {boost::math::gamma_q(shape_, x, MathPolicy()),
            shape_ * boost::math::gamma_p_derivative(Scalar(shape_ + 1), x, MathPolicy())};
  }

  /// Wilson and Hilferty's approximation: the cube root of X/mean is about normal, with a variance
  /// of 1/(9·shape) and a mean of 1 less that.
  double rough_quantile(double tail) const {
    const double variance = 1 / (9 * shape_);
    const double root =
        1 - variance + std::sqrt(variance) * z_from_log_odds(std::log((1 - tail) / tail));
    return mean_ * root * root * root;
  }

  /// Halley's method on the tail's logarithm, with steps as shares of r.
  std::optional<double> quick_quantile(double tail) const {
    // Tuned: they say when to leave the work to Boost.Math, as the rough quantile is a poor start
    // in the far tails and near 0.
    constexpr double kLeastTail = 1e-14;
    constexpr double kMostTail = 0.99;
    constexpr double kMostTimesBelowMean = 100;
    constexpr int kMaxSteps = 6;
    constexpr double kTolerance = 2e-5;  // Halley's step leaves about its cube: under 1e-14.
    const bool quick = front_at_mean_ > 0 || shape_ >= kLeastLargeShape;
    if (!quick || !(tail > kLeastTail && tail < kMostTail)) return std::nullopt;
    double r = rough_quantile(tail);
    for (int i = 0; i < kMaxSteps && r > mean_ / kMostTimesBelowMean; ++i) {
      const auto [above, front] = tail_and_front(r);
      const double hazard = front / above;  // The rate at which the logarithm falls.
      const double newton = std::log(above / tail) / hazard;
      const double bend =
          shape_ - 1 - r / scale_ + hazard;  // Its second derivative over its first.
      const double step = newton / (1 + newton * bend / 2);
      r += r * step;
      if (std::abs(step) * (1 + hazard + std::abs(bend)) < kTolerance) return r;
    }
    return std::nullopt;
  }

  Scalar mean_;
  Scalar shape_;
  Scalar scale_;
  Scalar front_at_mean_ = 0;  ///< 0 where Boost.Math works out every tail.
};

}  // namespace restock::detail
