#pragma once

#include <array>
#include <boost/math/distributions/complement.hpp>
#include <boost/math/distributions/fwd.hpp>
#include <boost/math/quadrature/exp_sinh.hpp>
#include <boost/math/quadrature/tanh_sinh.hpp>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

// A Boost.Math distribution has a tail and quantiles, but no expected shortage. That is the
// integral of the tail above r, which is taken here by quadrature.
namespace restock::detail {

/// Discrete laws are listed, since Boost.Math has no trait for them, and a policy can give them
/// smooth quantiles that would pass `check_continuous`.
template <typename Law>
inline constexpr bool kIsDiscreteLaw = false;
template <typename... Options>
inline constexpr bool kIsDiscreteLaw<boost::math::bernoulli_distribution<Options...>> = true;
template <typename... Options>
inline constexpr bool kIsDiscreteLaw<boost::math::binomial_distribution<Options...>> = true;
template <typename... Options>
inline constexpr bool kIsDiscreteLaw<boost::math::geometric_distribution<Options...>> = true;
template <typename... Options>
inline constexpr bool kIsDiscreteLaw<boost::math::hypergeometric_distribution<Options...>> = true;
template <typename... Options>
inline constexpr bool kIsDiscreteLaw<boost::math::negative_binomial_distribution<Options...>> =
    true;
template <typename... Options>
inline constexpr bool kIsDiscreteLaw<boost::math::poisson_distribution<Options...>> = true;

// Free functions, so that the names are looked up beside the distribution and not in BoostDemand.

/// The mean, or the largest number if there is none. Some laws say that by throwing.
template <typename Law>
typename Law::value_type law_mean(const Law& law) {
  try {
    return mean(law);
  } catch (const std::domain_error&) {
    return (std::numeric_limits<typename Law::value_type>::max)();
  }
}

/// The mode, where a density such as the triangular has its corner; else the median.
template <typename Law>
typename Law::value_type law_centre(const Law& law) {
  try {
    return mode(law);
  } catch (const std::exception&) {
    return quantile(law, typename Law::value_type(0.5));
  }
}

template <typename Law, typename Scalar = typename Law::value_type>
class BoostDemand {
 public:
  explicit BoostDemand(Law law)
      : law_(std::move(law)),
        support_(support(law_)),
        centre_(law_centre(law_)),
        scale_(upper_quantile(Scalar(0.25)) - upper_quantile(Scalar(0.75))),
        mean_(law_mean(law_)) {
    if (!(mean_ < (std::numeric_limits<Scalar>::max)())) {
      throw std::invalid_argument("lead-time demand needs a finite mean, and this law has none");
    }
    check_continuous();
  }

  Scalar mean() const { return mean_; }

  Scalar tail(const Scalar& r) const {
    if (r <= support_.first) return 1;
    return r >= support_.second ? Scalar(0) : cdf(boost::math::complement(law_, r));
  }

  Scalar upper_quantile(const Scalar& tail) const {
    return quantile(boost::math::complement(law_, tail));
  }

  /// Integrates away from the centre, so that no corner lies inside the range.
  Scalar shortage(const Scalar& r) const {
    if (r >= centre_ && r > support_.first) {
      return integrate([&](const Scalar& y) { return tail(r + y); }, support_.second - r);
    }
    const auto below = [&](const Scalar& y) {
      return r - y > support_.first ? cdf(law_, Scalar(r - y)) : Scalar(0);
    };
    return mean_ - r + integrate(below, r - support_.first);
  }

 private:
  /// Throws unless the tail at a quantile is the one asked for, which the solvers take on trust.
  void check_continuous() const {
    using std::abs;
    using std::sqrt;
    // Arbitrary, but not round, so that no step of a discrete law is likely to lie on them.
    constexpr std::array<double, 4> kTrialTails{0.7031, 0.4142, 0.1353, 0.0123};
    // Tuned: a quarter of the digits lets a rough quantile function pass, but not a step.
    const Scalar tolerance = sqrt(sqrt(std::numeric_limits<Scalar>::epsilon()));
    for (const double share : kTrialTails) {
      const auto wanted = static_cast<Scalar>(share);
      const Scalar r = upper_quantile(wanted);
      if (abs(tail(r) - wanted) <= tolerance * wanted) continue;
      throw std::invalid_argument(
          "this law's quantiles do not match its tail: it is discrete, or its quantile function is "
          "inaccurate");
    }
  }

  /// ∫ f over [0, length], where a length near the largest number stands for infinity.
  template <typename Function>
  Scalar integrate(const Function& f, const Scalar& length) const {
    // Building the nodes costs more than using them, and they grow on demand.
    thread_local boost::math::quadrature::tanh_sinh<Scalar> finite;
    thread_local boost::math::quadrature::exp_sinh<Scalar> endless;
    if (!(length > 0)) return 0;
    if (length < (std::numeric_limits<Scalar>::max)() / 2) {
      return length / 2 * finite.integrate([&](Scalar u) { return f(length * (u + 1) / 2); });
    }
    return scale_ * endless.integrate([&](Scalar u) { return f(scale_ * u); });
  }

  Law law_;
  std::pair<Scalar, Scalar> support_;
  Scalar centre_;
  Scalar scale_;  ///< Between the quartiles: the unit of length on an endless range.
  Scalar mean_;
};

}  // namespace restock::detail
