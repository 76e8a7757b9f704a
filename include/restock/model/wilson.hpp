#pragma once

#include <restock/model/detail/quantity.hpp>
#include <restock/model/network.hpp>

// The classical economic order quantity, which balances the cost of placing orders against that of
// holding them, and takes no account of running short.
namespace restock {

/// Wilson's quantity √(2·K·D/h) for each warehouse; under `min_order`, `max_order` or a pack size,
/// the cheapest allowed one. `max_stock` plays no part. Throws `std::invalid_argument` if the
/// network has been moved from.
template <typename Scalar>
Vector<Scalar> wilson(const Network<Scalar>& network) {
  if (network.size() == 0) detail::reject_empty();
  if (!network.has_order_limits() && !detail::terms(network).has_free_orders()) {
    return detail::terms(network).a().sqrt() * detail::terms(network).inverse_h();
  }
  Vector<Scalar> quantities(network.size());
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    quantities[i] = detail::best_quantity(network.warehouse(i), Scalar(0));
  }
  return quantities;
}

}  // namespace restock
