#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace cli {

/// What a workbook's format says of a cell's number.
struct NumberFormat {
  enum { plain, date, duration, percent, money } kind = plain;
  std::size_t digits = 0;  ///< For a code that is padded with zeros.
  /// As `read_number` takes it; ¤ if the format names none that it knows.
  std::string currency = "¤";
};

/// `code` is empty for a format that the standard numbers.
NumberFormat read_number_format(std::size_t id, std::string_view code);

}  // namespace cli
