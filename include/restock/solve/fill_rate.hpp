#pragma once

#include <restock/solve/detail/textbook_fill_rate.hpp>
#include <restock/solve/evaluate.hpp>

namespace restock {
namespace detail {

/// The quantities that meet the target from the highest reorder point that the room leaves them.
/// What they leave unmet, less the allowance, is convex in Q, so they form an interval.
template <typename Scalar>
std::optional<Warehouse<Scalar>> fitting_orders(const Network<Scalar>& network, Eigen::Index i,
                                                const Scalar& allowance, const Scalar& room) {
  Warehouse<Scalar> w = network.warehouse(i);
  const bool reviewed = is_reviewed(w);
  const bool counted = reviewed && network.distribution(i).discrete();
  // The solvers meet the target with a little to spare, and that too must fit.
  const Scalar share = allowance * (1 - (counted    ? 0
                                         : reviewed ? 8 * sqrt(epsilon<Scalar>())
                                                    : default_tolerance<Scalar>()));
  const Scalar beyond = reviewed ? cover_at_point(network, i, room).shortage : Scalar(0);
  const auto fits = [&](const Scalar& q) {
    return cover_at_point<Scalar>(network, i, room - q).shortage - beyond <= share * q;
  };
  const auto edge = [&](Scalar inside, Scalar outside) {
    if (fits(outside)) return outside;
    for (int step = 0; step < 2 * std::numeric_limits<Scalar>::digits; ++step) {
      const Scalar middle = (inside + outside) / 2;
      if (middle == inside || middle == outside) break;
      (fits(middle) ? inside : outside) = middle;
    }
    return inside;
  };
  const Scalar low = least_order(w);
  const Scalar high =
      std::min<Scalar>(w.max_order, network.shortage() == Shortage::lost_sales
                                        ? room
                                        : Scalar((room + beyond) / (1 - allowance)));
  if (low > high) return std::nullopt;
  const Scalar tail = std::min<Scalar>(allowance, 1 - epsilon<Scalar>());
  const Scalar roomiest = std::clamp<Scalar>(
      room - cover_at_level(network, i, normal_point_at<Scalar>(1 - tail, tail)).reorder_point, low,
      high);
  if (!fits(roomiest)) return std::nullopt;
  w.min_order = edge(roomiest, low);
  w.max_order = edge(roomiest, high);
  if (w.order_multiple > 0) {
    const Range<Scalar> packs = allowed_quantities(w);
    if (packs.low > packs.high) return std::nullopt;
  }
  return w;
}

/// The cost is infinite if nothing fits.
template <typename Scalar>
PricedPolicy<Scalar> fill_rate_policy(const Network<Scalar>& network, Eigen::Index i,
                                      const Scalar& fill_rate, Scalar room,
                                      const Warehouse<Scalar>& w) {
  const bool reviewed = is_reviewed(w);
  const bool lost = network.shortage() == Shortage::lost_sales;
  const Scalar allowance =
      lost && !reviewed ? Scalar((1 - fill_rate) / fill_rate) : Scalar(1 - fill_rate);
  if (reviewed && network.distribution(i).discrete()) room = floor(room);
  const std::optional<Warehouse<Scalar>> limited =
      is_finite(room) && w.demand_mean > 0 ? fitting_orders(network, i, allowance, room) : w;
  if (!limited) return {0, {}, infinity<Scalar>()};
  return reviewed ? ReviewedFillRate<Scalar>(network, i, allowance, *limited, room).solve()
                  : FillRateProblem<Scalar>(network, i, allowance, *limited, room).solve();
}

template <typename Scalar>
[[noreturn]] void reject_room_for_target(const Network<Scalar>& network, Eigen::Index i,
                                         const Scalar& fill_rate, const Scalar& room,
                                         Scalar enough) {
  Scalar lacking = room;
  enough *= 1 + Scalar(1e-3);
  for (int step = 0; step < 60 && enough - lacking > Scalar(1e-9) * enough; ++step) {
    const Scalar middle = (lacking + enough) / 2;
    (is_finite(fill_rate_policy(network, i, fill_rate, middle, network.warehouse(i)).cost)
         ? enough
         : lacking) = middle;
  }
  reject_room<Scalar>(i, network.warehouse(i).max_stock, enough * (1 - Scalar(1e-9)) - room,
                      "for this fill rate");
}

}  // namespace detail

/// Each warehouse's cheapest (Q, r) that meets `fill_rate`, for those who have no penalty cost.
/// The target takes the penalty's place, so every `penalty_cost` must be 0. Of `options`, only
/// `overflow_probability` counts.
template <typename Scalar>
Plan<Scalar> solve_fill_rate(const Network<Scalar>& network,
                             const detail::NoDeduce<Scalar>& fill_rate,
                             const detail::NoDeduce<Options<Scalar>>& options = {}) {
  detail::check_overflow(options);
  detail::check_level("fill_rate", fill_rate);
  const bool lost = network.shortage() == Shortage::lost_sales;
  if (!lost && 2 * fill_rate <= 1) {
    detail::reject_level(
        "fill_rate", fill_rate,
        "must exceed 0.5 with backorders: else the model's cost falls without limit");
  }
  const detail::Storage<Scalar> storage(options);
  Plan<Scalar> plan;
  detail::PlanWriter<Scalar> writer(network, storage, plan);
  bool met = true;
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    if (network.warehouse(i).penalty_cost != 0) {
      detail::reject(i, "penalty_cost", network.warehouse(i).penalty_cost,
                     "must be 0: a fill-rate target takes its place");
    }
    const Warehouse<Scalar>& w = network.warehouse(i);
    const Scalar room = storage.room(network, i);
    auto policy = detail::fill_rate_policy(network, i, fill_rate, detail::infinity<Scalar>(), w);
    const Scalar needed = policy.cover.reorder_point + policy.quantity;
    if (needed > room) policy = detail::fill_rate_policy(network, i, fill_rate, room, w);
    if (needed > room && !detail::is_finite(policy.cost))
      detail::reject_room_for_target(network, i, fill_rate, room, needed);
    met = met && detail::is_finite(policy.cost);
    // The cost is level at a free optimum, so an order that sits on a limit is held there.
    const detail::Range<Scalar> allowed = detail::allowed_quantities(w);
    const Scalar free = policy.quantity == allowed.high  ? detail::huge<Scalar>()
                        : policy.quantity == allowed.low ? Scalar(0)
                                                         : policy.quantity;
    writer.set_as_given(i, policy.quantity, policy.cover, free);
    if (needed > room) plan.limit[detail::position(i)] = Limit::max_stock;
  }
  writer.finish(1, 0);
  // Under review the problem is not known to be convex, so its optimum is not proved.
  detail::certify(plan, met ? plan.status : Status::stalled,
                  Scalar(detail::any_reviewed(network) ? -1 : 0), Scalar(1));
  return plan;
}

}  // namespace restock
