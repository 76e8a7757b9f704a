#pragma once

#include <restock/model/performance.hpp>

// What the fill-rate solvers compare: candidate policies of one warehouse.
namespace restock::detail {

/// One warehouse's (Q, r), with what it gives and costs.
template <typename Scalar>
struct PricedPolicy {
  Scalar quantity;
  Cover<Scalar> cover;
  Scalar cost;  ///< Infinite if it misses the target, or does not fit the room.
};

/// A tie goes to `a`.
template <typename Scalar>
PricedPolicy<Scalar> cheaper(const PricedPolicy<Scalar>& a, const PricedPolicy<Scalar>& b) {
  return b.cost < a.cost ? b : a;
}

}  // namespace restock::detail
