#pragma once

#include <restock/location/detail/site_cost.hpp>

// A stand-in for a site's inventory cost that is concave in the pooled demand (D, V), which the
// true cost is not under a random lead time or a review period:
//
//     G(D, V) = √(D·(a + b·σ)) + c·σ,    σ = t·√V + k·D
//
// with a = 2·h·K, b = 2·h·p·L and c = h·(safety stock in deviations). G rises, is nowhere above
// `stock_cost`, and equals it for a fixed lead time without a review period. The bound rests on
// that; the search takes its slopes as estimates.
namespace restock::detail {

class Envelope {
 public:
  /// The true σ is at least √((T + R/2)·V + (s_T² + R²/12)·D²). That is the length of a vector, and
  /// so at least its projection on any direction; the one taken is exact at the demand `typical`.
  Envelope(const Site<double>& site, const LevelPoint& at, const Demand& typical)
      : a_(2 * site.holding_cost * site.order_cost),
        b_(2 * site.holding_cost * site.penalty_cost * at.loss),
        c_(site.holding_cost * at.safety) {
    const double review = site.review_period.value_or(0);
    t_ = sqrt(site.lead_time + review / 2);
    k_ = sqrt(site.lead_time_sd * site.lead_time_sd + review * review / 12);
    const double angle = std::atan2(k_ * typical.mean, t_ * sqrt(typical.variance));
    t_ *= std::cos(angle);
    k_ *= std::sin(angle);
  }

  /// Whether inventory is left out, as in the first stage.
  bool is_zero() const { return a_ == 0; }

  double operator()(const Demand& x) const {
    const double s = sigma(x);
    return sqrt(x.mean * (a_ + b_ * s)) + c_ * s;
  }

  /// The least and the greatest gradient over the box from `low` to `high`. The gradient is
  ///
  ///     ∂G/∂σ = c + b·w/2,    ∂G/∂D = 1/(2·w) + k·∂G/∂σ,    ∂G/∂V = t/(2·√V)·∂G/∂σ
  ///
  /// with w = √(D/(a + b·σ)), and each term is taken at the end of its own range.
  Range<Demand> slopes(const Demand& low, const Demand& high) const {
    const double least_w = sqrt(low.mean / (a_ + b_ * sigma(high)));
    const double most_w = sqrt(high.mean / (a_ + b_ * sigma(low)));
    const auto slope = [&](double w_for_mean, double w_for_sigma, double variance) -> Demand {
      const double per_sigma = c_ + b_ / 2 * w_for_sigma;
      const double per_variance = per_sigma * t_ == 0 ? 0 : per_sigma * t_ / (2 * sqrt(variance));
      return {(std::min)(1 / (2 * w_for_mean) + per_sigma * k_, kSteepest),
              (std::min)(per_variance, kSteepest)};
    };
    return {slope(most_w, least_w, high.variance), slope(least_w, most_w, low.variance)};
  }

  Demand gradient(const Demand& x) const { return is_zero() ? Demand{} : slopes(x, x).low; }

 private:
  /// Stands for the infinite slope of a root at 0, so that a demand of 0 times it is 0 and not NaN.
  /// It is near the square root of the greatest double, which leaves room for products.
  static constexpr double kSteepest = 1e150;

  double sigma(const Demand& x) const { return t_ * sqrt(x.variance) + k_ * x.mean; }

  double a_;
  double b_;
  double c_;
  double t_;
  double k_;
};

}  // namespace restock::detail
