#pragma once

#include <restock/demand/fit.hpp>
#include <restock/model/detail/checks.hpp>
#include <restock/model/detail/review_fit.hpp>

// The distribution of demand for one warehouse, from its own fields. With a review period this is
// the only way to demand that is not normal, since the reorder point must then also cover the
// undershoot: how far the position has fallen below it by the time that an order is placed.
namespace restock {

/// The distribution of one family for what a warehouse's reorder point must cover: its lead-time
/// demand, and with a review period the undershoot too. Give it to `Network` beside that warehouse.
/// It is `empty()` for the normal family and for certain demand.
///
/// Throws as `fit(family, mean, sd)` does. Under review, it throws `InvalidField`, with index 0,
/// for a field that is negative or not finite; `max_order` and `max_stock` are left to `Network`.
template <typename Scalar>
Distribution<Scalar> fit(Family family, Warehouse<Scalar> w) {
  using std::sqrt;
  if (!detail::is_reviewed(w))
    return fit(family, w.lead_time_demand_mean(), w.lead_time_demand_sd());
  detail::for_each_amount(
      w, [](const char* name, const Scalar& x) { detail::check_amount(0, name, x); });
  if (family == Family::normal) return {};
  const bool counted = detail::is_counted_family(family);
  // Called only to throw if the demand per unit of time is no negative binomial.
  if (family == Family::negative_binomial) fit(family, w.demand_mean, w.demand_sd);
  if (family == Family::poisson) w.demand_sd = sqrt(w.demand_mean);
  Distribution<Scalar> demand = detail::fit_exposure(family, w, counted);
  if (demand.empty()) return {};  // It is certain.
  return detail::DistributionAccess::under_review(std::move(demand),
                                                  detail::fit_waiting(w, counted));
}

}  // namespace restock
