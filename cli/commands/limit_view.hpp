#pragma once

#include "commands/limit_flags.hpp"
#include "output/json.hpp"
#include "output/page.hpp"

namespace cli {

/// A plan's use of its shared limits and what they cost, for every format of `solve` and `plan`.
struct LimitView {
  Limits limits;
  restock::LimitReport report;
  std::string time_unit;
  bool has_prices;  ///< Without a unit_cost, stock is counted in units.

  std::vector<std::string> summary() const;

  /// The curve, the rooms and the summary.
  void write_text(std::ostream& out) const;
  void write_json(JsonWriter& json) const;
  void add_to(Page& page) const;

  /// Where the highest fill rate costs far more than a cheapest plan that is near it.
  void warn_of_small_orders(Log& log) const;

  /// "by units" or "by value".
  const char* measure() const;

 private:
  const char* stock_name() const { return has_prices ? "Stock value" : "Stock, units"; }
  std::string stock_text(double value) const;
  std::string gain_text(double price) const;
  Grid curve() const;
  Grid rooms() const;
  std::string chart() const;
};

}  // namespace cli
