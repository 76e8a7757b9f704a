#pragma once

#include <restock/hub/plan.hpp>

#include "commands/planning.hpp"

namespace cli {

/// One product's rows as a hub and the network that it supplies. It refers to `file`.
class HubNetwork {
 public:
  HubNetwork(const WarehouseList& file, std::size_t product);

  std::size_t hub_row() const { return hub_row_; }
  /// Those of the network's warehouses.
  const std::vector<std::size_t>& rows() const { return rows_; }
  const restock::Warehouse<>& hub() const { return file_.rows()[hub_row_].warehouse; }
  restock::Network<> network() const;

  /// Logs an error of the library at its row.
  void report(const restock::InvalidField& error, Log& log) const;

 private:
  const WarehouseList& file_;
  std::size_t hub_row_ = 0;
  std::vector<std::size_t> rows_;
};

/// `make_plans` with --hub.
Plans make_hub_plans(const WarehouseList& file, const GoalFlags& goal, Log& log);

}  // namespace cli
