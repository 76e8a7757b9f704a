#pragma once

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <restock/demand/detail/losses.hpp>
#include <restock/detail/least_count.hpp>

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
        successes_(poisson() ? Scalar(0) : Scalar(mean / excess_)) {}

  Scalar mean() const { return mean_; }

  Scalar tail(const Scalar& r) const {
    using std::floor;
    if (r < 0) return 1;
    const Scalar next = floor(r) + 1;
    return poisson() ? boost::math::gamma_p(next, mean_, MathPolicy())
                     : boost::math::ibeta(next, successes_, failure_, MathPolicy());
  }

  Scalar mass(const Scalar& r) const {
    using std::floor;
    if (r < 0 || r != floor(r)) return 0;
    const Scalar next = r + 1;
    if (poisson()) return boost::math::gamma_p_derivative(next, mean_, MathPolicy());
    return boost::math::ibeta_derivative(next, successes_, failure_, MathPolicy()) /
           ((1 + excess_) * (successes_ + r));
  }

  Scalar shortage(const Scalar& r) const { return losses(r).shortage; }

  Losses<Scalar> losses(const Scalar& r) const {
    using std::floor;
    const Scalar k = floor(r);
    const Scalar above = tail(k);
    const Scalar here = mass(k);
    const Scalar weight = mean_ + k * excess_;
    const Scalar unmet = std::max<Scalar>((mean_ - k) * above + weight * here, 0);
    const Scalar twice = weight * above + excess_ * unmet + (mean_ - k) * (unmet - above);
    // Between whole numbers, both losses are straight.
    return {above, std::max<Scalar>(unmet - (r - k) * above, 0),
            std::max<Scalar>(twice / 2 - (r - k) * (unmet - above), 0), here};
  }

  Scalar upper_quantile(const Scalar& target) const {
    return least_count(guess_count(mean_, excess_, target),
                       [&](const Scalar& r) { return tail(r) <= target; });
  }

 private:
  bool poisson() const { return excess_ == 0; }

  Scalar mean_;
  Scalar excess_;  ///< variance/mean − 1
  Scalar failure_;
  Scalar successes_;
};

}  // namespace restock::detail
