#pragma once

#include <restock/demand/fit.hpp>
#include <restock/model/detail/checks.hpp>
#include <restock/model/detail/review_fit.hpp>

// The distribution of demand for one warehouse, from its own fields. With a review period this is
// the only way to demand that is not normal, since the reorder point must then also cover the
// undershoot: how far the position has fallen below it by the time that an order is placed.
namespace restock {

/// Whether goods can be split. Counted demand under review is in whole units either way.
enum class Units { any, whole };

/// The distribution of one family for what a warehouse's reorder point must cover: its lead-time
/// demand, and with a review period the undershoot too. Give it to `Network` beside that warehouse.
/// It is `empty()` for the normal family and for certain demand, unless the units are whole. Then
/// the solvers give whole reorder points, and whole quantities where there is no `order_multiple`.
///
/// Throws as `fit(family, mean, sd)` does. It throws `InvalidField`, with index 0, for whole units
/// without a review period; and under review, for a field that is negative or not finite.
/// `max_order` and `max_stock` are left to `Network`.
template <typename Scalar>
Distribution<Scalar> fit(Family family, Warehouse<Scalar> w, Units units) {
  using std::sqrt;
  bool whole = units == Units::whole;
  if (whole && !w.review_period)
    throw InvalidField("warehouse", 0, "review_period", "is needed to plan in whole units");
  if (!detail::is_reviewed(w))
    return fit(family, w.lead_time_demand_mean(), w.lead_time_demand_sd());
  detail::for_each_amount(
      w, [](const char* name, const Scalar& x) { detail::check_amount(0, name, x); });
  if (family == Family::normal && !whole) return {};
  // Called only to throw if the demand per unit of time is no negative binomial.
  if (family == Family::negative_binomial) fit(family, w.demand_mean, w.demand_sd);
  if (family == Family::poisson) w.demand_sd = sqrt(w.demand_mean);
  const detail::Spread<Scalar> y = detail::exposure(w);
  if (detail::is_counted_family(family) &&
      detail::is_huge_count<Scalar>(y.mean, sqrt(y.variance))) {
    family = Family::gamma;
    whole = true;
  }
  const bool counted = detail::is_counted_family(family);
  Distribution<Scalar> demand = detail::fit_exposure(family, w, counted);
  if (demand.empty() && !whole) return {};  // It is certain.
  using Access = detail::DistributionAccess;
  return Access::under_review(Access::as_plain(std::move(demand), false),
                              detail::fit_waiting(w, counted), counted || whole);
}

/// As above, for goods that can be split.
template <typename Scalar>
Distribution<Scalar> fit(Family family, Warehouse<Scalar> w) {
  return fit(family, std::move(w), Units::any);
}

}  // namespace restock
