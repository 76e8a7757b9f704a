#pragma once

#include <restock/model/options.hpp>
#include <restock/model/performance.hpp>
#include <restock/solve/detail/true_cost_level.hpp>
#include <stdexcept>

// What a service level costs when the caller has chosen it, with the best order quantities or with
// the caller's own. These plans claim nothing about the optimum: `cost_gap` is their whole cost.
namespace restock {
namespace detail {

/// Throws unless there is one quantity per warehouse, and its order limits allow each.
template <typename Scalar>
void check_given_quantities(const Network<Scalar>& network, const Vector<Scalar>& order_quantity) {
  // Tuned: how many epsilons a quantity may be off, since 3 × 0.1 is not 0.3 in binary.
  constexpr int kRounding = 8;
  if (order_quantity.size() != network.size()) {
    throw std::invalid_argument("there must be one order_quantity per warehouse");
  }
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const Warehouse<Scalar>& w = network.warehouse(i);
    const Scalar& q = order_quantity[i];
    check_quantity(i, w, q);
    const Range<Scalar> next = allowed_neighbours(w, q);
    const Scalar off = std::min<Scalar>(abs(q - next.low), abs(q - next.high));
    if (q > 0 && off > kRounding * epsilon<Scalar>() * q) {
      reject(i, "order_quantity", q, "the order limits do not allow it");
    }
  }
}

}  // namespace detail

/// The plan at `service_level`, with the best quantities for it. `options` is an `Options<Scalar>`,
/// of which only `overflow_probability` counts. Its type is deduced so that a braced list in its
/// place always means quantities.
///
/// Throws `std::invalid_argument` unless the level lies in (0, 1), or in [0.5, 1) with backorders,
/// and `overflow_probability` in [0, 0.5]. Throws `InvalidField` if a `max_stock` leaves no room
/// for an order at that level.
template <typename Scalar, typename Given,
          typename = std::enable_if_t<std::is_same_v<Given, Options<Scalar>>>>
Plan<Scalar> evaluate(const Network<Scalar>& network, const detail::NoDeduce<Scalar>& service_level,
                      const Given& options) {
  detail::check_level("service_level", service_level, network.shortage());
  detail::check_overflow(options);
  Plan<Scalar> plan;
  const detail::Storage<Scalar> storage(options);
  const auto at = detail::normal_point_at(service_level);
  const auto choose = [&](Eigen::Index i) {
    return detail::choose_at_level(network, i, at, storage);
  };
  detail::write_choices(network, at, storage, choose, plan);
  return plan;
}

/// As above, with the default options.
template <typename Scalar>
Plan<Scalar> evaluate(const Network<Scalar>& network,
                      const detail::NoDeduce<Scalar>& service_level) {
  return evaluate(network, service_level, Options<Scalar>());
}

/// The plan at `service_level` with the given quantities.
///
/// Throws as above, and `std::invalid_argument` unless there is one quantity per warehouse. Throws
/// `InvalidField` for one that is negative, not finite, 0 where there is demand, against the order
/// limits, or too large for `max_stock`.
template <typename Scalar>
Plan<Scalar> evaluate(const Network<Scalar>& network, const detail::NoDeduce<Scalar>& service_level,
                      const detail::NoDeduce<Vector<Scalar>>& order_quantity,
                      const detail::NoDeduce<Options<Scalar>>& options = {}) {
  detail::check_overflow(options);
  detail::check_level("service_level", service_level, network.shortage());
  detail::check_given_quantities(network, order_quantity);
  Plan<Scalar> plan;
  const detail::Storage<Scalar> storage(options);
  const auto at = detail::normal_point_at(service_level);
  const auto choose = [&](Eigen::Index i) -> detail::StockChoice<Scalar> {
    if (detail::has_true_cost(network, i))
      return detail::PolicySearch<Scalar>({network, i}, {{}, at, at}, storage)
          .solve(order_quantity[i]);
    const detail::Cover<Scalar> cover = detail::cover_at_level(network, i, at);
    detail::check_room<Scalar>(network, i, storage, cover.reorder_point, order_quantity[i],
                               "for this quantity and level");
    return {order_quantity[i], cover};
  };
  detail::write_choices(network, at, storage, choose, plan);
  return plan;
}

}  // namespace restock
