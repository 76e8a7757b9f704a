#pragma once

#include <optional>
#include <restock/model/options.hpp>
#include <restock/model/performance.hpp>
#include <vector>

// A hub, such as a plant or a central warehouse, keeps stock too and supplies the warehouses. It
// ships whole lots, first come first served, and when it runs out they wait. These are the inputs
// and results for such a network.
//
// The hub is a `Warehouse` without demand or penalty. The `lead_time` of the others is their
// transport time from it.
namespace restock {

/// Order `order_quantity` when the stock on hand and on order, less what is owed, falls to
/// `reorder_point`.
struct StockPolicy {
  double order_quantity = 0;
  double reorder_point = 0;
};

struct HubPolicies {
  StockPolicy hub{};
  std::vector<StockPolicy> warehouses{};  ///< In the network's order.
};

/// Which plan is wanted.
struct HubGoal {
  /// One for all warehouses, or one for each. Without any, the penalties choose a shared service
  /// level, within the bounds of `options`.
  std::vector<double> fill_rates{};
  Options<> options{};
  bool with_baseline = false;  ///< Also find `HubPlan::baseline_cost`, which doubles the time.
};

/// Policies, and what the model expects of them. Nothing proves them the cheapest.
struct HubPlan {
  Status status = Status::failed;  ///< Check it before using the rest.
  HubPolicies policies{};

  /// Its fill rate and level are the shares of units and of lots that it ships at once.
  Performance<> hub{};
  std::vector<Performance<>> warehouses{};
  std::vector<double> mean_wait{};  ///< Of each warehouse's lots, at the hub.
  std::vector<Limit> limit{};       ///< Of each warehouse.
  Limit hub_limit = Limit::none;

  double service_level = 0;  ///< The least among the warehouses.
  Bound bound = Bound::none;
  Costs<> cost{};  ///< With the hub's. Stock in transit is left out, since no policy changes it.
  /// That of the cheapest plan whose hub ships 95% of units at once, as is the custom.
  std::optional<double> baseline_cost{};
  /// The waits depend on the warehouses' own demand, which the model leaves out, so simulate these
  /// policies. `solve_with_hub` gives none such.
  bool doubtful = false;
  /// To avoid that, the search has raised the hub's fill rate or some warehouses'.
  bool raised = false;

  /// All quantities are multiples of this, or it is 0. The hub's stock is taken to be one too: a
  /// remainder would never be shipped. So its reorder point acts as the multiple under it. A plan
  /// has the highest such point, which gives the same service with any remainder.
  double common_lot = 0;

  bool converged() const { return status == Status::converged; }
};

}  // namespace restock
