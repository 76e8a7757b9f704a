#pragma once

#include "input/warehouses/warehouse_list.hpp"

// The rows that --hub names. They have costs and a lead time, but no demand.
namespace cli {

/// What a hub's row may leave empty.
constexpr std::string_view kNotOfHub = "demand_mean|penalty_cost|fill_rate|service_level";

/// For each row of the sheet, whether it is called `hub`. None is if that is empty.
std::vector<bool> find_hub_rows(const Sheet& sheet, const Sheet::Source* names,
                                const std::string& hub);

/// Takes away what flags give every row and a hub cannot have. Rejects it if it has demand of its
/// own.
void make_hub(WarehouseRow& row, const Sheet& sheet);

/// Gives a supplied row the nearest model that a hub allows, and notes what changes.
class SuppliedRows {
 public:
  /// Call it once the row has its family's name.
  void adapt(std::string_view& family, restock::Warehouse<>& w);
  void note(Log& log) const;

 private:
  bool any_normal_ = false;
  bool any_unreviewed_ = false;
};

/// Drops the products whose hub's row --skip-bad-rows has left out.
void skip_with_hubs(const Sheet& sheet, const Sheet::Source* products,
                    const std::vector<bool>& hubs, std::vector<WarehouseRow>& rows);

/// Reports the products that have no hub, or nothing else.
void check_hubs(const WarehouseList& file, const std::string& hub, Log& log);

}  // namespace cli
