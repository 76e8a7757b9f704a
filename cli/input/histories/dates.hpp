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
};

/// From the date column, or else from the headers. `order` is one of `kDateOrders`, or empty.
Dates read_dates(Sheet& sheet, std::string_view order);

}  // namespace cli
