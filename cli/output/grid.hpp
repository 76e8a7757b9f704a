#pragma once

#include <cstddef>
#include <functional>
#include <iosfwd>
#include <limits>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

// A result as rows and columns. Cells are computed on demand, from several threads at once, so
// every format shows the same numbers.
namespace cli {

/// Nothing, a user's text, a number, a count or a flag.
using Value = std::variant<std::monostate, std::string_view, double, std::size_t, bool>;

/// A number that is not known: an empty cell, or null in JSON.
constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();

struct Column {
  std::string key;    ///< In CSV and JSON.
  std::string title;  ///< For people; empty to leave the column out for them.
  std::function<Value(std::size_t row)> get;
  bool percent = false;
  bool counts = false;  ///< A whole number is shown without decimals.
};

using Grid = std::vector<Column>;

/// The rows from `first` up to `last`.
struct Rows {
  std::size_t first;
  std::size_t last;
};

/// The shortest text that reads back as the same number.
void append_exact(std::string& to, double value);

/// With thousands separators, and at least three significant digits.
std::string amount_text(double value);

/// The same, but a whole number has no decimals.
std::string count_text(double value);

/// With enough digits to tell it from 100%.
std::string percent_text(double share);

/// A cell for people.
std::string cell_text(const Column& column, std::size_t row);

/// Aligned columns for a terminal.
void write_text(std::ostream& out, const Grid& grid, Rows rows);

/// A header and the rows, with numbers at full precision.
void write_csv(std::ostream& out, const Grid& grid, Rows rows);

}  // namespace cli
