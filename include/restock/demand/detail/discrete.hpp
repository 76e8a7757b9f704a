#pragma once

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <restock/demand/detail/fractions.hpp>
#include <restock/demand/detail/large_gamma.hpp>
#include <restock/demand/detail/losses.hpp>
#include <restock/detail/least_count.hpp>
#include <restock/detail/scalar.hpp>

// Demand in whole units, for slow movers: Poisson, or negative binomial where it varies more. Each
// mass follows from the one before it,
//
//     P(X = k + 1)/P(X = k) = (first_rise + failure·k)/(k + 1)
//
// so both losses at k follow from the tail and the mass there. For double there is a quick way to
// those two, and Boost.Math serves the rest. `fit` checks the moments and builds the class.
namespace restock::detail {

/// A guess at the count whose tail is `tail`: the normal quantile with Cornish and Fisher's term
/// for skew, rounded. `excess` is variance/mean − 1.
template <typename Scalar>
Scalar guess_count(const Scalar& mean, const Scalar& excess, const Scalar& tail) {
  using std::floor;
  using std::sqrt;
  const Scalar z = -normal_quantile(tail);
  const Scalar skew = (1 + 2 * excess) * (z * z - 1) / 6;
  return std::max<Scalar>(floor(mean + z * sqrt(mean * (1 + excess)) + skew + Scalar(0.5)), 0);
}

/// Poisson if the variance equals the mean, and negative binomial if it is greater.
template <typename Scalar>
class CountDemand {
 public:
  CountDemand(const Scalar& mean, const Scalar& variance)
      : mean_(mean),
        excess_((variance - mean) / mean),
        failure_(excess_ / (1 + excess_)),
        successes_(poisson() ? Scalar(0) : Scalar(mean / excess_)),
        first_rise_(mean_ / (1 + excess_)) {
    if constexpr (std::is_same_v<Scalar, double>) {
      if (mean < kMostSummedMean)
        mass_at_zero_ = std::exp(poisson() ? -mean : -successes_ * std::log1p(excess_));
    }
  }

  Scalar mean() const { return mean_; }

  Scalar tail(const Scalar& r) const { return tail_and_mass(floor(r)).first; }
  Scalar mass(const Scalar& r) const { return r == floor(r) ? tail_and_mass(r).second : Scalar(0); }
  Scalar shortage(const Scalar& r) const { return losses(r).shortage; }

  Losses<Scalar> losses(const Scalar& r) const {
    using std::floor;
    const Scalar k = floor(r);
    const auto [above, here] = tail_and_mass(k);
    const Scalar weight = mean_ + k * excess_;
    const Scalar unmet = std::max<Scalar>((mean_ - k) * above + weight * here, 0);
    const Scalar twice = weight * above + excess_ * unmet + (mean_ - k) * (unmet - above);
    // Between whole numbers, both losses are straight.
    return {above, std::max<Scalar>(unmet - (r - k) * above, 0),
            std::max<Scalar>(twice / 2 - (r - k) * (unmet - above), 0), here};
  }

  Scalar upper_quantile(const Scalar& target) const {
    constexpr int kMaxRaises = 3;  // Tuned: how often to try before the slower, certain search.
    Scalar r = guess_count(mean_, excess_, target);
    Losses<Scalar> at = losses(r);
    // `step_to` only goes down, so a guess that is short is raised first. A tail that fell at a
    // steady rate would fall by a factor of e in shortage/tail units.
    for (int i = 0; i < kMaxRaises && at.tail > target && at.shortage > at.tail; ++i) {
      r += ceil(log(at.tail / target) * at.shortage / at.tail);
      at = losses(r);
    }
    if (at.tail <= target && step_to(r, at, target)) return r;
    return least_count(r, [&](const Scalar& k) { return tail(k) <= target; });
  }

  /// Moves a whole `r` and its losses `at`, all but the second, down to the least r whose tail is
  /// at most `target`. Going down only adds, so no digits are lost. Returns false, and changes
  /// neither, if that r is higher, too far or in doubt, or if the mass is too near underflow to
  /// start from.
  bool step_to(Scalar& r, Losses<Scalar>& at, const Scalar& target) const {
    constexpr int kMaxSteps = 2000;  // Tuned: the longest walk that is preferred to a search.
    if (at.tail > target || !(at.density > tiny<Scalar>() / epsilon<Scalar>())) return false;
    Scalar k = r;
    Losses<Scalar> now = at;
    for (int i = 0; k > 0 && now.tail + now.density <= target; ++i, k -= 1) {
      if (i == kMaxSteps) return false;
      now.tail += now.density;
      now.shortage += now.tail;
      now.density *= k / (first_rise_ + failure_ * (k - 1));
    }
    // Where the target all but equals a tail, rounding could make these sums disagree with `tail`.
    const Scalar doubt = sqrt(epsilon<Scalar>()) * target;
    if (target - now.tail < doubt || (k > 0 && now.tail + now.density - target < doubt))
      return false;
    r = k;
    at = now;
    return true;
  }

 private:
  // Where the quick way is used; all are tuned. Summing from 0 takes a step per unit, and starts
  // from a mass as small as exp(−mean). Series and fractions grow longer with the mean, and come
  // nearer to overflow with the count.
  static constexpr int kMostSummedMean = 300;
  static constexpr double kMostSummedCount = 100;
  static constexpr double kMostQuickMean = 1e4;
  static constexpr double kMostQuickCount = 1e6;

  bool poisson() const { return excess_ == 0; }

  Scalar boost_mass(const Scalar& k) const {
    const Scalar next = k + 1;
    if (poisson()) return boost::math::gamma_p_derivative(next, mean_, MathPolicy());
    return boost::math::ibeta_derivative(next, successes_, failure_, MathPolicy()) /
           ((1 + excess_) * (successes_ + k));
  }

  /// P(X ≤ k) and P(X = k), summed from 0.
  std::pair<double, double> sum_up_to(double k) const {
    double here = mass_at_zero_;
    double below = here;
    for (double i = 0; i < k; ++i) {
      here *= (first_rise_ + failure_ * i) / (i + 1);
      below += here;
    }
    return {below, here};
  }

  /// The tail and the mass at k, from that mass. It gives nothing for a k well below the mean,
  /// where the series and the fraction are slow.
  std::optional<std::pair<double, double>> tail_from_mass(double k, double here) const {
    if (k + 2 < mean_ + excess_) return std::nullopt;
    const std::optional<double> ratio =
        poisson() ? rising_series(k + 1, mean_) : count_tail_ratio(k, successes_, failure_);
    if (!ratio) return std::nullopt;
    return std::pair(here * (first_rise_ + failure_ * k) / (k + 1) * *ratio, here);
  }

  std::optional<std::pair<double, double>> quick_tail_and_mass(double k) const {
    constexpr double kMostBelow = 0.99;  // Up to here, 1 less the sum loses at most two digits.
    if (poisson() && k >= kLeastLargeShape) {
      // There are more than k arrivals if the time of the next, which is gamma, is within the mean.
      const GammaTails time = large_gamma(k + 1, (mean_ - (k + 1)) / (k + 1));
      return std::pair(time.below, time.front / mean_);
    }
    if (!(mean_ < kMostQuickMean && k < kMostQuickCount)) return std::nullopt;
    double here = 0;
    if (mass_at_zero_ > 0 && k <= kMostSummedCount) {
      const auto [below, last] = sum_up_to(k);
      if (below < kMostBelow) return std::pair(1 - below, last);
      here = last;
    } else {
      here = boost_mass(k);
    }
    return tail_from_mass(k, here);
  }

  /// P(X > k) and P(X = k), for a whole k.
  std::pair<Scalar, Scalar> tail_and_mass(const Scalar& k) const {
    if (k < 0) return {1, 0};
    if constexpr (std::is_same_v<Scalar, double>) {
      if (const auto quick = quick_tail_and_mass(k)) return *quick;
    }
    const Scalar next = k + 1;
    return {poisson() ? boost::math::gamma_p(next, mean_, MathPolicy())
                      : boost::math::ibeta(next, successes_, failure_, MathPolicy()),
            boost_mass(k)};
  }

  Scalar mean_;
  Scalar excess_;  ///< variance/mean − 1
  // A negative binomial counts the failures, each of this chance, before so many successes. Both
  // are 0 for a Poisson.
  Scalar failure_;
  Scalar successes_;
  Scalar first_rise_;        ///< P(X = 1)/P(X = 0)
  Scalar mass_at_zero_ = 0;  ///< Left at 0 where masses are not summed.
};

}  // namespace restock::detail
