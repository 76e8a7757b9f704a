#pragma once

#include "input/fields/sheet.hpp"

// Checks on the columns that name things. Each takes a null source, and then does nothing.
namespace cli {

/// Rejects empty names and rows of totals. Warns of names that look like one name typed in two
/// ways, and of codes that a spreadsheet has damaged.
void check_labels(const Sheet& sheet, const Sheet::Source* source);

/// Logs rows that repeat an earlier one's name. `group`, if not null, keeps groups apart.
void check_unique(const Sheet& sheet, const Sheet::Source* name,
                  const Sheet::Source* group = nullptr, const Sheet::Source* year = nullptr);

/// Nothing for a word that is neither yes nor no.
std::optional<bool> read_yes_or_no(std::string_view text);

/// The same for a cell. Nothing if it is empty, and any other word is rejected.
std::optional<bool> read_yes_or_no(const Sheet& sheet, const Sheet::Source* source,
                                   std::size_t row);

/// What is left of a name without its case, accents and spaces, or of a code without leading zeros.
std::string loose_name(std::string_view name);

}  // namespace cli
