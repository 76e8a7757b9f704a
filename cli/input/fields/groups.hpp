#pragma once

#include "input/fields/header_rows.hpp"

// Rows as a pivot table or a report prints them: a group's name only in its first row, and totals
// under the groups.
namespace cli {

/// The columns that say whose figures a row holds, and for when.
std::vector<std::size_t> key_columns(const Layout& layout, const Wanted& wanted);

/// Fills such names down, and leaves out the totals that the other rows bear out. Each gets a note.
/// What is doubtful stays, to be refused later.
void ungroup(Layout& layout, const Wanted& wanted);

}  // namespace cli
