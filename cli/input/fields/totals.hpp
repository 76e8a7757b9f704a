#pragma once

#include <set>

#include "input/fields/layout.hpp"

namespace cli {

/// The rows of totals that the other rows bear out: "Kettle Total" or "Total Kettle" under the
/// group "Kettle", and "Grand Total" in the last row. The first `labels` columns hold the names.
///
/// Throws for a pivot table whose groups share one column with their members.
std::set<std::size_t> find_totals(const Layout& layout, std::size_t labels);

}  // namespace cli
