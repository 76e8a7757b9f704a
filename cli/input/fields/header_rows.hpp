#pragma once

#include "input/fields/layout.hpp"

// How well rows serve as a header, and headers that take several rows.
namespace cli {

constexpr std::size_t kMostColumns = 16384;

/// What a file is searched for.
struct Wanted {
  std::string_view fields;
  Reader& reader;

  /// Whether a header stands for one of these `|`-separated fields, by its name or by --column.
  bool names_any(std::string_view text, std::string_view some) const;

  /// The fields that a header names. In a history, the dates and quantities outweigh all the rest.
  std::size_t score(const std::vector<std::string>& headers) const;
};

/// Such as "2024 Total".
bool is_totals_header(std::string_view text);

/// Adds it to the months or weeks, unless they have one or run on into another year.
std::vector<std::string> with_year(const std::vector<std::string>& headers, std::string_view year);

/// One row's cells, with a space for each line break.
std::vector<std::string> header_cells(const Table& table, std::size_t row);

/// Joins the rows above and below the header that belong to it. Returns the first of its rows.
/// Throws if it has several blocks of the same periods, and none is clearly the quantity.
std::size_t join_header_rows(Layout& layout, const Wanted& wanted);

}  // namespace cli
