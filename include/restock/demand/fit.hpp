#pragma once

#include <restock/demand/detail/continuous.hpp>
#include <restock/demand/detail/discrete.hpp>
#include <restock/demand/distribution.hpp>
#include <restock/demand/empirical.hpp>
#include <restock/demand/family.hpp>
#include <restock/detail/number_text.hpp>
#include <stdexcept>
#include <string>

namespace restock {
namespace detail {

template <typename Scalar>
[[noreturn]] void reject_fit(const char* family, const Scalar& mean, const Scalar& sd,
                             const char* advice) {
  throw std::invalid_argument(std::string("no ") + family + " distribution fits a mean of " +
                              number_text(mean) + " and a deviation of " + number_text(sd) + ": " +
                              advice);
}

/// Past this shape or count, 1e9 for double, Boost's incomplete functions lose too many digits.
template <typename Scalar>
Scalar largest_shape() {
  return std::numeric_limits<Scalar>::digits10 < 10 ? Scalar(10000) : Scalar(1000000000);
}

template <typename Scalar>
Distribution<Scalar> fit_count(Family family, const Scalar& mean, const Scalar& sd) {
  const bool poisson = family == Family::poisson;
  const char* name = poisson ? "Poisson" : "negative-binomial";
  if (mean > largest_shape<Scalar>())
    reject_fit(name, mean, sd, "too many units to count; use normal or gamma");
  if (poisson) return CountDemand<Scalar>(mean, mean);
  const Scalar ratio = sd / mean * sd;
  // A deviation given as √mean may square to just under the mean.
  const Scalar rounding = 1 / largest_shape<Scalar>();
  if (ratio < 1 - rounding)
    reject_fit(name, mean, sd, "its variance exceeds its mean; use poisson or gamma");
  if (ratio > largest_shape<Scalar>())
    reject_fit(name, mean, sd, "its tail is too long to count; use gamma");
  return CountDemand<Scalar>(mean, ratio > 1 + rounding ? Scalar(sd * sd) : mean);
}

template <typename Scalar>
Distribution<Scalar> fit_plain(const Scalar& mean, const Scalar& sd) {
  return DistributionAccess::as_plain(
      sd > 0 ? Distribution<Scalar>(NormalDemand<Scalar>(mean, sd)) : empirical<Scalar>({mean}),
      true);
}

}  // namespace detail

/// Lead-time demand of one family with the given mean and deviation. A Poisson takes its deviation
/// from its mean. Throws, saying what to use instead, if no such distribution exists.
///
/// The result is `empty()` for the normal family and for certain demand. A network still honours
/// its mean and deviation, and keeps its fast path if they are the warehouse's own.
template <typename Scalar>
Distribution<Scalar> fit(Family family, const Scalar& mean, const Scalar& sd) {
  const Scalar most = (std::numeric_limits<Scalar>::max)();
  if (!(mean >= 0 && mean <= most && sd >= 0 && sd <= most)) {
    detail::reject_fit("demand", mean, sd, "both must be finite and not negative");
  }
  if (family == Family::normal || (mean == 0 && sd == 0)) return detail::fit_plain(mean, sd);
  if (mean == 0) detail::reject_fit("non-negative", mean, sd, "use normal");
  if (family == Family::poisson || family == Family::negative_binomial) {
    return detail::fit_count(family, mean, sd);
  }
  if (sd == 0) return detail::fit_plain(mean, sd);

  const Scalar shape = mean / sd * (mean / sd);
  if (shape > detail::largest_shape<Scalar>()) {
    detail::reject_fit("computable", mean, sd, "demand this steady is normal; use normal");
  }
  if (shape * detail::largest_shape<Scalar>() < 1) {
    detail::reject_fit("computable", mean, sd,
                       "the deviation is out of all proportion; check its unit");
  }
  if (family == Family::gamma) return detail::GammaDemand<Scalar>(mean, sd);
  if (family == Family::lognormal) return detail::LognormalDemand<Scalar>(mean, sd);
  if (family == Family::uniform) return detail::UniformDemand<Scalar>(mean, sd);
  using Truncated = detail::TruncatedNormalDemand<Scalar>;
  if (sd / mean > Truncated::variation(Truncated::highest_cut())) {
    detail::reject_fit("truncated-normal", mean, sd,
                       "its deviation stays under its mean; use gamma");
  }
  return Truncated(mean, sd);
}

}  // namespace restock
