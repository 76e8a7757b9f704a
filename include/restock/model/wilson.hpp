#pragma once

#include <restock/model/detail/quantity.hpp>
#include <restock/model/network.hpp>

namespace restock {

/// Wilson's quantities √(2·K·D/h), the cheapest if nothing ever ran short; under order limits,
/// the cheapest allowed ones.
template <typename Scalar>
Vector<Scalar> wilson(const Network<Scalar>& network) {
  if (network.size() == 0) detail::reject_empty();
  if (!network.has_order_limits()) {
    return detail::terms(network).a().sqrt() * detail::terms(network).inverse_h();
  }
  Vector<Scalar> quantities(network.size());
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    quantities[i] = detail::best_quantity(network.warehouse(i), Scalar(0));
  }
  return quantities;
}

}  // namespace restock
