// Any text is no number or a finite one, and a plain decimal reads as the C library reads it.
#include <fmt/format.h>

#include <cmath>

#include "expect.hpp"
#include "table/number.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text = as_text(data, size);
  const cli::Number number = cli::read_number(text);
  for (const std::optional<double>& value : {number.with_point, number.with_comma}) {
    if (!value) continue;
    expect(std::isfinite(*value), "a reading is finite");
    expect(text.find_first_of("0123456789") != std::string::npos, "a number has a digit");
    if (*value != 0 && !std::isnormal(*value)) continue;
    expect(cli::read_number(fmt::format("{}", *value)).with_point == value,
           "a printed number reads back");
  }
  char* end = nullptr;
  const double plain = std::strtod(text.c_str(), &end);
  if (number.with_point && end == text.c_str() + size) {
    expect(*number.with_point == plain, "strtod agrees");
  }
  return 0;
}
