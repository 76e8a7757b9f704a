#include "input/warehouses/stock_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "text.hpp"

namespace cli {

bool uses_holding_rate(const Sheet& sheet) {
  if (!sheet.offers("holding_rate")) return false;
  if (!sheet.offers("holding_cost")) return true;
  if (!sheet.reader().is_flagged("holding_cost") && !sheet.reader().is_flagged("holding_rate")) {
    sheet.reader().log().error(sheet.name() +
                               ": there is both a holding_cost and a holding_rate; pick one with "
                               "--column holding_cost=HEADER or --column holding_rate=HEADER");
  }
  return sheet.reader().is_flagged("holding_rate");
}

StockColumns::StockColumns(Sheet& sheet, NumberColumns& numbers, bool needs_penalty,
                           std::string_view penalty_advice)
    : sheet_(&sheet),
      lead_time_(&numbers.required("lead_time")),
      lead_time_sd_(numbers.if_given("lead_time_sd", 0)),
      review_period_(numbers.if_given("review_period", std::nan(""))),
      order_cost_(&numbers.required("order_cost")),
      min_order_(numbers.if_given("min_order", 0)),
      max_order_(numbers.if_given("max_order", HUGE_VAL)),
      max_stock_(numbers.if_given("max_stock", HUGE_VAL)) {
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
  w.lead_time_sd = lead_time_sd_[row];
  if (!std::isnan(review_period_[row])) w.review_period = review_period_[row];
  w.order_cost = (*order_cost_)[row];
  w.min_order = min_order_[row];
  w.max_order = max_order_[row];
  w.max_stock = max_stock_[row];
  w.holding_cost = (*holding_)[row];
  if (unit_cost_ != nullptr) w.holding_cost *= (*unit_cost_)[row];
  if (penalty_cost_ != nullptr) w.penalty_cost = (*penalty_cost_)[row];
  return w;
}

void StockColumns::check_factors(std::size_t row) const {
  if (unit_cost_ == nullptr) return;
  for (const auto& [name, value] :
       {std::pair("unit_cost", (*unit_cost_)[row]), std::pair("holding_rate", (*holding_)[row])}) {
    if (value <= 0 && !sheet_->skipped(row))
      sheet_->reject(row, name, fmt::format("{} is {}, but must be positive", name, value));
  }
}

void report(const restock::InvalidField& error, const Sheet& sheet, std::size_t row) {
  sheet.reject(row, error.field(), fmt::format("{} {}", error.field(), error.rule()));
}

}  // namespace cli
