#pragma once

#include <cstdint>
#include <restock/demand/history.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "input/fields/number_columns.hpp"
#include "input/histories/dates.hpp"

namespace cli {

constexpr std::string_view kHistoryFields = "product|warehouse|date|quantity|in_stock|year";

/// What a column of kinds says of an order line.
enum class Movement : char { plain, no_demand, reversal };

/// The order lines of one product at one warehouse.
struct History {
  std::string_view product;
  std::string_view warehouse;
  std::vector<std::uint32_t> rows{};  ///< In the sheet. None for an item that is only forecast.
  std::vector<restock::OrderLine<>> lines{};
  /// Those that the file itself calls reversals or returns. They are negative, and not in `lines`.
  std::vector<restock::OrderLine<>> reversals{};
  std::vector<restock::OrderLine<>> receipts{};  ///< Likewise the positive ones that are no demand.
  std::vector<Day> unknown{};  ///< Sorted. It was out of stock on these dates, which have no lines.
};

/// Files of order lines, of items with a column per period, or of dates with a column per item.
class HistoryFile {
 public:
  /// A forecast keeps its zeros, and an empty cell there is NaN.
  enum class Holds { sales, forecast };

  /// More of the sheet's columns can be taken into use before `finish`.
  HistoryFile(const std::vector<std::string>& paths, std::string_view fields,
              std::string_view date_order, Reader& reader, Holds holds = Holds::sales);

  Sheet& sheet() { return sheet_; }
  const Sheet& sheet() const { return sheet_; }
  NumberColumns& numbers() { return numbers_; }
  const Dates& dates() const { return dates_; }
  bool has_products() const { return product_ != nullptr || !item_columns_.empty(); }
  bool has_warehouses() const { return warehouse_ != nullptr && warehouse_->column; }
  bool has_row_per_item() const { return !dates_.columns.empty(); }

  /// Of an order line.
  double quantity(std::size_t row) const { return (*quantities_[0])[row]; }
  Movement movement(std::size_t row) const {
    return movements_.empty() ? Movement::plain : movements_[row];
  }

  /// Settles the numbers, and says how the columns were read.
  void finish();

  /// Grouped by product: in the file's order if it has a row per item, and otherwise sorted. The
  /// reader must have finished.
  std::vector<History> histories() const;

  /// Sorted: the dates of the lines, or those of the columns from the first to the last that holds
  /// anything.
  std::vector<Day> covered_days(const std::vector<History>& histories) const;

  /// How warnings call an item.
  std::string subject(const History& history) const;

 private:
  void take_line_quantities();
  std::vector<std::size_t> columns_of_items() const;
  bool take_item_columns();
  void add_row(std::size_t row, std::size_t item, History& history) const;
  void leave_out_unknown(std::vector<History>& histories) const;

  Holds holds_;
  Sheet sheet_;
  NumberColumns numbers_;
  const Sheet::Source* product_;
  const Sheet::Source* warehouse_;
  Dates dates_;
  std::vector<const std::vector<double>*> quantities_;  ///< One, or one per period or item.
  std::vector<std::size_t> item_columns_;
  std::vector<bool> out_of_stock_;   ///< Per row; empty if no column says.
  std::vector<Movement> movements_;  ///< Likewise.
};

/// Keeps the order of the products' first items.
void group_by_product(std::vector<History>& histories);

/// For each order line, whether the column in_stock says no; empty if there is no such column.
std::vector<bool> read_out_of_stock(Sheet& sheet);

/// The warehouse's column. One that is only called Name must recur on several dates, which the
/// numbers of orders do not.
const Sheet::Source* find_warehouses(Sheet& sheet);

/// Warns of columns that make a plain sum of the quantities wrong: a key, a status, kinds of
/// movement, mixed units.
void check_unused_columns(const HistoryFile& file, const std::vector<History>& histories);

}  // namespace cli
