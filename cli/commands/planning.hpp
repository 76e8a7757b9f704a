#pragma once

#include <optional>
#include <vector>

#include "commands/limit_view.hpp"
#include "commands/policies.hpp"
#include "input/warehouses/warehouses.hpp"

namespace cli {

/// The flags that say which plan is wanted.
struct GoalFlags {
  ModelFlags model;
  std::optional<double> service_level;
  std::optional<double> fill_rate;
  bool separate_levels = false;
  std::string distribution;
  std::string method = "auto";
  bool trace = false;
  LimitFlags limits;
  std::string hub;

  /// The flags that choose among solvers are for those who watch one at work.
  void declare(const Command& command, bool with_solvers = true);
};

using restock::ProductPlan;

/// One product's hub.
struct HubOutcome {
  std::size_t row = 0;
  double baseline_cost = kUnknown;  ///< Of the product, with its hub held to 95%.
  double common_lot = 0;
  bool raised = false;
};

/// The plans for a whole file, in the order of its rows and products.
struct Plans {
  std::vector<Policy> policies;
  std::vector<ProductPlan> products;  ///< Their policies are moved to the list above.
  bool has_baseline = false;          ///< It takes a penalty, and no target per row.
  std::optional<LimitView> joint;     ///< Under shared limits.

  /// With --hub only: for each product, and for each row.
  std::vector<HubOutcome> hubs;
  std::vector<double> mean_waits;

  /// With room for each row and product. Throws if the flags do not suit the file.
  Plans(const WarehouseList& file, const GoalFlags& goal);

  /// Takes a product's plan, or reports the rows that keep it from being one.
  void set(const WarehouseList& file, std::size_t product, ProductPlan plan, Log& log);
};

restock::PlanningGoal planning_goal(const GoalFlags& goal);

/// Throws if the flags on shared limits lack one that they need.
ModelChoice model_choice(const GoalFlags& goal);

/// Plans every product in the way that the flags ask for, and gathers the warnings.
Plans make_plans(const WarehouseList& file, const GoalFlags& goal, Log& log);

/// The fields that a sheet of warehouses may hold for this goal.
std::string warehouse_fields(const GoalFlags& goal);

inline bool is_unstocked(const WarehouseRow& row, const Policy& policy) {
  return row.warehouse.demand_mean > 0 && policy.order_quantity == 0;
}

/// Calls `work` for each index under `count` on all cores, and keeps what it logs in their order.
void for_each_logged(std::size_t count, Log& log,
                     const std::function<void(std::size_t, Log&)>& work);

/// `make_plans` under shared limits.
Plans make_joint_plans(const WarehouseList& file, const GoalFlags& goal, Log& log);

/// Throws if --min-fill-rate was given, and the plan had no use for it.
void check_floor_is_used(const GoalFlags& goal, const restock::LimitReport& report);

/// The warning that names the items which get no stock.
constexpr const char* kNotStocked =
    "not worth stocking for this overall fill rate, so never ordered; a --min-fill-rate or a "
    "fill_rate of its own keeps an item";

/// The remedy for a planning cost that is far from the true one.
constexpr const char* kTrueCostRemedy =
    "--distribution gamma plans by the true cost, and so does an order_cost of exactly 0";

}  // namespace cli
