#pragma once

#include <functional>
#include <restock/planning/product.hpp>
#include <string>
#include <vector>

#include "commands/commands.hpp"
#include "output/grid.hpp"
#include "output/svg.hpp"

// How `solve`, `simulate` and `locate` all describe stock policies.
namespace cli {

/// The flags that choose the model, wherever a plan is made.
struct ModelFlags {
  std::optional<double> min_service_level;
  std::optional<double> max_service_level;
  std::optional<double> overflow_probability;
  std::string shortage = "lost";

  void declare(const Command& command);
  restock::Shortage kind() const;
  restock::Options<> levels() const;
};

using restock::Policy;
using restock::PricedLevel;

/// A named point of a cost curve.
struct MarkedLevel {
  std::string name;
  PricedLevel at;
};

bool has_planning_cost(const Policy& policy);

/// The title of a cost: "Planning cost" or "Cost".
const char* cost_name(bool planning);

/// The sentence that follows a planning cost.
std::string true_cost_text(double true_cost);

/// Appends the true cost and the order-up-to level. People see each only where it says something.
void add_review_columns(Grid& grid, const std::vector<Policy>& policies);

void note_order_up_to(const std::vector<Policy>& policies, Log& log);

/// Appends the policies' columns; `policies` must outlive the grid.
void add_policy_columns(Grid& grid, const std::vector<Policy>& policies);

/// Appends the limit that binds. People see it only if one does.
void add_limit_column(Grid& grid, const std::vector<Policy>& policies);

/// Throws unless a plan converged.
void require_converged(restock::Status status);

/// " per week", or " per unit of time".
std::string per_time(const std::string& time_unit);

/// "saves 12.3 (0.50%)" or "costs 12.3 (0.50%) more".
std::string saving_text(double cost, double reference);

/// What holds the level, as a clause; empty if nothing does.
std::string bound_text(restock::Bound bound);

/// The cost at shared levels around the marks, with the best quantities at each.
std::string cost_curve(const restock::Network<>& network, const restock::Options<>& options,
                       const std::vector<MarkedLevel>& levels, const std::string& time_unit);

std::vector<svg::Bar> cost_bars(const restock::Costs<>& costs);

std::vector<std::string> model_assumptions(restock::Shortage shortage, const std::string& time_unit,
                                           bool reviewed);

}  // namespace cli
