#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <restock/demand/family.hpp>
#include <restock/detail/number_text.hpp>
#include <stdexcept>
#include <vector>

namespace restock {

template <typename Scalar = double>
struct DemandEstimate {
  Scalar mean = 0;  ///< Per period.
  Scalar sd = 0;    ///< The sample deviation, with n − 1 below.

  /// Demand is absent from a quarter of the periods or more, and its size varies widely: Syntetos
  /// and Boylan's class, with a mean interval over 1.32 and a squared variation over 0.49.
  bool lumpy = false;

  /// A family that suits the history. `fit` accepts it at any lead time.
  Family family = Family::normal;
};

/// Estimates demand from its total in each period. The periods that `totals` leaves out, of
/// `periods` in all, had none.
template <typename Scalar>
DemandEstimate<Scalar> estimate_demand(const std::vector<Scalar>& totals, std::size_t periods) {
  using std::floor;
  using std::sqrt;
  if (periods < 2 || periods < totals.size()) {
    throw std::invalid_argument("periods must be at least 2, and at least the number of totals");
  }
  Scalar sum = 0;
  Scalar active = 0;
  bool whole = true;
  for (const Scalar& total : totals) {
    if (!(total >= 0 && total <= sqrt((std::numeric_limits<Scalar>::max)()) / 65536)) {
      throw std::invalid_argument("a period's demand is " + detail::number_text(total) +
                                  ", but must not be negative, nor so large as to overflow");
    }
    sum += total;
    if (total > 0) active += 1;
    whole = whole && total == floor(total);
  }
  if (active == 0) return {};

  const auto count = static_cast<Scalar>(periods);
  const Scalar size = sum / active;
  Scalar size_squares = 0;
  for (const Scalar& total : totals) {
    if (total > 0) size_squares += (total - size) * (total - size);
  }
  // The spread among the active periods, plus that between them and the empty ones.
  const Scalar variance =
      (size_squares + size * size * active * (1 - active / count)) / (count - 1);
  DemandEstimate<Scalar> estimate{sum / count, sqrt(variance)};
  estimate.lumpy =
      count > Scalar(1.32) * active && size_squares > Scalar(0.49) * size * size * (active - 1);

  const Scalar dispersion = variance / estimate.mean;
  if (2 * estimate.sd <= estimate.mean) {
    estimate.family = Family::normal;
  } else if (whole && estimate.mean < 20 && dispersion > Scalar(0.8)) {
    estimate.family = dispersion > Scalar(1.2) ? Family::negative_binomial : Family::poisson;
  } else {
    estimate.family = Family::gamma;
  }
  return estimate;
}

}  // namespace restock
