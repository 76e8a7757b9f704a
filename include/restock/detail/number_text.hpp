#pragma once

#include <array>
#include <cstdio>
#include <string>

namespace restock::detail {

/// A number for an error message. std::to_string would print 1e-9 as 0.
template <typename Scalar>
std::string number_text(const Scalar& value) {
  std::array<char, 48> text{};
  const int size =
      std::snprintf(text.data(), text.size(), "%.12Lg", static_cast<long double>(value));
  return {text.data(), static_cast<std::size_t>(size)};
}

}  // namespace restock::detail
