#include "input/warehouses/hub_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "text.hpp"

namespace cli {

std::vector<bool> find_hub_rows(const Sheet& sheet, const Sheet::Source* names,
                                const std::string& hub) {
  std::vector<bool> found(sheet.rows());
  if (hub.empty()) return found;
  for (std::size_t row = 0; row < sheet.rows(); ++row) found[row] = sheet.label(names, row) == hub;
  if (std::find(found.begin(), found.end(), true) == found.end()) {
    throw InputError(
        fmt::format("--hub is {}, but no row of {} has that warehouse; add one, with the hub's "
                    "lead time and costs",
                    in_quotes(hub), sheet.name()));
  }
  return found;
}

void make_hub(WarehouseRow& row, const Sheet& sheet) {
  if (row.warehouse.demand_mean != 0 && sheet.column_of("demand_mean")) {
    throw restock::InvalidField("hub", 0, "demand_mean",
                                "must be empty or 0, since the hub only supplies the other rows; "
                                "give its own customers a row with a lead_time of 0");
  }
  const bool has_aim =
      (row.warehouse.penalty_cost > 0 && sheet.column_of("penalty_cost")) ||
      (row.target.value > 0 && (sheet.column_of("fill_rate") || sheet.column_of("service_level")));
  if (has_aim) {
    sheet.reader().log().warn(
        "a hub has no penalty or target, so this one's is left out; empty that cell",
        subject_of(row));
  }
  row.warehouse.demand_mean = row.warehouse.demand_sd = row.warehouse.penalty_cost = 0;
  row.target = {};
  row.is_hub = true;
  row.set_demand({""});
}

void SuppliedRows::adapt(std::string_view& family, restock::Warehouse<>& w) {
  if (family == "empirical") return;  // It takes no review period, and the library refuses it.
  any_normal_ = any_normal_ || family == "normal";
  any_unreviewed_ = any_unreviewed_ || !w.review_period;
  if (family == "normal") family = "gamma";
  w.review_period = w.review_period.value_or(0);
}

void SuppliedRows::note(Log& log) const {
  if (any_normal_) log.note("with a hub, normal demand is planned as gamma");
  if (any_unreviewed_) log.note("with a hub, no review_period means continuous review");
  log.note("with a hub, a warehouse's lead_time is its transport time from there");
}

void skip_with_hubs(const Sheet& sheet, const Sheet::Source* products,
                    const std::vector<bool>& hubs, std::vector<WarehouseRow>& rows) {
  std::set<std::string_view> lacking;
  for (std::size_t row = 0; row < hubs.size(); ++row) {
    if (!hubs[row] || !sheet.skipped(row) || !lacking.insert(sheet.label(products, row)).second)
      continue;
    sheet.reader().log().warn(
        "the hub's row is skipped, and so are those that it supplies; mend it", sheet.where(row));
  }
  const auto lacks_hub = [&](const WarehouseRow& row) { return lacking.count(row.product) > 0; };
  rows.erase(std::remove_if(rows.begin(), rows.end(), lacks_hub), rows.end());
}

void check_hubs(const WarehouseList& file, const std::string& hub, Log& log) {
  for (const Product& product : file.products()) {
    const auto first = file.rows().begin() + static_cast<std::ptrdiff_t>(product.first);
    const auto last = file.rows().begin() + static_cast<std::ptrdiff_t>(product.last);
    const std::string where = file.sheet().where(first->row);
    if (std::none_of(first, last, [](const WarehouseRow& row) { return row.is_hub; })) {
      log.error(
          fmt::format("{}: {} has no row for the hub {}; each product needs one, with its lead "
                      "time and costs there",
                      where, in_quotes(product.name), in_quotes(hub)));
    } else if (last - first == 1) {
      log.error(where + ": this hub has no warehouse to supply; add one, or delete the row");
    }
  }
  log.throw_if_errors();
}

}  // namespace cli
