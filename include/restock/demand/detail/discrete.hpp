#pragma once

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <restock/demand/detail/fractions.hpp>
#include <restock/demand/detail/losses.hpp>
#include <restock/detail/least_count.hpp>
#include <restock/detail/scalar.hpp>

// Demand in whole units. `fit` checks and builds it.
namespace restock::detail {

/// The normal quantile with Cornish and Fisher's term for skew; `excess` is variance/mean − 1.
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
        successes_(poisson() ? Scalar(0) : Scalar(mean / excess_)) {
    if constexpr (std::is_same_v<Scalar, double>) {
      if (mean < 300) none_ = std::exp(poisson() ? -mean : -successes_ * std::log1p(excess_));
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
    Scalar r = guess_count(mean_, excess_, target);
    // A guess that is a little short is raised by the tail's present rate of decay.
    Losses<Scalar> at = losses(r);
    for (int i = 0; i < 3 && at.tail > target && at.shortage > at.tail; ++i) {
      r += ceil(log(at.tail / target) * at.shortage / at.tail);
      at = losses(r);
    }
    if (at.tail <= target && step_to(r, at, target)) return r;
    return least_count(r, [&](const Scalar& k) { return tail(k) <= target; });
  }

  /// From a whole `r` and its losses, moves down to the least r whose tail is at most `target`.
  /// Every step only adds, so no digits are lost. Returns false if that is too far; leaves out the
  /// second loss.
  bool step_to(Scalar& r, Losses<Scalar>& at, const Scalar& target) const {
    constexpr int kMaxSteps = 2000;
    if (at.tail > target || !(at.density > tiny<Scalar>() / epsilon<Scalar>())) return false;
    Scalar k = r;
    Losses<Scalar> now = at;
    for (int i = 0; k > 0 && now.tail + now.density <= target; ++i, k -= 1) {
      if (i == kMaxSteps) return false;
      now.tail += now.density;
      now.shortage += now.tail;
      now.density *= k / (first_rise_ + failure_ * (k - 1));
    }
    // At the very edge of a step, only `tail` itself may decide.
    const Scalar doubt = sqrt(epsilon<Scalar>()) * target;
    if (target - now.tail < doubt || (k > 0 && now.tail + now.density - target < doubt))
      return false;
    r = k;
    at = now;
    return true;
  }

 private:
  bool poisson() const { return excess_ == 0; }

  Scalar boost_mass(const Scalar& k) const {
    const Scalar next = k + 1;
    if (poisson()) return boost::math::gamma_p_derivative(next, mean_, MathPolicy());
    return boost::math::ibeta_derivative(next, successes_, failure_, MathPolicy()) /
           ((1 + excess_) * (successes_ + k));
  }

  /// Small counts are summed from 0, and a small tail then follows from its first mass.
  std::optional<std::pair<double, double>> quick_tail_and_mass(double k) const {
    const double rise = first_rise_;
    double here = none_;
    if (none_ > 0 && k <= 100) {
      double below = here;
      for (double i = 0; i < k; ++i) below += here *= (rise + failure_ * i) / (i + 1);
      if (below < 0.99) return std::pair(1 - below, here);
    } else {
      here = boost_mass(k);
    }
    if (k + 2 < mean_ + excess_) return std::nullopt;
    const std::optional<double> ratio =
        poisson() ? rising_series(k + 1, mean_) : count_tail_ratio(k, successes_, failure_);
    if (!ratio) return std::nullopt;
    return std::pair(here * (rise + failure_ * k) / (k + 1) * *ratio, here);
  }

  std::pair<Scalar, Scalar> tail_and_mass(const Scalar& k) const {
    if (k < 0) return {1, 0};
    if constexpr (std::is_same_v<Scalar, double>) {
      if (const auto quick = mean_ < 1e4 && k < 1e6 ? quick_tail_and_mass(k) : std::nullopt)
        return *quick;
    }
    const Scalar next = k + 1;
    return {poisson() ? boost::math::gamma_p(next, mean_, MathPolicy())
                      : boost::math::ibeta(next, successes_, failure_, MathPolicy()),
            boost_mass(k)};
  }

  Scalar mean_;
  Scalar excess_;  ///< variance/mean − 1
  Scalar failure_;
  Scalar successes_;
  Scalar first_rise_ =
      mean_ / (1 + excess_);  ///< P(X = k + 1)/P(X = k) is this plus `failure_`·k, over k + 1.
  Scalar none_ = 0;           ///< P(X = 0), where sums start from it.
};

}  // namespace restock::detail
