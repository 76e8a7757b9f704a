#pragma once

#include <optional>
#include <restock/model/plan.hpp>
#include <vector>

#include "commands/policies.hpp"
#include "input/warehouses.hpp"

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

  void declare(const Command& command);
};

/// What a plan says of one product as a whole.
struct ProductPlan {
  double service_level = 0;
  restock::Costs<> cost;
  restock::Bound bound = restock::Bound::none;
  bool proved_optimal = false;
  double cost_gap = 0;
  std::optional<PricedLevel> baseline;  ///< Its level and cost; a fill-rate target has none.
  std::optional<PricedLevel> shared;    ///< The best shared level, beside separate ones.
};

/// The plans for a whole file, in the order of its rows and products.
struct Plans {
  std::vector<Policy> policies;
  std::vector<double> baseline_costs;  ///< Per row; empty without a baseline.
  std::vector<ProductPlan> products;
};

ModelChoice model_choice(const GoalFlags& goal);

/// Plans every product in the way that the flags ask for, and gives the warnings.
Plans make_plans(const WarehouseFile& file, const GoalFlags& goal, Log& log);

}  // namespace cli
