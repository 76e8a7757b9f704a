#pragma once

#include <array>
#include <cstdio>
#include <string>

// An error message quotes the value that it refuses, and std::to_string would print 1e-9 as 0.
namespace restock::detail {

/// `value` to 12 significant digits: enough to tell 1 − 1e-9 from 1, and too few to show a double's
/// rounding.
template <typename Scalar>
std::string number_text(const Scalar& value) {
  constexpr std::size_t kTextRoom = 48;  // The digits, a sign, a point and an exponent need 21.
  std::array<char, kTextRoom> text{};
  const int size =
      std::snprintf(text.data(), text.size(), "%.12Lg", static_cast<long double>(value));
  return {text.data(), static_cast<std::size_t>(size)};
}

}  // namespace restock::detail
