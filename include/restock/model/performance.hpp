#pragma once

#include <restock/demand/normal.hpp>
#include <restock/model/detail/checks.hpp>
#include <restock/model/detail/cover.hpp>
#include <restock/model/network.hpp>
#include <restock/model/plan.hpp>

// What a given policy does: the service, stock and cost of ordering Q whenever the stock on hand
// and on order falls to r. It prices today's policy, or a plan after rounding. X is lead-time
// demand, with the undershoot where there is a review period.
namespace restock {

/// What the model expects of one warehouse under one (Q, r).
template <typename Scalar = double>
struct Performance {
  /// On hand when an order arrives: E[(r − X)⁺] with lost sales, r − μ with backorders.
  /// With a review period it is the mean stock on hand, less half an order.
  Scalar safety_stock = 0;
  /// Units short per order cycle: E[(X − r)⁺]. With a review period, less the same at r + Q.
  Scalar expected_shortage = 0;
  Scalar service_level = 1;  ///< P(X ≤ r)
  Scalar fill_rate = 1;      ///< The share of demand met from stock.
  Costs<Scalar> cost{};
};

/// Prices any (Q, r) for the warehouse with this index, whether or not its limits allow it.
///
/// Throws `std::invalid_argument` if there is no such warehouse, and `InvalidField` if either
/// number is not finite, or the quantity is negative, or 0 where there is demand.
template <typename Scalar>
Performance<Scalar> performance(const Network<Scalar>& network, Eigen::Index warehouse,
                                const detail::NoDeduce<Scalar>& order_quantity,
                                const detail::NoDeduce<Scalar>& reorder_point) {
  const Warehouse<Scalar>& w = network.warehouse(warehouse);
  detail::check_policy(warehouse, w, order_quantity, reorder_point);
  const bool reviewed = detail::is_reviewed(w);
  const auto cover =
      reviewed ? detail::reviewed_cover<Scalar>({network, warehouse}, order_quantity, reorder_point)
               : detail::cover_at_point(network, warehouse, reorder_point);
  Performance<Scalar> result{cover.safety_stock, cover.shortage, 1 - cover.tail, 1,
                             detail::costs(w, order_quantity, cover)};
  if (w.demand_mean > 0) {
    const Scalar short_share = cover.shortage / order_quantity;
    // Under review, the form for backorders errs on the safe side with lost sales too.
    result.fill_rate = reviewed || network.shortage() == Shortage::backorders
                           ? std::max<Scalar>(1 - short_share, 0)
                           : Scalar(1 / (1 + short_share));
  }
  return result;
}

}  // namespace restock
