#pragma once

#include <restock/planning/detail/probe.hpp>

// A solver gives the best policy for its model, however poorly that model describes the warehouse.
// This says where it does, so that a user can choose a better one.
namespace restock {

/// One reason to distrust what a plan expects.
struct Doubt {
  enum Kind {
    planning_cost,      ///< It is over 2% from the true cost.
    undershoot,         ///< Customer orders jump past r, and there is no `review_period`.
    skew,               ///< Normal demand leaves out the skew of real demand.
    negative_demand,    ///< Lead-time demand has a chance of over 1% to be negative.
    fractional_counts,  ///< Counted demand is ordered in small fractional lots.
    tiny_order,         ///< The order quantity is under one unit.
    many_shortages,     ///< A fill rate is met, though over three in four cycles run out.
    long_shortages,     ///< Over 5% is short, and the model leaves out the time without stock.
    never_orders        ///< Sales are lost, and r is negative.
  };
  Kind kind = planning_cost;
  /// For `undershoot` and `skew`, the service to expect in place of the plan's.
  double expected = 0;
};

/// The first of those kinds, which needs no network.
inline bool has_doubtful_cost(const Policy& policy) {
  constexpr double kTolerance = 0.02;  // Tuned: the true cost's own formula is no more exact.
  const double planned = policy.expected.cost.total();
  return std::abs(policy.expected.true_cost - planned) > kTolerance * planned;
}

/// The doubts about one warehouse's policy, in the order of their kinds. `promise` is the measure
/// of service that counts; `none` stands for the level.
///
/// Throws `std::invalid_argument` if there is no such warehouse.
inline std::vector<Doubt> doubts(const Network<>& network, Eigen::Index warehouse,
                                 const Policy& policy, Target::Kind promise) {
  // All are tuned: they trade doubts that are missed against warnings that do not matter.
  constexpr double kSmallLot = 10;
  constexpr double kLowLevel = 0.25;
  constexpr double kLowFillRate = 0.95 - 1e-9;  // A target of 95% is met only to rounding.
  const Warehouse<>& w = network.warehouse(warehouse);
  std::vector<Doubt> found;
  if (w.demand_mean == 0) return found;
  const auto add_if = [&](bool holds, Doubt::Kind kind) {
    if (holds) found.push_back({kind});
  };
  const Performance<>& expected = policy.expected;
  add_if(has_doubtful_cost(policy), Doubt::planning_cost);

  const detail::Probe probe(network, warehouse, policy, promise);
  if (const auto service = probe.with_undershoot()) found.push_back({Doubt::undershoot, *service});
  if (const auto service = probe.with_skew()) {
    found.push_back({Doubt::skew, *service});
  } else {
    add_if(probe.can_be_negative(), Doubt::negative_demand);
  }

  const bool counted = network.distribution(warehouse).discrete();
  const double quantity = policy.order_quantity;
  add_if(counted && quantity < kSmallLot && quantity != std::floor(quantity),
         Doubt::fractional_counts);
  add_if(!counted && w.order_multiple == 0 && quantity < 1 && !expected.order_up_to,
         Doubt::tiny_order);
  add_if(promise == Target::fill_rate && expected.service_level < kLowLevel, Doubt::many_shortages);
  add_if(!w.review_period && expected.fill_rate < kLowFillRate, Doubt::long_shortages);
  add_if(policy.reorder_point < 0 && network.shortage() == Shortage::lost_sales,
         Doubt::never_orders);
  return found;
}

}  // namespace restock
