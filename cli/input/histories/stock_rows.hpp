#pragma once

#include <functional>
#include <optional>
#include <restock/planning/item.hpp>

#include "input/fields/number_columns.hpp"
#include "table/date.hpp"

namespace cli {

/// Whether one column holds the field, and has some number; or a flag asks for it. An optional
/// column that holds something else is left unused, with a warning.
bool holds_numbers(const Sheet& sheet, std::string_view field);

/// What an item list says of today: the stock, in one row per item or in one per bin, lot or open
/// order, and which items are discontinued.
class StockRows {
 public:
  /// The two keys may be null. It refers to `sheet` and `numbers`, which must outlive it.
  StockRows(Sheet& sheet, NumberColumns& numbers, const Sheet::Source* product,
            const Sheet::Source* warehouse, std::string_view date_order);

  bool has_stock() const { return on_hand_ != nullptr; }
  bool allows_repeats() const {
    return !places_.empty() || !orders_.empty() ||
           (!sheet_.knows("date") && sheet_.column_of("due_date"));
  }

  /// All rows of the item whose first row is `row`; none if that is a later row.
  const std::vector<std::size_t>& rows_of(std::size_t row) const { return rows_[row]; }

  /// Empty if it is unknown. `periods_until` turns a date into periods from now.
  std::vector<restock::Stock> stock(std::size_t row,
                                    const std::function<double(Day)>& periods_until) const;
  bool has_some(std::size_t row) const;
  bool is_discontinued(std::size_t row) const;

 private:
  void find_parts(Sheet& sheet, const Sheet::Source* warehouse);
  void read_due_dates(Sheet& sheet, std::string_view order);
  void read_discontinued(Sheet& sheet);
  bool is_new_order(std::size_t row, const std::vector<std::size_t>& earlier) const;
  void check_place(std::size_t row, std::size_t earlier) const;
  std::string key_of(std::size_t row, const std::vector<std::size_t>& columns) const;

  const Sheet& sheet_;
  const std::vector<double>* on_hand_ = nullptr;
  const std::vector<double>* on_order_ = nullptr;
  const std::vector<double>* backorders_ = nullptr;
  const std::vector<double>* reserved_ = nullptr;
  std::vector<std::optional<Day>> due_;
  std::vector<std::optional<bool>> discontinued_;
  std::vector<std::size_t> places_;  ///< The columns that tell an item's bins or lots apart,
  std::vector<std::size_t> orders_;  ///< and its open orders.
  std::vector<std::vector<std::size_t>> rows_;
};

}  // namespace cli
