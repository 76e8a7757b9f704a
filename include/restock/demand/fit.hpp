#pragma once

#include <restock/demand/detail/continuous.hpp>
#include <restock/demand/detail/discrete.hpp>
#include <restock/demand/detail/gamma.hpp>
#include <restock/demand/detail/rounded.hpp>
#include <restock/demand/distribution.hpp>
#include <restock/demand/empirical.hpp>
#include <restock/demand/family.hpp>
#include <restock/detail/number_text.hpp>
#include <stdexcept>
#include <string>

// Lead-time demand from its mean and deviation: the member of a family that has those two moments.
// Not every family has one, and the error then says which to use. For a warehouse with a review
// period, use model/fit.hpp.
namespace restock {
namespace detail {

template <typename Scalar>
[[noreturn]] void reject_fit(const char* family, const Scalar& mean, const Scalar& sd,
                             const char* advice) {
  throw std::invalid_argument(std::string("no ") + family + " distribution fits a mean of " +
                              number_text(mean) + " and a deviation of " + number_text(sd) + ": " +
                              advice);
}

/// The greatest shape or count that is fitted. It is tuned: past it, Boost.Math's incomplete
/// functions lose too many digits.
template <typename Scalar>
Scalar largest_shape() {
  constexpr int kForFloat = 10000;
  constexpr int kForDouble = 1000000000;
  return std::numeric_limits<Scalar>::digits10 < 10 ? Scalar(kForFloat) : Scalar(kForDouble);
}

/// A variance over mean within this of 1 counts as a Poisson's, since a deviation given as √mean
/// need not square to the mean exactly.
template <typename Scalar>
Scalar poisson_margin() {
  return 1 / largest_shape<Scalar>();
}

inline bool is_counted_family(Family family) {
  return family == Family::poisson || family == Family::negative_binomial;
}

/// A counted family, for a positive mean.
template <typename Scalar>
Distribution<Scalar> fit_count(Family family, const Scalar& mean, const Scalar& sd) {
  const bool poisson = family == Family::poisson;
  const char* name = poisson ? "Poisson" : "negative-binomial";
  if (mean > largest_shape<Scalar>())
    reject_fit(name, mean, sd, "too many units to count; use normal or gamma");
  if (poisson) return CountDemand<Scalar>(mean, mean);
  const Scalar ratio = sd / mean * sd;
  const Scalar margin = poisson_margin<Scalar>();
  if (ratio < 1 - margin)
    reject_fit(name, mean, sd, "its variance exceeds its mean; use poisson or gamma");
  if (ratio > largest_shape<Scalar>())
    reject_fit(name, mean, sd, "its tail is too long to count; use gamma");
  if (!(ratio > 1 + margin)) return CountDemand<Scalar>(mean, mean);
  if (is_huge_count(mean, sd)) return RoundedGamma<Scalar>(mean, sd);
  return CountDemand<Scalar>(mean, sd * sd);
}

/// Normal or certain demand, which counts as `empty()`.
template <typename Scalar>
Distribution<Scalar> fit_plain(const Scalar& mean, const Scalar& sd) {
  return DistributionAccess::as_plain(
      sd > 0 ? Distribution<Scalar>(NormalDemand<Scalar>(mean, sd)) : empirical<Scalar>({mean}),
      true);
}

/// A continuous family other than the normal, for a positive mean and deviation.
template <typename Scalar>
Distribution<Scalar> fit_continuous(Family family, const Scalar& mean, const Scalar& sd) {
  const Scalar shape = mean / sd * (mean / sd);
  if (shape > largest_shape<Scalar>()) {
    reject_fit("computable", mean, sd, "demand this steady is normal; use normal");
  }
  if (shape * largest_shape<Scalar>() < 1) {
    reject_fit("computable", mean, sd, "the deviation is out of all proportion; check its unit");
  }
  if (family == Family::gamma) return GammaDemand<Scalar>(mean, sd);
  if (family == Family::lognormal) return LognormalDemand<Scalar>(mean, sd);
  if (family == Family::uniform) return UniformDemand<Scalar>(mean, sd);
  using Truncated = TruncatedNormalDemand<Scalar>;
  if (sd / mean > Truncated::variation(Truncated::highest_cut())) {
    reject_fit("truncated-normal", mean, sd, "its deviation stays under its mean; use gamma");
  }
  return Truncated(mean, sd);
}

}  // namespace detail

/// Lead-time demand of one family with the given mean and deviation. A Poisson takes its deviation
/// from its mean.
///
/// The result is `empty()` for the normal family and for certain demand. A network still honours
/// its mean and deviation, and keeps its fast path if they are the warehouse's own.
///
/// Throws `std::invalid_argument` if either is negative or not finite; and, saying what to do
/// instead, if the family has no such member or it is too extreme to compute.
template <typename Scalar>
Distribution<Scalar> fit(Family family, const Scalar& mean, const Scalar& sd) {
  const Scalar most = (std::numeric_limits<Scalar>::max)();
  if (!(mean >= 0 && mean <= most && sd >= 0 && sd <= most)) {
    detail::reject_fit("demand", mean, sd, "both must be finite and not negative");
  }
  if (family == Family::normal || (mean == 0 && sd == 0)) return detail::fit_plain(mean, sd);
  if (mean == 0) detail::reject_fit("non-negative", mean, sd, "use normal");
  if (detail::is_counted_family(family)) return detail::fit_count(family, mean, sd);
  if (sd == 0) return detail::fit_plain(mean, sd);
  return detail::fit_continuous(family, mean, sd);
}

}  // namespace restock
