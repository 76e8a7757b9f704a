#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "input/reader.hpp"
#include "table/date.hpp"

namespace cli {

constexpr std::string_view kHistoryFields = "product|warehouse|date|quantity";

struct OrderLine {
  Day day;
  double quantity;  ///< Negative for a return.
};

/// The order lines of one product at one warehouse.
struct History {
  std::string product;
  std::string warehouse;
  std::vector<OrderLine> lines;
};

/// Sorted by product and warehouse. `date_order` is one of `kDateOrders`, or empty.
std::vector<History> read_histories(const std::string& path, std::string_view date_order,
                                    Reader& reader);

}  // namespace cli
