#pragma once

#include <optional>
#include <restock/model/plan.hpp>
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

/// What a plan says of one product as a whole.
struct ProductPlan {
  double service_level = 0;
  restock::Costs<> cost;
  restock::Bound bound = restock::Bound::none;
  bool proved_optimal = false;
  double cost_gap = 0;
  bool planning_cost = false;
  double true_cost = 0;
  std::optional<PricedLevel> baseline{};  ///< Its level and cost; a fill-rate target has none.
  std::optional<PricedLevel> shared{};    ///< The best shared level, beside separate ones.
};

/// The plans for a whole file, in the order of its rows and products.
struct Plans {
  std::vector<Policy> policies;
  std::vector<double> baseline_costs;  ///< Per row; empty without a baseline.
  std::vector<ProductPlan> products;
  bool has_baseline = false;  ///< It takes a penalty, and no target per row.
};

ModelChoice model_choice(const GoalFlags& goal);

/// Plans every product in the way that the flags ask for, and gathers the warnings. Those on the
/// fit of the model can be left to a replay.
Plans make_plans(const WarehouseList& file, const GoalFlags& goal, Log& log,
                 bool check_model = true);

}  // namespace cli
