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

/// The cost as `solve` has it. With a `storage`, the limits on orders and stock count, and the cost
/// is infinite if there is no room at that level.
inline double stock_cost(const Site<double>& site, const LevelPoint& at, const Demand& demand,
                         const Storage<double>* storage = nullptr) {
  const double h = site.holding_cost;
  if (!(demand.mean > 0) || h == 0) return 0;

  // The demand that the reorder point must cover.
  const double delays = demand.mean * site.lead_time_sd;
  Spread<double> covered{demand.mean * site.lead_time,
                         site.lead_time * demand.variance + delays * delays};
  double lump = 0;
  if (site.review_period) {
    lump = demand.variance / demand.mean;
    const Spread<double> under = undershoot(demand.mean * *site.review_period, lump);
    covered = {covered.mean + under.mean, covered.variance + under.variance};
  }
  const double sigma = sqrt(covered.variance);

  // With u = a + b·L and x = h·Q, orders cost (u/x + x)/2, which is least at x = √u.
  const double u = 2 * h * demand.mean * (site.order_cost + site.penalty_cost * at.loss * sigma);
  const double free = sqrt(u);
  const double rest = h * (at.safety * sigma + lump / 2);
  if (storage == nullptr) return free + rest;

  const double room_for_order =
      site.max_stock + storage->drawn(covered.mean, sigma) - covered.mean - sigma * at.z;
  if (!(room_for_order > 0 && room_for_order >= site.min_order)) return infinity<double>();
  const double x =
      std::clamp(free, h * site.min_order, h * (std::min)(site.max_order, room_for_order));
  return (x == free ? free : (u / x + x) / 2) + rest;
}

}  // namespace restock::detail
