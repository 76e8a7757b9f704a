#pragma once

#include <restock/location/detail/bound/ascent.hpp>
#include <restock/location/detail/budget.hpp>
#include <restock/location/detail/search/tangent.hpp>

// Chooses the rents, before the tree begins. They rise from 0 beside the customers' prices: a site
// whose reply breaks a limit pays more for it, and one that leaves some unused pays less. Any
// choice here leaves the bound true.
namespace restock::detail {

/// Moves `rent` one step, for a site that replied with `demand`. `pace` is the most that the cost
/// of holding an order changes, as a share.
inline void adjust_rent(const Instance& instance, const Site<double>& site, const LevelPoint& at,
                        const Demand& demand, double pace, Rent& rent) {
  const double h = site.holding_cost;
  const double holding = h / 2 + rent.order + rent.stock;  // Per unit of Q.
  double order = 0;
  double stock = 0;
  if (demand.mean > 0) {
    const StockTerms terms(site, at, demand);
    order = sqrt(terms.u / (2 * h * holding));
    stock =
        order + terms.mean + terms.sigma * at.z - instance.storage.drawn(terms.mean, terms.sigma);
  }
  // Without a limit the share used is 0, so the rent stays at 0.
  const auto step = [&](double now, double share_used) {
    return (std::max)(now + pace * holding * (std::min)(share_used - 1, 1.0), 0.0);
  };
  rent = {step(rent.order, order / site.max_order), step(rent.stock, stock / site.max_stock)};
}

/// Whether the limits on orders and stock add to the cost of `design`. If not, rents gain little.
inline bool is_held_by_limits(const Draft& design) {
  const Instance& instance = design.instance();
  return std::any_of(design.open_sites().begin(), design.open_sites().end(), [&](std::size_t j) {
    Site<double> site = instance.sites[j];
    site.min_order = 0;  // It has no rent.
    return limited_stock_cost(site, design.level(), design.demand(j), instance.storage) >
           stock_cost(site, design.level(), design.demand(j));
  });
}

/// The rents of the highest bound over `region`, at the level of `design`, whose cost is `aim`.
/// `ascent` is left with the prices that go with them.
inline std::vector<Rent> first_rents(const Draft& design, const Region& region, double aim,
                                     double tolerance, Ascent& ascent, Budget& budget) {
  // Tuned: more steps and a slower pace give a higher bound, and keep the search waiting.
  constexpr int kSteps = 300;
  constexpr double kFirstPace = 0.25;
  const Instance& instance = design.instance();
  const std::vector<Demand> typical = typical_demands(design);
  std::vector<Rent> rents(instance.sites.size());
  std::vector<Rent> best = rents;
  Relaxation relaxation(instance);
  for (int step = 0; step < kSteps && !budget.spent(); ++step) {
    relaxation.set(region, design.level(), typical, rents);
    const double bound = relaxation.evaluate(ascent.prices(), 0, tolerance);
    if (bound > ascent.best()) best = rents;
    ascent.step(relaxation, bound, aim);
    const double pace = kFirstPace * (kSteps - step) / kSteps;
    for (std::size_t j = 0; j < rents.size(); ++j) {
      const Relaxation::Reply& reply = relaxation.replies()[j];
      if (reply.opens)
        adjust_rent(instance, instance.sites[j], design.level(), reply.demand, pace, rents[j]);
    }
  }
  return best;
}

}  // namespace restock::detail
