#pragma once

#include <cstddef>
#include <restock/model/network.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "input/sheet.hpp"

namespace cli {

constexpr std::string_view kWarehouseFields =
    "product|warehouse|demand_mean|demand_sd|lead_time|order_cost|holding_cost|penalty_cost|"
    "lead_time_sd|holding_rate|unit_cost|min_order|max_order|order_multiple|distribution|samples|"
    "review_period";

/// What the flags choose of the model.
struct ModelChoice {
  restock::Shortage shortage = restock::Shortage::lost_sales;
  std::string distribution;  ///< For rows that name none; empty means normal.
  bool needs_penalty = true;
};

/// One checked row.
struct WarehouseRow {
  std::size_t row;  ///< In the sheet.
  std::string_view name;
  std::string_view family;
  restock::Warehouse<> warehouse;
  restock::Distribution<> distribution;
};

/// The rows from `first` up to `last` share a service level.
struct Product {
  std::string_view name;
  std::size_t first;
  std::size_t last;
};

/// A warehouse file, checked and grouped by product in order of appearance.
class WarehouseFile {
 public:
  WarehouseFile(const std::string& path, const ModelChoice& choice, Reader& reader);

  const Sheet& sheet() const { return sheet_; }
  const std::vector<WarehouseRow>& rows() const { return rows_; }
  const std::vector<Product>& products() const { return products_; }
  const std::string& time_unit() const { return time_unit_; }
  restock::Shortage shortage() const { return shortage_; }
  bool is_reviewed() const;

  restock::Network<> network(const Product& product) const;

  /// How warnings call `rows()[index]`.
  std::string subject(std::size_t index) const;

 private:
  std::vector<std::size_t> group_by_product();
  void read_rows(const ModelChoice& choice);

  Sheet sheet_;
  restock::Shortage shortage_;
  const Sheet::Source* product_;
  std::vector<WarehouseRow> rows_;
  std::vector<Product> products_;
  std::string time_unit_;
};

}  // namespace cli
