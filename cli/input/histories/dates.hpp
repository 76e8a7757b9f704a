#pragma once

#include <string_view>
#include <vector>

#include "input/fields/sheet.hpp"
#include "table/period.hpp"

namespace cli {

/// When the quantities of a history fell: one day for each row, or for each column of periods.
struct Dates {
  std::vector<Day> days;
  std::vector<std::size_t> columns;  ///< Empty unless the periods are columns.
  Grain grain = Grain::day;          ///< What each date stands for.
  bool guessed = false;              ///< The grain comes from the spacing of the rows' dates.
  bool dated = true;                 ///< Without years, the days are only in the right order.

  /// With a row per item and year: each row's first period, counted from that of `days`.
  std::vector<int> shifts{};

  /// Of a cell under the i-th of `columns`.
  Day day_at(std::size_t row, std::size_t i) const {
    return shifts.empty() ? days[i] : first_day(grain, period_of(grain, days[i]) + shifts[row]);
  }
};

/// From the date column, or else from the headers. `order` is one of `kDateOrders`, or empty.
Dates read_dates(Sheet& sheet, std::string_view order);

/// A column whose cells need not be dates. One that could be two gets a warning and the earlier;
/// one that is no date gets a warning and no value.
std::vector<std::optional<Day>> read_loose_dates(const Sheet& sheet, const Sheet::Source& source,
                                                 std::string_view order);

/// Dates the columns of periods row by row, if they have no year and the sheet has a column for it.
/// Returns that column, or null.
const Sheet::Source* read_row_years(Sheet& sheet, Dates& dates);

}  // namespace cli
