#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>

namespace restock::detail {

template <typename Body, std::size_t... K>
inline void unroll(const Body& body, std::index_sequence<K...> /*indices*/) {
  (body(std::integral_constant<std::size_t, K>()), ...);
}

/// Calls `body(0)` … `body(Count − 1)` with constant indices. Loops over series terms must unroll
/// for their factors to fold and their sums to stay in registers, and at -O2 GCC leaves them.
template <std::size_t Count, typename Body>
inline void unroll(const Body& body) {
  unroll(body, std::make_index_sequence<Count>());
}

}  // namespace restock::detail
