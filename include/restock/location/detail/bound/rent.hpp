#pragma once

#include <restock/location/detail/envelope.hpp>
#include <restock/location/detail/instance.hpp>

// How the bound counts `max_order` and `max_stock`, under which a site's cost is not concave. The
// limit is dropped, and the site instead pays a rent on each unit that it uses, and is paid the
// same on each that it has. A site that keeps its limits can only gain by that, so any rents give a
// bound; and the cost stays concave, in the demand and in the level.
//
// Concavity in the level is what lets corners stand for all levels, so every corner must have the
// same rents. Concavity in the demand needs z ≥ 0 and β ≤ ½, which `check_convex` and
// `check_options` make sure of.
namespace restock::detail {

/// Per unit and unit of time. Each is 0 where there is no such limit.
struct Rent {
  double order = 0;  ///< On Q.
  double stock = 0;  ///< On r + Q, less what is drawn before a delivery.
};

/// What a site is paid for all that it has.
inline double rent_income(const Site<double>& site, const Rent& rent) {
  return (rent.order > 0 ? rent.order * site.max_order : 0) +
         (rent.stock > 0 ? rent.stock * site.max_stock : 0);
}

/// Site `j`'s cost with the rents that it pays. A strict store holds Q + σ·z + μ, where μ is the
/// mean that r covers. One that may overflow holds the lesser of that and Q + σ·(z − z_β).
inline Envelope rented_cost(const Instance& instance, std::size_t j, const Rent& rent,
                            const LevelPoint& at, const Demand& typical) {
  const Site<double>& site = instance.sites[j];
  const double time = site.lead_time + site.review_period.value_or(0) / 2;  // μ/D, at least.
  Surcharge extra{rent.order + rent.stock, rent.stock * at.z, rent.stock * time};
  if (!instance.storage.is_strict()) extra.or_per_sigma = -rent.stock * instance.storage.z();
  return {site, at, typical, extra};
}

}  // namespace restock::detail
