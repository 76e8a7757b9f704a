#pragma once

#include <restock/demand/detail/reviewed.hpp>
#include <restock/demand/fit.hpp>
#include <restock/model/detail/checks.hpp>

namespace restock {
namespace detail {

/// Two moments describe Y well, but for steady demand under a long review, where U is nearly
/// uniform. The exact form needs a fixed lead time, and its differences cancel as R shrinks.
template <typename Scalar>
Distribution<Scalar> fit_exposure(Family family, const Warehouse<Scalar>& w, bool counted) {
  const Spread<Scalar> y = exposure(w, counted);
  const Scalar sd = sqrt(y.variance);
  // No demand at all has no shape to fit, but next to none has.
  if (counted && y.mean == 0) return CountDemand<Scalar>(epsilon<Scalar>(), epsilon<Scalar>());
  Distribution<Scalar> fitted = fit(counted ? Family::negative_binomial : family, y.mean, sd);
  const Scalar& period = *w.review_period;
  if (w.lead_time_sd > 0 || 100 * period <= w.lead_time || (!counted && family != Family::gamma))
    return fitted;

  const Scalar c = lump(w);
  const Scalar lead = w.demand_mean * std::max<Scalar>(w.lead_time, epsilon<Scalar>() * period);
  const Scalar longer = lead + w.demand_mean * period;
  if (counted) {
    const Scalar ratio = c > 1 + 1 / largest_shape<Scalar>() ? c : Scalar(1);
    return ReviewedCounts<Scalar>({lead, lead * ratio}, {longer, longer * ratio}, y.mean, sd);
  }
  if (longer > largest_shape<Scalar>() * c) return UniformDemand<Scalar>(y.mean, sd);
  return ReviewedGamma<Scalar>({lead, sqrt(lead * c)}, {longer, sqrt(longer * c)}, y.mean, sd);
}

template <typename Scalar>
Distribution<Scalar> fit_waiting(const Warehouse<Scalar>& w, bool counted) {
  const Spread<Scalar> z = waiting_demand(w);
  if (counted) {
    const Scalar mean = (std::max)(z.mean, epsilon<Scalar>());
    return CountDemand<Scalar>(
        mean, z.variance > mean * (1 + 1 / largest_shape<Scalar>()) ? z.variance : mean);
  }
  if (z.mean * z.mean < largest_shape<Scalar>() * z.variance && z.mean > 0)
    return GammaDemand<Scalar>(z.mean, sqrt(z.variance));
  return NormalDemand<Scalar>(z.mean, sqrt(z.variance));
}

}  // namespace detail

/// The distribution of one family for what a warehouse's reorder point must cover: its lead-time
/// demand, and with a review period the undershoot too. Give it to `Network` beside that warehouse.
template <typename Scalar>
Distribution<Scalar> fit(Family family, Warehouse<Scalar> w) {
  if (!detail::is_reviewed(w))
    return fit(family, w.lead_time_demand_mean(), w.lead_time_demand_sd());
  detail::for_each_amount(
      w, [](const char* name, const Scalar& x) { detail::check_amount(0, name, x); });
  if (family == Family::normal) return {};
  const bool counted = family == Family::poisson || family == Family::negative_binomial;
  if (family == Family::negative_binomial)
    fit(family, w.demand_mean, w.demand_sd);  // It may throw.
  using std::sqrt;
  if (family == Family::poisson) w.demand_sd = sqrt(w.demand_mean);
  Distribution<Scalar> demand = detail::fit_exposure(family, w, counted);
  if (demand.empty()) return {};  // It is certain.
  return detail::DistributionAccess::under_review(std::move(demand),
                                                  detail::fit_waiting(w, counted));
}

}  // namespace restock
