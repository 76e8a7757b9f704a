#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>

// A loop over the terms of a series is fast only when unrolled: its factors then fold into
// constants, and its sums stay in registers. GCC does not unroll it at -O2, so this forces it.
namespace restock::detail {

template <typename Body, std::size_t... K>
inline void unroll(const Body& body, std::index_sequence<K...> /*indices*/) {
  (body(std::integral_constant<std::size_t, K>()), ...);
}

/// Calls `body(0)` … `body(Count − 1)`, each with its index as a compile-time constant.
template <std::size_t Count, typename Body>
inline void unroll(const Body& body) {
  unroll(body, std::make_index_sequence<Count>());
}

}  // namespace restock::detail
