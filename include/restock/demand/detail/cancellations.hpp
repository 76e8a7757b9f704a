#pragma once

#include <cstddef>
#include <restock/detail/scalar.hpp>

// A sales record lists a cancellation as a negative line, without saying which order it undoes.
// That order is looked for among the lines just before it.
namespace restock::detail {

/// Which orders a cancellation may be taken off.
enum class OrderMatch { same_size, large_enough };

/// Takes the negative `line` off the latest order that matches, and sets it to 0. Changes nothing
/// if there is none. The lines from `first` on are `OrderLine`s, sorted by day.
template <typename Scalar, typename Iterator>
void cancel_latest_order(Iterator first, Iterator line, OrderMatch match) {
  // Tuned, to a quarter of a year: a longer reach finds more orders, and more that only look alike.
  // It is a double so that adding it to a day cannot overflow.
  constexpr double kReachInDays = 92;
  // Tuned: it bounds the work per cancellation, at the price of missing orders of a very busy item.
  constexpr std::ptrdiff_t kMostTried = 2000;
  for (Iterator order = line; order != first && line - order < kMostTried;) {
    --order;
    if (order->day + kReachInDays < line->day) return;
    const Scalar left = order->quantity + line->quantity;
    if (match == OrderMatch::same_size ? left == 0 : left >= 0) {
      order->quantity = left;
      line->quantity = 0;
      return;
    }
  }
}

}  // namespace restock::detail
