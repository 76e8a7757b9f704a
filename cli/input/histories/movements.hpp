#pragma once

#include "input/histories/history.hpp"

// Columns that give each line's kind of movement, as stock ledgers have.
namespace cli {

/// For each order line; empty if no column of kinds names a reversal or a movement that is no
/// demand.
std::vector<Movement> read_movements(const Sheet& sheet);

/// Warns if the column says that some lines are purchases, transfers or write-offs, and those count
/// as demand. Returns whether it is such a column.
bool warn_of_movements(const HistoryFile& file, std::size_t column);

}  // namespace cli
