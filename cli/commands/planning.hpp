#pragma once

#include <optional>
#include <vector>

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

  /// The flags that choose among solvers are for those who watch one at work.
  void declare(const Command& command, bool with_solvers = true);
};

using restock::ProductPlan;

/// The plans for a whole file, in the order of its rows and products.
struct Plans {
  std::vector<Policy> policies;
  std::vector<ProductPlan> products;  ///< Their policies are moved to the list above.
  bool has_baseline = false;          ///< It takes a penalty, and no target per row.

  /// With room for each row and product. Throws if the flags do not suit the file.
  Plans(const WarehouseList& file, const GoalFlags& goal);

  /// Takes a product's plan, or reports the rows that keep it from being one.
  void set(const WarehouseList& file, std::size_t product, ProductPlan plan, Log& log);
};

restock::PlanningGoal planning_goal(const GoalFlags& goal);
ModelChoice model_choice(const GoalFlags& goal);

/// Plans every product in the way that the flags ask for, and gathers the warnings.
Plans make_plans(const WarehouseList& file, const GoalFlags& goal, Log& log);

/// The remedy for a planning cost that is far from the true one.
constexpr const char* kTrueCostRemedy =
    "--distribution gamma plans by the true cost, and so does an order_cost of exactly 0";

}  // namespace cli
