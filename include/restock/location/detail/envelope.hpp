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
//
// A `Surcharge` turns h into h + 2·per_order in a and b, adds to c, and adds the lesser of two more
// charges. G then still rises and is concave, but is a bound only with the income in rent.hpp.
namespace restock::detail {

/// Costs that the bound adds to a site's own. None is negative.
struct Surcharge {
  double per_order = 0;  ///< Per unit of Q.
  double per_sigma = 0;
  // Of these two, only the lesser charge is paid.
  double per_mean = 0;
  double or_per_sigma = infinity<double>();
};

class Envelope {
 public:
  /// The true σ is at least √((T + R/2)·V + (s_T² + R²/12)·D²). That is the length of a vector, and
  /// so at least its projection on any direction; the one taken is exact at the demand `typical`.
  Envelope(const Site<double>& site, const LevelPoint& at, const Demand& typical,
           const Surcharge& extra = {})
      : a_(2 * (site.holding_cost + 2 * extra.per_order) * site.order_cost),
        b_(2 * (site.holding_cost + 2 * extra.per_order) * site.penalty_cost * at.loss),
        c_(site.holding_cost * at.safety + extra.per_sigma),
        per_mean_(extra.per_mean),
        or_per_sigma_(extra.or_per_sigma) {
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
    return sqrt(x.mean * (a_ + b_ * s)) + c_ * s +
           (pays_by_sigma(s, x.mean) ? or_per_sigma_ * s : per_mean_ * x.mean);
  }

  /// The least and the greatest gradient over the box from `low` to `high`. The gradient is
  ///
  ///     ∂G/∂σ = c + b·w/2,    ∂G/∂D = 1/(2·w) + k·∂G/∂σ,    ∂G/∂V = t/(2·√V)·∂G/∂σ
  ///
  /// with w = √(D/(a + b·σ)), and each term is taken at the end of its own range.
  Range<Demand> slopes(const Demand& low, const Demand& high) const {
    const double least_w = sqrt(low.mean / (a_ + b_ * sigma(high)));
    const double most_w = sqrt(high.mean / (a_ + b_ * sigma(low)));
    const auto slope = [&](double w_for_mean, double w_for_sigma, double variance, bool by_sigma,
                           bool by_mean) -> Demand {
      const double per_sigma = c_ + b_ / 2 * w_for_sigma + (by_sigma ? or_per_sigma_ : 0);
      const double per_mean = 1 / (2 * w_for_mean) + (by_mean ? per_mean_ : 0);
      const double per_variance = per_sigma * t_ == 0 ? 0 : per_sigma * t_ / (2 * sqrt(variance));
      return {(std::min)(per_mean + per_sigma * k_, kSteepest),
              (std::min)(per_variance, kSteepest)};
    };
    // Where the lesser charge is in doubt, the least slope has neither and the greatest has both.
    const bool always = pays_by_sigma(sigma(high), low.mean);
    const bool ever = pays_by_sigma(sigma(low), high.mean);
    return {slope(most_w, least_w, high.variance, always, !ever),
            slope(least_w, most_w, low.variance, ever, !always)};
  }

  Demand gradient(const Demand& x) const { return is_zero() ? Demand{} : slopes(x, x).low; }

 private:
  /// Stands for the infinite slope of a root at 0, so that a demand of 0 times it is 0 and not NaN.
  /// It is near the square root of the greatest double, which leaves room for products.
  static constexpr double kSteepest = 1e150;

  double sigma(const Demand& x) const { return t_ * sqrt(x.variance) + k_ * x.mean; }

  /// Never if `or_per_sigma_` is infinite, even for a σ of 0.
  bool pays_by_sigma(double sigma, double mean) const {
    return or_per_sigma_ * sigma < per_mean_ * mean;
  }

  double a_;
  double b_;
  double c_;
  double per_mean_;
  double or_per_sigma_;
  double t_;
  double k_;
};

}  // namespace restock::detail
