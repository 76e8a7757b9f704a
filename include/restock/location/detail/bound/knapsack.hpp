#pragma once

#include <restock/location/detail/bound/best_set.hpp>
#include <tuple>

// A site's best set where its capacity binds. Over a box of (D, V), G lies above a plane, and with
// the plane in its place the choice is a knapsack problem. The gain per unit of the first customer
// who no longer fits is the price of capacity, which bounds that problem's own search.
namespace restock::detail {

class Knapsack {
 public:
  struct Item {
    double profit;
    double weight;
    std::size_t index;
  };

  /// Profits must be positive.
  Knapsack(std::vector<Item> items, double capacity, double tolerance)
      : items_(std::move(items)),
        tolerance_(tolerance),
        taken_(items_.size()),
        best_taken_(taken_) {
    std::sort(items_.begin(), items_.end(), [](const Item& a, const Item& b) {
      return std::pair(b.profit / b.weight, a.index) < std::pair(a.profit / a.weight, b.index);
    });
    search(capacity);
  }

  /// No choice gains more.
  double bound() const { return (std::max)(best_, ceiling_); }

  template <typename Visit>
  void for_each_taken(const Visit& visit) const {
    for (std::size_t i = 0; i < items_.size(); ++i) {
      if (best_taken_[i] != 0) visit(items_[i].index);
    }
  }

 private:
  /// The most that the items from `first` on can add, if one may be split.
  double split_bound(std::size_t first, double room) const {
    double profit = 0;
    for (std::size_t i = first; i < items_.size(); ++i) {
      if (items_[i].weight > room) return profit + items_[i].profit * (room / items_[i].weight);
      profit += items_[i].profit;
      room -= items_[i].weight;
    }
    return profit;
  }

  /// Depth first, taking before leaving. Past a limit on the steps, what is left is only bounded.
  void search(double capacity) {
    constexpr int kMaxBranches = 400;
    struct Branch {
      std::size_t next;
      double profit;
      double room;
    };
    std::vector<Branch> open{{0, 0, capacity}};
    for (int branches = 0; !open.empty(); ++branches) {
      auto [next, profit, room] = open.back();
      open.pop_back();
      const double most = profit + split_bound(next, room);
      if (most <= best_ + tolerance_ || branches > kMaxBranches) {
        ceiling_ = (std::max)(ceiling_, most);
        continue;
      }
      if (next > 0) taken_[next - 1] = 0;
      for (; next < items_.size(); ++next) {
        taken_[next] = char(items_[next].weight <= room);
        if (taken_[next] == 0) continue;
        open.push_back({next + 1, profit, room});
        profit += items_[next].profit;
        room -= items_[next].weight;
      }
      if (profit > best_) std::tie(best_, best_taken_) = std::tie(profit, taken_);
    }
  }

  std::vector<Item> items_;
  double tolerance_;
  std::vector<char> taken_;
  std::vector<char> best_taken_;
  double best_ = 0;
  double ceiling_ = 0;
};

/// As `BestSet`, with a mean demand of at most `capacity`, which `base` must keep.
class CappedSet {
 public:
  CappedSet(const Envelope& cost, const std::vector<Offer>& offers, const Demand& base,
            double capacity, double cutoff, double tolerance)
      : demand_(base), best_(cost(base)) {
    // A hair more room can only lower the bound, and rounding then loses no set that just fits.
    const double room = capacity * (1 + 1e-12) - base.mean;
    double variance = 0;
    double ratio = 0;
    for (const Offer& offer : offers) {
      variance += offer.demand.variance;
      if (offer.demand.mean > 0)
        ratio = (std::max)(ratio, offer.demand.variance / offer.demand.mean);
    }
    constexpr std::size_t kMaxBoxes = 25;
    std::vector<Range<Demand>> boxes{
        {base, base + Demand{room, (std::min)(variance, ratio * room)}}};
    for (std::size_t i = 0; i < boxes.size(); ++i) {
      const Plane plane = cost.plane_under(boxes[i]);
      const double gain = try_plane(cost, offers, base, room, plane.slope, tolerance);
      const double floor = plane(base) - gain;
      // The knapsack's own doubt is not mended by a smaller box.
      const double bulge = cost(boxes[i].high) + cost((boxes[i].low + boxes[i].high) * 0.5) -
                           plane(boxes[i].high) - plane((boxes[i].low + boxes[i].high) * 0.5);
      if (floor >= (std::min)(best_, cutoff) - 2 * tolerance || bulge <= tolerance ||
          boxes.size() >= kMaxBoxes) {
        floor_ = (std::min)(floor_, floor);
        continue;
      }
      Range<Demand> lower = boxes[i];
      boxes.push_back(cost.halve(lower));
      boxes.push_back(lower);
    }
  }

  double bound() const { return (std::min)(best_, floor_); }
  const Demand& demand() const { return demand_; }
  const std::vector<std::size_t>& customers() const { return customers_; }

 private:
  /// Returns the most that any set gains at this slope.
  double try_plane(const Envelope& cost, const std::vector<Offer>& offers, Demand demand,
                   double room, const Demand& slope, double tolerance) {
    std::vector<Knapsack::Item> items;
    for (std::size_t i = 0; i < offers.size(); ++i) {
      const double profit = offers[i].gain - offers[i].demand.dot(slope);
      if (profit > 0 && offers[i].demand.mean <= room)
        items.push_back({profit, offers[i].demand.mean, i});
    }
    const Knapsack knapsack(std::move(items), room, tolerance);
    double gain = 0;
    knapsack.for_each_taken([&](std::size_t i) {
      gain += offers[i].gain;
      demand = demand + offers[i].demand;
    });
    if (cost(demand) - gain < best_) {
      best_ = cost(demand) - gain;
      demand_ = demand;
      customers_.clear();
      knapsack.for_each_taken([&](std::size_t i) { customers_.push_back(offers[i].customer); });
    }
    return knapsack.bound();
  }

  Demand demand_;
  double best_;
  double floor_ = infinity<double>();
  std::vector<std::size_t> customers_;
};

}  // namespace restock::detail
