#include "input/stock_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

#include "text.hpp"

namespace cli {
namespace {

bool is_flagged(const Sheet& sheet, std::string_view field) {
  return sheet.reader().chosen_header(field) != nullptr ||
         sheet.reader().set_value(field) != nullptr;
}

bool uses_holding_rate(const Sheet& sheet) {
  if (!sheet.offers("holding_rate")) return false;
  if (!sheet.offers("holding_cost")) return true;
  if (!is_flagged(sheet, "holding_cost") && !is_flagged(sheet, "holding_rate")) {
    sheet.reader().log().error(sheet.name() +
                               ": there is both a holding_cost and a holding_rate; pick one with "
                               "--column holding_cost=HEADER or --column holding_rate=HEADER");
  }
  return is_flagged(sheet, "holding_rate");
}

}  // namespace

StockColumns::StockColumns(Sheet& sheet, NumberColumns& numbers, bool needs_penalty,
                           std::string_view penalty_advice)
    : lead_time_(&numbers.required("lead_time")),
      lead_time_sd_(&numbers.optional("lead_time_sd", 0)),
      review_period_(&numbers.optional("review_period", std::nan(""))),
      order_cost_(&numbers.required("order_cost")) {
  if (uses_holding_rate(sheet)) {
    holding_ = &numbers.required("holding_rate");
    unit_cost_ = &numbers.required("unit_cost");
    sheet.reader().log().note("holding_cost is holding_rate times unit_cost");
  } else {
    holding_ =
        &numbers.required("holding_cost", "; a holding_rate and a unit_cost will do as well");
  }
  if (needs_penalty) penalty_cost_ = &numbers.required("penalty_cost", penalty_advice);
}

restock::Warehouse<> StockColumns::warehouse(std::size_t row) const {
  restock::Warehouse<> w;
  w.lead_time = (*lead_time_)[row];
  w.lead_time_sd = (*lead_time_sd_)[row];
  if (!std::isnan((*review_period_)[row])) w.review_period = (*review_period_)[row];
  w.order_cost = (*order_cost_)[row];
  w.holding_cost = (*holding_)[row];
  // Two negative factors must not make a valid cost.
  if (unit_cost_ != nullptr)
    w.holding_cost *= w.holding_cost < 0 ? std::abs((*unit_cost_)[row]) : (*unit_cost_)[row];
  if (penalty_cost_ != nullptr) w.penalty_cost = (*penalty_cost_)[row];
  return w;
}

void report(const restock::InvalidField& error, const Sheet& sheet, std::size_t row) {
  sheet.reader().log().error(
      fmt::format("{}: {} {}", sheet.where(row, error.field()), error.field(), error.rule()));
}

void check_unique(const Sheet& sheet, const Sheet::Source* name, const Sheet::Source* group) {
  const Sheet::Source* shown = name != nullptr && (name->column || group == nullptr) ? name : group;
  if (shown == nullptr) return;
  // Sorting hashes is several times faster, and smaller, than a set of the names.
  const auto key = [&](std::size_t row) {
    return std::pair(sheet.label(group, row), sheet.label(name, row));
  };
  std::vector<std::pair<std::size_t, std::size_t>> rows;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::hash<std::string_view> hash;
    if (!sheet.skipped(row))
      rows.emplace_back(31 * hash(key(row).first) + hash(key(row).second), row);
  }
  std::sort(rows.begin(), rows.end(), [&](const auto& a, const auto& b) {
    return a.first != b.first
               ? a.first < b.first
               : std::pair(key(a.second), a.second) < std::pair(key(b.second), b.second);
  });
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const std::size_t row = rows[i].second;
    if (rows[i].first != rows[i - 1].first || key(row) != key(rows[i - 1].second)) continue;
    sheet.reader().log().error(
        fmt::format("{}: {} repeats row {}; merge the rows, rename one, or name the column that "
                    "tells them apart with --column",
                    sheet.where(row, shown->field->name), in_quotes(sheet.label(shown, row)),
                    sheet.row_number(rows[i - 1].second)));
  }
}

}  // namespace cli
