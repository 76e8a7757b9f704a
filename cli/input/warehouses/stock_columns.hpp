#pragma once

#include <restock/model/errors.hpp>
#include <restock/model/warehouse.hpp>
#include <vector>

#include "input/fields/number_columns.hpp"

namespace cli {

/// The lead time, the inventory costs and the limits, which warehouses and candidate sites both
/// have.
class StockColumns {
 public:
  /// Without `needs_penalty` that column is left unread, and the penalty is 0.
  StockColumns(Sheet& sheet, NumberColumns& numbers, bool needs_penalty,
               std::string_view penalty_advice);

  /// One row, with no demand.
  restock::Warehouse<> warehouse(std::size_t row) const;

  /// Rejects a row whose holding cost is spoilt by one of its factors, and names that one.
  void check_factors(std::size_t row) const;

 private:
  const Sheet* sheet_;
  const std::vector<double>* lead_time_;
  NumberColumns::Optional lead_time_sd_;
  NumberColumns::Optional review_period_;  ///< NaN where none is given.
  const std::vector<double>* order_cost_;
  NumberColumns::Optional min_order_;
  NumberColumns::Optional max_order_;
  NumberColumns::Optional max_stock_;
  const std::vector<double>* holding_ = nullptr;  ///< A cost, or a rate if there is a unit cost.
  const std::vector<double>* unit_cost_ = nullptr;
  const std::vector<double>* penalty_cost_ = nullptr;
};

/// Whether the holding cost is given as a rate of the unit cost. Both at once are an error.
bool uses_holding_rate(const Sheet& sheet);

/// Logs a value that the library refused, at its cell.
void report(const restock::InvalidField& error, const Sheet& sheet, std::size_t row);

}  // namespace cli
