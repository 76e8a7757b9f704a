#pragma once

#include <cstdint>
#include <restock/demand/history.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "input/fields/number_columns.hpp"
#include "input/histories/dates.hpp"

namespace cli {

constexpr std::string_view kHistoryFields = "product|warehouse|date|quantity";

/// The order lines of one product at one warehouse.
struct History {
  std::string_view product;
  std::string_view warehouse;
  std::vector<std::uint32_t> rows{};  ///< In the sheet.
  std::vector<restock::OrderLine<>> lines{};
};

/// A file of order lines, or of items with a column per period.
class HistoryFile {
 public:
  /// More of the sheet's columns can be taken into use before `finish`.
  HistoryFile(const std::string& path, std::string_view fields, std::string_view date_order,
              Reader& reader);

  Sheet& sheet() { return sheet_; }
  const Sheet& sheet() const { return sheet_; }
  NumberColumns& numbers() { return numbers_; }
  const Dates& dates() const { return dates_; }
  bool has_products() const { return product_ != nullptr; }
  bool has_warehouses() const { return warehouse_ != nullptr && warehouse_->column; }
  bool has_row_per_item() const { return !dates_.columns.empty(); }

  /// Settles the numbers, and says how the columns were read.
  void finish();

  /// Grouped by product: in the file's order if it has a row per item, and otherwise sorted. The
  /// reader must have finished.
  std::vector<History> histories() const;

  /// How warnings call an item.
  std::string subject(const History& history) const;

 private:
  Sheet sheet_;
  NumberColumns numbers_;
  const Sheet::Source* product_;
  const Sheet::Source* warehouse_;
  Dates dates_;
  std::vector<const std::vector<double>*> quantities_;  ///< One, or one per period.
};

/// Warns of columns that make a plain sum of the quantities wrong: a key, a status, mixed units.
void check_unused_columns(const HistoryFile& file, const std::vector<History>& histories);

}  // namespace cli
