#pragma once

#include <map>
#include <optional>
#include <restock/planning/item.hpp>

#include "input/histories/history.hpp"
#include "input/warehouses/warehouses.hpp"

namespace cli {

constexpr std::string_view kItemFields =
    "product|warehouse|lead_time|order_cost|holding_cost|penalty_cost|lead_time_sd|holding_rate|"
    "unit_cost|min_order|max_order|order_multiple|distribution|review_period|service_level|fill_"
    "rate|current_reorder_point|current_order_quantity|on_hand|on_order|max_stock|volume";

/// Takes each field from --set, or else from the item list, or else from the history's own columns.
class ItemColumns {
 public:
  /// Without a `path` there is no item list.
  ItemColumns(const std::string& path, HistoryFile& history, const ModelChoice& choice,
              Reader& reader);

  /// The sheet that has a row for each item, or null.
  const Sheet* list() const;
  bool has(std::string_view field) const { return columns_.count(field) > 0; }

  /// Each history's row in the item list; it drops the histories that have none. The items that
  /// are missing on either side are named. The reader must have finished.
  std::vector<std::size_t> join(std::vector<History>& histories) const;

  /// All but its demand. Nothing, once the fault is reported, if a field that it needs is missing
  /// or wrong. An item that has no demand needs none.
  std::optional<restock::Item> item(const History& history, std::size_t row, bool has_demand) const;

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
  void take_footprint();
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
};

}  // namespace cli
