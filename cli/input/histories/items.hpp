#pragma once

#include <map>
#include <optional>
#include <restock/planning/item.hpp>

#include "input/histories/history.hpp"
#include "input/histories/stock_rows.hpp"
#include "input/warehouses/warehouses.hpp"

namespace cli {

constexpr std::string_view kItemFields =
    "product|warehouse|lead_time|order_cost|holding_cost|penalty_cost|lead_time_sd|holding_rate|"
    "unit_cost|min_order|max_order|order_multiple|distribution|review_period|service_level|fill_"
    "rate|current_reorder_point|current_order_quantity|on_hand|on_order|max_stock|volume|current_"
    "max|backorders|reserved|due_date|discontinued|description|supplier";

/// Takes each field from --set, or else from the item list, or else from the history's own columns.
class ItemColumns {
 public:
  /// Without a `path` there is no item list.
  ItemColumns(const std::string& path, HistoryFile& history, const ModelChoice& choice,
              std::string_view date_order, Reader& reader);

  /// The sheet that has a row for each item, or null.
  const Sheet* list() const;
  bool has(std::string_view field) const { return columns_.count(field) > 0; }

  bool has_stock() const { return stock_ && stock_->has_stock(); }

  /// The item's description or supplier, or "".
  std::string_view text(std::string_view field, const History& history, std::size_t row) const;

  /// Each history's row in the item list; it drops the histories that have none, and adds an empty
  /// one for stock that never sold. The items that are missing on either side are named. The reader
  /// must have finished.
  std::vector<std::size_t> join(std::vector<History>& histories) const;

  /// All but its demand. Nothing, once the fault is reported, if a field that it needs is missing
  /// or wrong. An item that has no demand needs none.
  std::optional<restock::Item> item(const History& history, std::size_t row, bool has_demand) const;

  /// Sets its stock, and whether it is discontinued. `periods_until` turns a date into periods from
  /// now.
  void add_today(restock::Item& item, const History& history, std::size_t row,
                 const std::function<double(Day)>& periods_until) const;

  /// Reports a fault where the field came from.
  void reject(const History& history, std::size_t row, std::string_view field,
              const std::string& fault) const;

 private:
  struct Numbers {
    const Sheet* sheet;
    const std::vector<double>* values;
  };

  Sheet& sheet_for(std::string_view field);
  void take(std::string_view field, bool required = false, std::string_view advice = {});
  void take_goal();
  void open_list(const std::string& path, Reader& reader);
  void take_if_numbers(std::string_view field);
  void take_today(std::string_view date_order);
  void take_footprint();
  bool is_first_row(std::size_t row) const {
    return !stock_ || stock_sheet_ != list() || !stock_->rows_of(row).empty();
  }
  double listed_value(std::string_view field, const std::vector<double>& values,
                      std::size_t row) const;
  void add_unsold(const std::vector<std::size_t>& uses, std::vector<History>& histories,
                  std::vector<std::size_t>& rows) const;
  void add_current_policy(restock::Item& item, const History& history, std::size_t row) const;
  double value(std::string_view field, const History& history, std::size_t row) const;
  bool has_needed_fields(const History& history, std::size_t row, const Target& target) const;
  bool complete(restock::Item& item, const History& history, std::size_t row) const;
  std::size_t row_in(const Sheet* sheet, const History& history, std::size_t row) const;

  HistoryFile* history_;
  ModelChoice choice_;
  std::optional<Sheet> sheet_;
  std::optional<NumberColumns> numbers_;
  const Sheet::Source* product_ = nullptr;
  const Sheet::Source* warehouse_ = nullptr;
  const Sheet* family_sheet_ = nullptr;
  const Sheet::Source* family_ = nullptr;
  std::map<std::string_view, Numbers> columns_;
  std::map<std::string_view, std::pair<const Sheet*, const Sheet::Source*>> texts_;
  bool max_stock_is_policy_ = false;  ///< Max Stock stands beside Min Stock.
  const Sheet* stock_sheet_ = nullptr;
  std::optional<StockRows> stock_;
};

}  // namespace cli
