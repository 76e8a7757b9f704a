#pragma once

#include <restock/model/detail/review.hpp>
#include <restock/model/warehouse.hpp>

// The order quantities that a warehouse allows, and the cheapest among them. At a fixed reorder
// point the cost is convex in Q, with its least at a square root like Wilson's. So under limits and
// pack sizes the best Q is one of the two allowed quantities next to that root.
namespace restock::detail {

template <typename Scalar>
struct Range {
  Scalar low;
  Scalar high;
};

/// The least and the greatest allowed quantity; low > high if there is none.
template <typename Scalar>
Range<Scalar> allowed_quantities(const Warehouse<Scalar>& w) {
  const Scalar& pack = w.order_multiple;
  if (pack == 0) return {w.min_order, w.max_order};
  // 0.3/0.1 is just under 3 in binary, yet three packs of 0.1 do fit. The slack covers the
  // rounding of both numbers and of their quotient.
  constexpr int kRoundingUnits = 4;
  const Scalar slack = kRoundingUnits * epsilon<Scalar>();
  const Scalar fewest = std::max<Scalar>(1, ceil(w.min_order / pack * (1 - slack)));
  const Scalar most = floor(w.max_order / pack * (1 + slack));
  if (fewest > most) return {pack, 0};
  return {std::clamp<Scalar>(fewest * pack, w.min_order, w.max_order),
          std::clamp<Scalar>(most * pack, w.min_order, w.max_order)};
}

/// 2·D·(K + p·n)/h, where each cycle falls n = `shortage` units short.
template <typename Scalar>
Scalar squared_free_quantity(const Warehouse<Scalar>& w, const Scalar& shortage) {
  return 2 * (w.demand_mean / w.holding_cost) * (w.order_cost + w.penalty_cost * shortage);
}

/// The cheapest quantity, limits aside. Without a shortage it is Wilson's.
template <typename Scalar>
Scalar free_quantity(const Warehouse<Scalar>& w, const NoDeduce<Scalar>& shortage = 0) {
  return sqrt(squared_free_quantity(w, shortage));
}

/// The least order under review. Where no pack or minimum raises it, it is so small that the policy
/// is as good as ordering up to a level.
template <typename Scalar>
Scalar least_lot(const Warehouse<Scalar>& w) {
  // Tuned: a lot of 1/20 of the demand's deviation adds 1e-4 to the stock that this calls for, and
  // 1/1000 of a period's demand adds 1e-3 to the stock of certain demand.
  constexpr int kLotsPerDeviation = 20;
  constexpr int kLotsPerPeriod = 1000;
  const Range<Scalar> allowed = allowed_quantities(w);
  if (w.order_multiple > 0) return allowed.low;
  const Scalar sigma = w.lead_time_demand_sd();
  const Scalar per_review = w.demand_mean * *w.review_period;
  const Scalar deviation = sqrt(sigma * sigma + lump(w) * (per_review + lump(w)));
  Scalar lot = std::max<Scalar>(deviation / kLotsPerDeviation, per_review / kLotsPerPeriod);
  if (lot == 0) {  // Certain demand, always watched: only the order cost gives a scale.
    const Scalar wilson = free_quantity(w);
    lot = (wilson > 0 ? wilson : w.demand_mean) / kLotsPerPeriod;
  }
  return std::clamp(lot, allowed.low, allowed.high);
}

/// The order cost up to which even the least lots cost next to nothing. `w` must be under review.
template <typename Scalar>
Scalar negligible_order_cost(const Warehouse<Scalar>& w) {
  constexpr int kNegligible = 1000;  // Tuned: under 1/1000 of holding a deviation and a lot.
  const Scalar lot = least_lot(w);
  return w.holding_cost * (exposure_sd(w) + lot) / kNegligible * (lot / w.demand_mean);
}

template <typename Scalar>
bool orders_are_free(const Warehouse<Scalar>& w) {
  return is_reviewed(w) && w.order_cost <= negligible_order_cost(w);
}

/// The size of `w`'s orders if nothing limited them. `w` must have demand.
template <typename Scalar>
Scalar usual_order(Warehouse<Scalar> w) {
  if (w.order_cost > 0) return free_quantity(w);
  w.min_order = w.order_multiple = 0;
  w.max_order = infinity<Scalar>();
  return least_lot(w);
}

/// The least order that the storage must have room for. Even without a minimum it is positive, so
/// that the cost stays finite; but then so far under the `usual` order that it holds no plan back.
template <typename Scalar>
Scalar least_order(const Warehouse<Scalar>& w, const Scalar& usual) {
  Scalar low = allowed_quantities(w).low;
  if (w.order_multiple > 0 || !is_finite(w.max_stock)) return low;
  return std::max<Scalar>(low,
                          sqrt(epsilon<Scalar>()) * (std::min)({usual, w.max_stock, w.max_order}));
}

template <typename Scalar>
Scalar least_order(const Warehouse<Scalar>& w) {
  if (w.demand_mean == 0) return 0;
  return is_finite(w.max_stock) ? least_order(w, usual_order(w)) : allowed_quantities(w).low;
}

/// The warehouse with room for an order of at most `room`, though always for its least.
template <typename Scalar>
Warehouse<Scalar> within_room(Warehouse<Scalar> w, const Scalar& room) {
  w.max_order = std::clamp<Scalar>(room, least_order(w), w.max_order);
  return w;
}

/// The allowed quantities next to `quantity`, on either side; both the same outside the limits.
template <typename Scalar>
Range<Scalar> allowed_neighbours(const Warehouse<Scalar>& w, const Scalar& quantity) {
  const Range<Scalar> allowed = allowed_quantities(w);
  const Scalar& pack = w.order_multiple;
  const Scalar below = pack > 0 ? Scalar(floor(quantity / pack) * pack) : quantity;
  const Scalar above = pack > 0 ? Scalar(ceil(quantity / pack) * pack) : quantity;
  return {std::clamp(below, allowed.low, allowed.high),
          std::clamp(above, allowed.low, allowed.high)};
}

/// The cheapest allowed quantity when each cycle falls `shortage` units short.
template <typename Scalar>
Scalar best_quantity(const Warehouse<Scalar>& w, const Scalar& shortage) {
  if (w.demand_mean == 0) return 0;
  if (w.order_cost == 0) return least_lot(w);
  const Scalar squared = squared_free_quantity(w, shortage);
  if (!w.has_order_limits()) return sqrt(squared);
  // Two quantities cost the same when the free optimum is their geometric mean.
  const Range<Scalar> next = allowed_neighbours<Scalar>(w, sqrt(squared));
  return squared <= next.low * next.high ? next.low : next.high;
}

}  // namespace restock::detail
