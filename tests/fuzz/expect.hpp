#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string>

/// Ends the run, which makes libFuzzer keep the input.
inline void expect(bool holds, const char* claim) {
  if (holds) return;
  std::cerr << "does not hold: " << claim << '\n';
  std::abort();
}

inline std::string as_text(const std::uint8_t* data, std::size_t size) {
  return {data, data + size};
}
