#pragma once

#include <restock/demand/normal.hpp>
#include <restock/model/detail/checks.hpp>
#include <restock/model/detail/reviewed_stock.hpp>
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
  /// Units short per order cycle: E[(X − r)⁺]. With a review period, per lot that is ordered.
  Scalar expected_shortage = 0;
  /// The share of lots that find no shortage: P(X ≤ r), and more if sales are lost under review.
  Scalar service_level = 1;
  Scalar fill_rate = 1;  ///< The share of demand met from stock.
  Costs<Scalar> cost{};
  /// What the policy is expected to cost. It differs from `cost` only where that is a planning
  /// cost.
  Scalar true_cost = 0;
  /// Orders cost next to nothing and Q is one pack or the least lot, so each review orders up to r
  /// + Q.
  bool order_up_to = false;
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
  const auto cover =
      detail::is_reviewed(w)
          ? detail::ReviewedStock<Scalar>(network, warehouse).cover(order_quantity, reorder_point)
          : detail::cover_at_point(network, warehouse, reorder_point);
  Performance<Scalar> result{cover.safety_stock, cover.shortage, 1 - cover.tail, 1,
                             detail::costs(w, order_quantity, cover)};
  result.true_cost = result.cost.total();
  if (w.demand_mean == 0) return result;
  result.fill_rate =
      detail::fill_rate_of<Scalar>(cover.shortage / order_quantity, network.shortage());
  result.order_up_to = detail::orders_are_free(w) && w.min_order <= w.order_multiple &&
                       order_quantity <= detail::least_lot(w);
  return result;
}

namespace detail {

/// `performance`, in the terms of the planning cost if the plan and the warehouse have that.
template <typename Scalar>
Performance<Scalar> planned_performance(const Network<Scalar>& network, Eigen::Index i,
                                        const Scalar& quantity, const Scalar& point,
                                        bool planning_cost) {
  Performance<Scalar> result = performance(network, i, quantity, point);
  if (!planning_cost || !has_planning_cost(network, i)) return result;
  const Warehouse<Scalar>& w = network.warehouse(i);
  const Cover<Scalar> planned = planning_cover(w, cover_at_point(network, i, point));
  result.safety_stock = planned.safety_stock;
  result.expected_shortage = planned.shortage;
  result.service_level = 1 - planned.tail;
  result.cost = costs(w, quantity, planned);
  return result;
}

}  // namespace detail

/// One warehouse's figures in a plan for `network`. Their costs add up to the plan's. Where that is
/// a planning cost, all but `fill_rate` and `true_cost` are the planning model's too.
///
/// Throws `std::invalid_argument` if there is no such warehouse, or the plan is of another size.
template <typename Scalar>
Performance<Scalar> performance(const Network<Scalar>& network, const Plan<Scalar>& plan,
                                Eigen::Index warehouse) {
  network.warehouse(warehouse);  // It checks the index.
  if (plan.order_quantity.size() != network.size() || plan.reorder_point.size() != network.size())
    throw std::invalid_argument("the plan must have one policy per warehouse");
  return detail::planned_performance(network, warehouse, plan.order_quantity[warehouse],
                                     plan.reorder_point[warehouse], plan.planning_cost);
}

}  // namespace restock
