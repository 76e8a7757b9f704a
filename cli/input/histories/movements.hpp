#pragma once

#include "input/histories/history.hpp"

// Columns that give each line's kind of movement, as stock ledgers have.
namespace cli {

/// For each order line, whether a column of kinds calls it a reversal or a customer's return. Empty
/// if none does.
std::vector<bool> find_reversals(const Sheet& sheet);

/// Warns if the column says that some lines are purchases, transfers or write-offs, and those count
/// as demand. Returns whether it is such a column.
bool warn_of_movements(const HistoryFile& file, const std::vector<History>& histories,
                       std::size_t column);

}  // namespace cli
