#pragma once

#include <restock/demand/detail/reviewed.hpp>
#include <restock/demand/fit.hpp>
#include <restock/model/detail/review.hpp>

// The two distributions of a warehouse under review: Y, which decides its service, and the waiting
// demand, which decides its stock. review.hpp gives their moments. Two moments describe Y well,
// except for steady demand under a long review, where the undershoot is nearly uniform. So Y takes
// its exact law where there is one.
namespace restock::detail {

/// Whether Y's exact law is known, and can be computed.
template <typename Scalar>
bool has_exact_exposure(Family family, const Warehouse<Scalar>& w, bool counted) {
  // Tuned: the law is a difference between the demand in T + R and in T, which cancels as R
  // shrinks. A higher limit uses it for shorter reviews, and loses more digits there.
  constexpr int kMostReviewsPerLeadTime = 100;
  if (w.lead_time_sd > 0 || kMostReviewsPerLeadTime * *w.review_period <= w.lead_time) return false;
  return counted || family == Family::gamma;
}

/// Y's exact law, for gamma or counted demand. `mean` and `sd` are Y's.
template <typename Scalar>
Distribution<Scalar> exact_exposure(const Warehouse<Scalar>& w, bool counted, const Scalar& mean,
                                    const Scalar& sd) {
  const Scalar& period = *w.review_period;
  const Scalar c = lump(w);  // Variance over mean, for the demand in any time.
  // The mean demand in T, which the laws need to be positive, and in T + R.
  const Scalar lead = w.demand_mean * std::max<Scalar>(w.lead_time, epsilon<Scalar>() * period);
  const Scalar longer = lead + w.demand_mean * period;
  if (counted) {
    const Scalar ratio = c > 1 + poisson_margin<Scalar>() ? c : Scalar(1);
    return ReviewedCounts<Scalar>({lead, lead * ratio}, {longer, longer * ratio}, mean, sd);
  }
  // Where demand is as good as certain, only the uniform undershoot varies.
  if (longer > largest_shape<Scalar>() * c) return UniformDemand<Scalar>(mean, sd);
  return ReviewedGamma<Scalar>({lead, sqrt(lead * c)}, {longer, sqrt(longer * c)}, mean, sd);
}

template <typename Scalar>
Distribution<Scalar> fit_exposure(Family family, const Warehouse<Scalar>& w, bool counted) {
  const Spread<Scalar> y = exposure(w, counted);
  const Scalar sd = sqrt(y.variance);
  // A count needs a positive mean, so a Y that is always 0 gets a negligible one.
  if (counted && y.mean == 0) return CountDemand<Scalar>(epsilon<Scalar>(), epsilon<Scalar>());
  // This comes first, since it also refuses moments that are too extreme for the exact law.
  Distribution<Scalar> fitted = fit(counted ? Family::negative_binomial : family, y.mean, sd);
  if (!has_exact_exposure(family, w, counted)) return fitted;
  return exact_exposure(w, counted, y.mean, sd);
}

/// The waiting demand, whatever Y's family, takes one of the three that have a second loss.
template <typename Scalar>
Distribution<Scalar> fit_waiting(const Warehouse<Scalar>& w, bool counted) {
  const Spread<Scalar> waiting = waiting_demand(w);
  if (counted) {
    const Scalar mean = (std::max)(waiting.mean, epsilon<Scalar>());
    const bool beyond_poisson = waiting.variance > mean * (1 + poisson_margin<Scalar>());
    return CountDemand<Scalar>(mean, beyond_poisson ? waiting.variance : mean);
  }
  if (waiting.mean * waiting.mean < largest_shape<Scalar>() * waiting.variance && waiting.mean > 0)
    return GammaDemand<Scalar>(waiting.mean, sqrt(waiting.variance));
  return NormalDemand<Scalar>(waiting.mean, sqrt(waiting.variance));
}

}  // namespace restock::detail
