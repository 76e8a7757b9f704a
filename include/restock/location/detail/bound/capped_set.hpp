#pragma once

#include <restock/location/detail/bound/best_set.hpp>
#include <restock/location/detail/bound/knapsack.hpp>

// A site's best set of customers where its capacity binds. Over a box of (D, V), G lies above a
// plane, and with the plane in its place the choice is a knapsack problem. Boxes are halved until
// the plane is close enough to G.
namespace restock::detail {

class CappedSet {
 public:
  /// As for `BestSet`, with a mean demand of at most `capacity`, which `base` must keep.
  CappedSet(const Envelope& cost, const std::vector<Offer>& offers, const Demand& base,
            double capacity, double cutoff, double tolerance)
      : demand_(base), best_(cost(base)) {
    const double room = capacity * (1 + kRounding) - base.mean;
    std::vector<DemandBox> boxes{{base, base + Demand{room, most_variance(offers, room)}}};
    for (std::size_t i = 0; i < boxes.size(); ++i) {
      const Plane plane = plane_under(cost, boxes[i]);
      const double gain = pack(cost, offers, base, room, plane.slope, tolerance);
      const double floor = plane(base) - gain;
      // The knapsack and the plane may each be off by the tolerance.
      const bool decided = floor >= (std::min)(best_, cutoff) - 2 * tolerance;
      // Where the plane fits, what doubt is left is the knapsack's, and a smaller box cannot help.
      if (decided || misfit(cost, plane, boxes[i]) <= tolerance || boxes.size() >= kMaxBoxes) {
        floor_ = (std::min)(floor_, floor);
        continue;
      }
      const BoxHalves halves = halve_box(cost, boxes[i]);
      boxes.push_back(halves.upper);
      boxes.push_back(halves.lower);
    }
  }

  /// No set that fits has a lower value.
  double bound() const { return (std::min)(best_, floor_); }

  /// Those of the best set found.
  const Demand& demand() const { return demand_; }
  const std::vector<std::size_t>& customers() const { return customers_; }

 private:
  /// Tuned: with this share more room, rounding loses no set that just fits. It can only lower the
  /// bound.
  static constexpr double kRounding = 1e-12;

  /// Tuned: more boxes give a tighter bound, for a knapsack problem each.
  static constexpr std::size_t kMaxBoxes = 25;

  /// No offers whose means fit in `room` have more variance.
  static double most_variance(const std::vector<Offer>& offers, double room) {
    double total = 0;
    double most_per_unit = 0;
    for (const Offer& offer : offers) {
      total += offer.demand.variance;
      if (offer.demand.mean > 0)
        most_per_unit = (std::max)(most_per_unit, offer.demand.variance / offer.demand.mean);
    }
    return (std::min)(total, most_per_unit * room);
  }

  /// How far G lies above the plane, at the box's top corner and its centre together.
  static double misfit(const Envelope& cost, const Plane& plane, const DemandBox& box) {
    const Demand centre = (box.low + box.high) * 0.5;
    return cost(box.high) + cost(centre) - plane(box.high) - plane(centre);
  }

  /// Solves the knapsack problem in which demand costs `slope`, and keeps its set if that is the
  /// best so far. Returns the most that any set gains at that slope.
  double pack(const Envelope& cost, const std::vector<Offer>& offers, const Demand& base,
              double room, const Demand& slope, double tolerance) {
    std::vector<Knapsack::Item> items;
    for (std::size_t i = 0; i < offers.size(); ++i) {
      const double profit = offers[i].gain - offers[i].demand.dot(slope);
      if (profit > 0 && offers[i].demand.mean <= room)
        items.push_back({profit, offers[i].demand.mean, i});
    }
    const Knapsack knapsack(std::move(items), room, tolerance);
    double gain = 0;
    Demand demand = base;
    knapsack.for_each_taken([&](std::size_t i) {
      gain += offers[i].gain;
      demand = demand + offers[i].demand;
    });
    const double value = cost(demand) - gain;
    if (value < best_) {
      best_ = value;
      demand_ = demand;
      customers_.clear();
      knapsack.for_each_taken([&](std::size_t i) { customers_.push_back(offers[i].customer); });
    }
    return knapsack.bound();
  }

  Demand demand_;
  double best_;                        ///< The value of the best set found.
  double floor_ = infinity<double>();  ///< The least bound of a box that was not halved.
  std::vector<std::size_t> customers_;
};

}  // namespace restock::detail
