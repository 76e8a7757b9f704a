#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <restock/demand/family.hpp>
#include <restock/detail/number_text.hpp>
#include <stdexcept>
#include <vector>

// The plain mean and deviation of recorded demand, and a family of distributions that suits it.
// Every period counts alike; history.hpp also allows for a launch, a trend and a short history.
namespace restock {

/// What `estimate_demand` finds.
template <typename Scalar = double>
struct DemandEstimate {
  Scalar mean = 0;  ///< Per period.
  Scalar sd = 0;    ///< The sample deviation, which divides by n − 1.

  /// Demand is absent from a quarter of the periods or more, and its size varies widely: Syntetos
  /// and Boylan's class, with a mean interval over 1.32 and a squared variation over 0.49.
  bool lumpy = false;

  /// A family that suits the history. `fit` accepts it at any lead time.
  Family family = Family::normal;
};

namespace detail {

/// The periods that had demand.
template <typename Scalar>
struct ActivePeriods {
  Scalar count = 0;
  Scalar sum = 0;
  Scalar size = 0;     ///< Their mean demand.
  Scalar squares = 0;  ///< Σ (demand − size)²
  bool whole = true;
};

template <typename Scalar>
void check_period_totals(const std::vector<Scalar>& totals) {
  using std::sqrt;
  constexpr int kHeadroom = 65536;  // 2¹⁶, so that the squares of 2³² totals have a finite sum.
  const Scalar most = sqrt((std::numeric_limits<Scalar>::max)()) / kHeadroom;
  for (const Scalar& total : totals) {
    if (total >= 0 && total <= most) continue;
    throw std::invalid_argument("a period's demand is " + number_text(total) +
                                ", but must not be negative, nor so large as to overflow");
  }
}

template <typename Scalar>
ActivePeriods<Scalar> active_periods(const std::vector<Scalar>& totals) {
  using std::floor;
  ActivePeriods<Scalar> active;
  for (const Scalar& total : totals) {
    active.sum += total;
    if (total > 0) active.count += 1;
    active.whole = active.whole && total == floor(total);
  }
  if (active.count == 0) return active;
  active.size = active.sum / active.count;
  for (const Scalar& total : totals) {
    if (total > 0) active.squares += (total - active.size) * (total - active.size);
  }
  return active;
}

template <typename Scalar>
bool is_lumpy(const ActivePeriods<Scalar>& active, const Scalar& periods) {
  // Syntetos and Boylan's limits.
  constexpr double kMeanInterval = 1.32;
  constexpr double kSquaredVariation = 0.49;
  return periods > Scalar(kMeanInterval) * active.count &&
         active.squares >
             Scalar(kSquaredVariation) * active.size * active.size * (active.count - 1);
}

template <typename Scalar>
Family suggest_family(const DemandEstimate<Scalar>& estimate, const Scalar& variance, bool whole) {
  // All are tuned. Normal demand is the quickest to solve, but can be negative: with a mean of two
  // deviations, in one period of 44.
  constexpr int kLeastNormalDeviations = 2;
  constexpr int kMostCountedMean = 20;  // Above it, a single unit is taken not to matter.
  // A variance over mean this near 1 is put down to a Poisson and chance.
  constexpr double kLeastPoissonDispersion = 0.8;
  constexpr double kMostPoissonDispersion = 1.2;
  if (kLeastNormalDeviations * estimate.sd <= estimate.mean) return Family::normal;
  const Scalar dispersion = variance / estimate.mean;
  if (whole && estimate.mean < kMostCountedMean && dispersion > Scalar(kLeastPoissonDispersion))
    return dispersion > Scalar(kMostPoissonDispersion) ? Family::negative_binomial
                                                       : Family::poisson;
  return Family::gamma;
}

}  // namespace detail

/// Estimates demand per period from its total in each, in any order. The periods that `totals`
/// leaves out, of `periods` in all, had none.
///
/// Throws `std::invalid_argument` if `periods` is under 2 or under the number of totals, or if a
/// total is negative, NaN or so large that a sum of squares might overflow.
template <typename Scalar>
DemandEstimate<Scalar> estimate_demand(const std::vector<Scalar>& totals, std::size_t periods) {
  using std::sqrt;
  if (periods < 2 || periods < totals.size()) {
    throw std::invalid_argument("periods must be at least 2, and at least the number of totals");
  }
  detail::check_period_totals(totals);
  const detail::ActivePeriods<Scalar> active = detail::active_periods(totals);
  if (active.count == 0) return {};

  const auto count = static_cast<Scalar>(periods);
  // The spread among the active periods, plus that between them and the empty ones.
  const Scalar variance =
      (active.squares + active.size * active.size * active.count * (1 - active.count / count)) /
      (count - 1);
  DemandEstimate<Scalar> estimate{active.sum / count, sqrt(variance)};
  estimate.lumpy = detail::is_lumpy(active, count);
  estimate.family = detail::suggest_family(estimate, variance, active.whole);
  return estimate;
}

}  // namespace restock
