#pragma once

#include <restock/model/warehouse.hpp>

// Real stock is looked at only now and then, and a large customer order jumps past the reorder
// point. So when an order is placed, the position is already some undershoot U below r, and r must
// cover Y = X + U, where X is lead-time demand. These are the moments of U and Y, as in
// docs/review.md.
namespace restock::detail {

/// A mean and a variance. The solvers' "spread", h·σ, is another thing.
template <typename Scalar>
struct Spread {
  Scalar mean;
  Scalar variance;
};

/// U, from the mean demand m in one review period and the `lump` s²/D. With c the lump, less 1 for
/// counted demand, E[U] = (m + c)/2 and Var[U] = E[U]·(m + 5·c)/6, plus E[U] for counted demand.
template <typename Scalar>
inline Spread<Scalar> undershoot(const Scalar& per_review, const Scalar& lump,
                                 bool counted = false) {
  constexpr int kRoundingUnits = 8;  // A Poisson's lump is 1, to a few units in the last place.
  Scalar c = lump;
  if (counted) c = lump > 1 + kRoundingUnits * epsilon<Scalar>() ? Scalar(lump - 1) : Scalar(0);
  const Scalar mean = (per_review + c) / 2;
  return {mean, mean * (per_review + 5 * c) * (Scalar(1) / 6) + (counted ? mean : Scalar(0))};
}

template <typename Scalar>
bool is_reviewed(const Warehouse<Scalar>& w) {
  return w.review_period && w.demand_mean > 0;
}

/// s²/D: about the size of the customer order that a unit of demand belongs to.
template <typename Scalar>
Scalar lump(const Warehouse<Scalar>& w) {
  return w.demand_sd / w.demand_mean * w.demand_sd;
}

/// What the reorder point must cover: Y under review, and otherwise X.
template <typename Scalar>
Spread<Scalar> exposure(const Warehouse<Scalar>& w, bool counted = false) {
  const Scalar sigma = w.lead_time_demand_sd();
  if (!is_reviewed(w)) return {w.lead_time_demand_mean(), sigma * sigma};
  const Spread<Scalar> u = undershoot<Scalar>(w.demand_mean * *w.review_period, lump(w), counted);
  return {w.lead_time_demand_mean() + u.mean, sigma * sigma + u.variance};
}

template <typename Scalar>
Scalar exposure_sd(const Warehouse<Scalar>& w) {
  return is_reviewed(w) ? Scalar(sqrt(exposure(w).variance)) : w.lead_time_demand_sd();
}

/// The demand between a review and a random moment of the stretch that its order must serve: a lead
/// time, and a uniform share of a review period. Stock on hand is the position less this.
/// `w` must have a review period. The share has a mean of ½ and a variance of 1/12.
template <typename Scalar>
Spread<Scalar> waiting_demand(const Warehouse<Scalar>& w) {
  const Scalar sigma = w.lead_time_demand_sd();
  const Scalar m = w.demand_mean * *w.review_period;
  return {w.lead_time_demand_mean() + m / 2, sigma * sigma + m * (lump(w) / 2 + m / 12)};
}

}  // namespace restock::detail
