#pragma once

#include <optional>
#include <string_view>

namespace cli {

/// What a cell can mean as a number. "1,200" has both readings; text that is no number has neither.
struct Number {
  std::optional<double> with_point;  ///< If the decimal mark is a point.
  std::optional<double> with_comma;  ///< If it is a comma.
  bool percent = false;              ///< The readings are already divided by 100.
  std::string_view currency;         ///< A sign or code that stood beside it.

  bool valid() const { return with_point || with_comma; }
  bool ambiguous() const { return with_point && with_comma && *with_point != *with_comma; }
};

/// As programs write it: correctly rounded, and finite.
std::optional<double> read_plain_number(std::string_view text);

/// Every reading is finite.
Number read_number(std::string_view text);

/// The hours in a time such as 48:00 or 48:00:00.
std::optional<double> read_hours(std::string_view text);

/// Whether `word`, in lower case, is the code of a currency.
bool is_currency_code(std::string_view word);

}  // namespace cli
