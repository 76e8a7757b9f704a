#pragma once

#include <string>
#include <vector>

#include "commands/planning.hpp"
#include "output/json.hpp"

namespace cli {

/// A file's plans as grids and sentences, for every format of `solve`. It refers to its arguments.
struct PlanView {
  const WarehouseList& file;
  const Plans& plans;
  const GoalFlags& goal;

  bool has_products() const { return !file.products().front().name.empty(); }
  bool has_hubs() const { return !plans.hubs.empty(); }
  Rows rows_of(std::size_t product) const {
    return {file.products()[product].first, file.products()[product].last};
  }

  Grid products() const;
  Grid warehouses() const;

  /// One row per warehouse, with its product's name and level.
  Grid flat() const;

  /// Appends the columns that come last in every format.
  Grid with_review(Grid grid) const;
  bool has_planning_cost() const;
  bool has_overall_fill_rate() const;

  /// One product's decision and saving.
  std::vector<std::string> summary(std::size_t product) const;

  restock::Costs<> total_cost() const;
  double total_baseline_cost() const;

  /// The cost and the saving over all products.
  std::string total_summary() const;

  /// `write_warehouse` writes the fields of one row.
  void write_products(JsonWriter& json,
                      const std::function<void(JsonWriter&, std::size_t)>& write_warehouse) const;
};

std::string solve_report(const PlanView& view, const Log& log);

}  // namespace cli
