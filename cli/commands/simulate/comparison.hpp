#pragma once

#include <restock/simulation/simulate.hpp>

#include "commands/planning.hpp"

namespace cli {

/// A figure of the model, and the same as measured.
struct Measured {
  double model;
  restock::Measurement<> simulated;
};

/// One row of `simulate`.
struct Comparison {
  std::string_view product;
  std::string_view warehouse;
  Policy model;
  restock::Simulation<> simulated;
  std::optional<Measured> wait{};     ///< Of a row that a hub supplies.
  std::optional<Measured> network{};  ///< Of a hub: the cost of its whole product.
};

/// A row for each of the file's.
std::vector<Comparison> compare_with_hubs(const WarehouseList& file, const Plans& plans,
                                          const restock::SimulationOptions& options, Log& log);

void add_hub_columns(Grid& grid, const std::vector<Comparison>& rows);

}  // namespace cli
