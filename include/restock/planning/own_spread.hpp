#pragma once

#include <cmath>
#include <restock/demand/distribution.hpp>
#include <restock/demand/family.hpp>
#include <restock/demand/normal.hpp>
#include <restock/model/warehouse.hpp>

// Poisson and empirical demand bring their own spread, but the baseline and the simulator read it
// from the warehouse. These copy it there, and say whether the warehouse's own figures agreed.
namespace restock {
namespace detail {

inline constexpr double kAgreeingShare = 0.1;  ///< Tuned: rounded inputs differ by less.

}  // namespace detail

/// For a fitted family, of which only Poisson has a spread of its own. Returns false if the
/// warehouse stated a deviation over 10% away.
inline bool adopt_spread(Warehouse<>& w, Family family) {
  if (family != Family::poisson) return true;
  const double stated = w.lead_time_demand_sd();
  const bool unstated = stated == 0 || (w.review_period && w.demand_sd == 0);
  w.demand_sd = std::sqrt(w.demand_mean);
  if (!w.review_period) w.lead_time_sd = 0;
  return unstated || w.lead_time_demand_mean() == 0 ||
         std::abs(stated / w.lead_time_demand_sd() - 1) < detail::kAgreeingShare;
}

/// For samples of lead-time demand. A warehouse without a deviation gets that of the normal which
/// is as often short at its mean. Returns false if the two means are over 10% apart.
inline bool adopt_spread(Warehouse<>& w, const Distribution<>& samples) {
  if (w.lead_time_demand_sd() == 0 && w.lead_time > 0 && w.demand_mean > 0)
    w.demand_sd = samples.shortage(samples.mean()) / normal_loss(0.0) / std::sqrt(w.lead_time);
  const double mean = w.lead_time_demand_mean();
  return std::abs(samples.mean() - mean) <= detail::kAgreeingShare * mean;
}

}  // namespace restock
