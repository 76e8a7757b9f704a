#pragma once

#include <string>
#include <string_view>

#include "input/warehouses/warehouse_list.hpp"

namespace cli {

constexpr std::string_view kWarehouseFields =
    "product|warehouse|demand_mean|demand_sd|lead_time|order_cost|holding_cost|penalty_cost|"
    "lead_time_sd|holding_rate|unit_cost|min_order|max_order|order_multiple|distribution|samples|"
    "review_period|service_level|fill_rate|max_stock";

/// What a sheet may also hold under shared limits.
constexpr std::string_view kJointFields = "volume|current_reorder_point|current_order_quantity";

/// What the flags choose of the model.
struct ModelChoice {
  restock::Shortage shortage = restock::Shortage::lost_sales;
  std::string distribution;  ///< For rows that name none; empty means normal.
  Target target;

  bool overall = false;  ///< The fill rate is the catalogue's.
  bool budget = false;
  bool room = false;
  bool by_value = false;
  std::string hub{};  ///< The name of each product's, if there is one.

  bool is_joint() const { return overall || budget || room; }
  bool needs_prices() const { return budget || by_value; }
  /// Whether a row may do without both a penalty and a target of its own.
  bool has_shared_aim() const { return overall || budget; }
};

constexpr const char* kNoPrice =
    "it has no unit_cost, or one of 0, so its stock counts as worth nothing; give it one";

/// Says so if --room has no volumes to go by.
void note_volumes(bool has_volumes, Log& log);

/// Reads a sheet with `kWarehouseFields`.
WarehouseList read_warehouses(Sheet& sheet, const ModelChoice& choice);

/// The kind of target that the sheets have a column for. Both at once are an error.
Target::Kind target_on_offer(const std::vector<const Sheet*>& sheets);

}  // namespace cli
