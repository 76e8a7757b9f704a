#pragma once

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <restock/demand/normal.hpp>

// Demand in whole units. `fit` checks and builds it.
namespace restock::detail {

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

  Scalar shortage(const Scalar& r) const {
    using std::floor;
    if (r < 0) return mean_ - r;
    const Scalar k = floor(r);
    return std::max<Scalar>((mean_ - r) * tail(k) + (mean_ + k * excess_) * mass(k), 0);
  }

  /// Brackets the answer in doubling strides from a guess, then bisects. The guess is usually
  /// right or one off, which takes two tails.
  Scalar upper_quantile(const Scalar& target) const {
    using std::floor;
    constexpr int kMaxSteps = std::numeric_limits<Scalar>::digits;
    const Scalar start = guess(target);
    const bool enough = tail(start) <= target;
    Scalar low = start;   // Its tail is above the target, once bracketed.
    Scalar high = start;  // Its tail is not.
    Scalar stride = 1;
    for (int i = 0; i < kMaxSteps; ++i, stride *= 2) {
      (enough ? high : low) = enough ? low : high;
      const Scalar& moved =
          enough ? low = std::max<Scalar>(high - stride, -1) : high = low + stride;
      if ((tail(moved) <= target) != enough) break;
    }
    for (int i = 0; i < kMaxSteps && high - low > 1; ++i) {
      const Scalar middle = floor((low + high) / 2);
      (tail(middle) <= target ? high : low) = middle;
    }
    return high;
  }

 private:
  bool poisson() const { return excess_ == 0; }

  /// The normal quantile with Cornish and Fisher's term for skew.
  Scalar guess(const Scalar& target) const {
    using std::floor;
    using std::sqrt;
    const Scalar z = -normal_quantile(target);
    const Scalar skew = (1 + 2 * excess_) * (z * z - 1) / 6;
    return std::max<Scalar>(floor(mean_ + z * sqrt(mean_ * (1 + excess_)) + skew + Scalar(0.5)), 0);
  }

  Scalar mean_;
  Scalar excess_;  ///< variance/mean − 1
  Scalar failure_;
  Scalar successes_;
};

}  // namespace restock::detail
