#pragma once

#include <restock/solve/detail/fill_rate_policy.hpp>

// One warehouse's cheapest policy when each unit of demand that is not met has a price, and the
// fill rate has a floor. It is the part that each item plays in a target for a whole catalogue.
// The price is the warehouse's `penalty_cost`.
//
// Under review that is a goal for policy_search.hpp. The textbook's penalty will not do, since it
// needs a service level of ½, and counts lost sales as n/Q where the fill rate has n/(Q + n). So
// here each r gets its best Q, and r is scanned.
namespace restock::detail {

class TextbookPricedShortage {
 public:
  /// It refers to `network`, a single warehouse with demand, which must outlive it.
  TextbookPricedShortage(const Network<>& network, double floor, double room)
      : network_(network),
        warehouse_(network.warehouse(0)),
        lost_(network.shortage() == Shortage::lost_sales),
        allowance_(shortage_allowance(floor, network.shortage())),
        room_(room),
        mean_(network.all_normal() ? warehouse_.lead_time_demand_mean()
                                   : network.distribution(0).mean()),
        whole_(is_counted(network.distribution(0), mean_)) {}

  /// The best of the dip in the cost that has safety stock. The floor's own policy may be cheaper.
  /// The cost is infinite if nothing there fits.
  PricedPolicy<double> solve() const {
    // All are tuned. The scale is about a deviation, and the others are shares of it.
    constexpr double kShortagesPerScale = 2.5;
    constexpr double kStep = 0.6;
    constexpr double kTolerance = 1e-5;
    constexpr double kMarginOfPacks = 0.005;  // Each quantity has a dip of its own.
    PricedPolicy<double> best = at(mean_);    // Certain demand has its corner there.
    const double scale = kShortagesPerScale * best.cover.shortage + (whole_ ? 1 : 0);
    if (!(scale > 0)) return best;
    const auto cost_at = [&](double point) {
      const PricedPolicy<double> tried = at(point);
      best = cheaper(best, tried);
      return tried.cost;
    };
    const ScanStyle style{kStep * scale, whole_ ? 0.5 : kTolerance * scale,
                          warehouse_.order_multiple > 0 ? kMarginOfPacks : 0};
    line_minimum(cost_at, mean_ + scale, {lost_ ? 0 : -infinity<double>(), highest(), style});
    const double centre = best.cover.reorder_point;
    return whole_ ? cheaper(best, cheaper(at(centre + 1), at(centre - 1))) : best;
  }

  /// No policy costs less than this. Some policy must cost `known`.
  double bound(double known) const {
    // With backorders a lot is at least (μ − r)/allowance, and half of it is held.
    const double stock = known / warehouse_.holding_cost;
    const double low = lost_ ? 0 : std::floor(mean_ - stock / (1 / (2 * allowance_) - 1));
    const double high = std::ceil((std::min)(mean_ + stock, highest()));
    std::vector<Range<Cover<double>>> open{{cover(low), cover(high)}};
    double least = known;
    for (int i = 0; !open.empty(); ++i) {
      const auto [from, to] = open.back();
      open.pop_back();
      const double middle = on_grid((from.reorder_point + to.reorder_point) / 2);
      const bool splits = middle > from.reorder_point && middle < to.reorder_point;
      // A higher r has fewer shortages and more stock, so each end gives the least of one.
      const double lower = whole_ && !splits ? (std::min)(with(from, from).cost, with(to, to).cost)
                                             : with(from, to).cost;
      if (lower >= known * (1 - kBoundShare) || !splits || i >= kMaxIntervals) {
        least = (std::min)(least, lower);
        continue;
      }
      const Cover<double> inside = cover(middle);
      open.push_back({from, inside});
      open.push_back({inside, to});
    }
    return least;
  }

 private:
  /// Tuned: how far under the known cost the bound may stay. The work grows as its inverse root.
  static constexpr double kBoundShare = 5e-4;
  static constexpr int kMaxIntervals = 2000;

  double on_grid(double point) const { return whole_ ? std::floor(point + 0.5) : point; }
  double highest() const { return room_ - least_order(warehouse_); }
  Cover<double> cover(double point) const { return cover_at_point(network_, 0, point); }

  PricedPolicy<double> at(double point) const {
    const Cover<double> here = cover(on_grid(lost_ ? (std::max)(point, 0.0) : point));
    return with(here, here);
  }

  /// The best quantity for the stock and room of `stocked`, and the shortage of `served`.
  PricedPolicy<double> with(const Cover<double>& stocked, const Cover<double>& served) const {
    const double shortage = served.shortage;
    Warehouse<> w = warehouse_;
    w.min_order = (std::max)(w.min_order, shortage / allowance_);
    w.max_order = (std::min)(w.max_order, room_ - stocked.reorder_point);
    const Range<double> allowed = allowed_quantities(w);
    if (!(allowed.low <= allowed.high && allowed.high > 0)) return {0, served, infinity<double>()};
    const auto price = [&](double quantity) {
      const double unmet = shortage / (quantity + (lost_ ? shortage : 0));
      return PricedPolicy<double>{
          quantity, served,
          w.demand_mean * (w.order_cost / quantity + w.penalty_cost * unmet) +
              w.holding_cost * (quantity / 2 + stocked.safety_stock)};
    };
    const Range<double> next = allowed_neighbours(w, unlimited_quantity(shortage));
    return cheaper(price(next.low), price(next.high));
  }

  /// With lost sales it is the root of K/Q² + p·n/(Q + n)² = h/(2·D). That is convex and falls, so
  /// Newton's steps rise to the root from any point under it.
  double unlimited_quantity(double shortage) const {
    if (!lost_) return free_quantity(warehouse_, shortage);
    constexpr int kMaxSteps = 50;
    constexpr double kLastStep = 1e-6;  // As a share of Q. It leaves an error of about its square.
    const double goal = warehouse_.holding_cost / (2 * warehouse_.demand_mean);
    const double penalty = warehouse_.penalty_cost * shortage;
    double q =
        (std::max)(free_quantity(warehouse_), free_quantity(warehouse_, shortage) - shortage);
    for (int i = 0; i < kMaxSteps; ++i) {
      const double ordering = warehouse_.order_cost / q / q;
      const double losing = penalty / (q + shortage) / (q + shortage);
      const double step =
          (ordering + losing - goal) / (2 * (ordering / q + losing / (q + shortage)));
      q += step;
      if (!(step > kLastStep * q)) break;
    }
    return q;
  }

  const Network<>& network_;
  const Warehouse<>& warehouse_;
  bool lost_;
  double allowance_;
  double room_;
  double mean_;
  bool whole_;
};

/// For a `network` of one warehouse with demand. It is not `found` if nothing but the floor's own
/// policy may fit. Throws `InvalidField` if the room is too small for the floor.
inline StockChoice<double> choose_for_price(const Network<>& network, double floor,
                                            const Storage<double>& storage) {
  if (is_reviewed(network.warehouse(0)))
    return PolicySearch<double>({network, 0}, {floor, {}, {}, /*is_floor=*/true}, storage).solve();
  const PricedPolicy<double> policy =
      TextbookPricedShortage(network, floor, storage.room(network, 0)).solve();
  return {policy.quantity, policy.cover, is_finite(policy.cost)};
}

}  // namespace restock::detail
