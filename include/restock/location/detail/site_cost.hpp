#pragma once

#include <restock/location/problem.hpp>
#include <restock/model/performance.hpp>

// One site's inventory cost at a fixed level, as a function of the demand that it pools. Only the
// shared level ties the sites together, so once it is fixed each can be priced alone. The symbols
// are those of docs/model.md.
namespace restock::detail {

/// The sums (D, V) of some customers' means and variances. It also holds a slope: a cost per unit
/// of each.
struct Demand {
  double mean = 0;
  double variance = 0;

  Demand operator+(const Demand& other) const {
    return {mean + other.mean, variance + other.variance};
  }
  Demand operator-(const Demand& other) const {
    return {mean - other.mean, variance - other.variance};
  }
  Demand operator*(double factor) const { return {mean * factor, variance * factor}; }
  double dot(const Demand& slope) const { return mean * slope.mean + variance * slope.variance; }
};

/// A level, as the cost sees it: L(z), and the safety stock in deviations. The bound also uses
/// points that no level has.
struct LevelPoint {
  double z;
  double loss;
  double safety;

  static LevelPoint at(double z, Shortage shortage) {
    const NormalPoint<double> point = normal_point(z);
    return {z, point.loss, normal_safety(point, shortage)};
  }
};

/// The parts of the cost as `solve` has it. With x = h·Q, orders cost (u/x + x)/2, which is least
/// at x = √u.
struct StockTerms {
  double u;      ///< a + b·L
  double rest;   ///< What no quantity changes.
  double mean;   ///< Of the demand that the reorder point must cover.
  double sigma;  ///< Of the same.

  StockTerms(const Site<double>& site, const LevelPoint& at, const Demand& demand) {
    const double delays = demand.mean * site.lead_time_sd;
    Spread<double> covered{demand.mean * site.lead_time,
                           site.lead_time * demand.variance + delays * delays};
    double lump = 0;
    if (site.review_period) {
      lump = demand.variance / demand.mean;
      const Spread<double> under = undershoot(demand.mean * *site.review_period, lump);
      covered = {covered.mean + under.mean, covered.variance + under.variance};
    }
    mean = covered.mean;
    sigma = sqrt(covered.variance);
    const double h = site.holding_cost;
    u = 2 * h * demand.mean * (site.order_cost + site.penalty_cost * at.loss * sigma);
    rest = h * (at.safety * sigma + lump / 2);
  }
};

/// Limits aside.
inline double stock_cost(const Site<double>& site, const LevelPoint& at, const Demand& demand) {
  if (!(demand.mean > 0) || site.holding_cost == 0) return 0;
  const StockTerms terms(site, at, demand);
  return sqrt(terms.u) + terms.rest;
}

/// Within the limits on orders and stock. As a store fills its orders shrink, and the cost has no
/// bound. So once there is next to no room it goes on along its tangent, which still shows a search
/// the way back.
inline double limited_stock_cost(const Site<double>& site, const LevelPoint& at,
                                 const Demand& demand, const Storage<double>& storage) {
  // Tuned: the tangent starts where orders are this many times too small, and so about half as many
  // times too dear. More makes it steeper, and leaves fewer digits for the other sites.
  constexpr double kMostSqueezed = 1000;
  const double h = site.holding_cost;
  if (!(demand.mean > 0) || h == 0) return 0;
  const StockTerms terms(site, at, demand);
  const double free = sqrt(terms.u);
  const double wanted = std::clamp(free, h * site.min_order, h * site.max_order);
  const double room = h * (site.max_stock + storage.drawn(terms.mean, terms.sigma) - terms.mean -
                           terms.sigma * at.z);
  if (wanted == free && room >= free) return free + terms.rest;
  const double x = std::clamp(room, (std::max)(h * site.min_order, wanted / kMostSqueezed), wanted);
  const double rent = (std::max)(terms.u / x / x - 1, 0.0) / 2;
  return (terms.u / x + x) / 2 + rent * (std::max)(x - room, 0.0) + terms.rest;
}

}  // namespace restock::detail
