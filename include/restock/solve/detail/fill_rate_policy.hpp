#pragma once

#include <optional>
#include <restock/detail/furthest_fitting.hpp>
#include <restock/solve/detail/policy_search.hpp>
#include <restock/solve/detail/textbook_fill_rate.hpp>

// One warehouse's cheapest policy under a fill-rate target, within its storage.
//
// Under review that is a goal for policy_search.hpp. In the textbook model the target becomes an
// "allowance": the units that may be short per unit ordered. A storage limit becomes a range of
// order quantities, since only some of them meet the target from a reorder point that fits under
// them.
namespace restock::detail {

/// The fill rate is Q/(Q + n) with lost sales, and 1 − n/Q with backorders.
template <typename Scalar>
Scalar shortage_allowance(const Scalar& fill_rate, Shortage shortage) {
  if (shortage == Shortage::lost_sales) return (1 - fill_rate) / fill_rate;
  return 1 - fill_rate;
}

/// Warehouse `i` with its order limits narrowed to the Q that meet the target from r = room − Q,
/// the highest reorder point that fits; nothing if no allowed Q does.
///
/// The units short less allowance·Q are convex in Q, so those Q form an interval. It lies around
/// the minimum, where P(X > r) equals the allowance.
template <typename Scalar>
std::optional<Warehouse<Scalar>> fitting_orders(const Network<Scalar>& network, Eigen::Index i,
                                                const Scalar& allowance, const Scalar& room) {
  Warehouse<Scalar> w = network.warehouse(i);
  // The solver stops just short of the exact reorder point, and that extra stock must fit too.
  const Scalar share = allowance * (1 - default_tolerance<Scalar>());
  const auto fits = [&](const Scalar& q) {
    return cover_at_point<Scalar>(network, i, room - q).shortage <= share * q;
  };
  // Lost sales need r ≥ 0. With backorders n(r) ≥ −r, so a larger Q than this misses the target.
  const Scalar largest =
      network.shortage() == Shortage::lost_sales ? room : Scalar(room / (1 - allowance));
  const Scalar low = least_order(w);
  const Scalar high = (std::min)(w.max_order, largest);
  if (low > high) return std::nullopt;

  const Scalar tail = std::min<Scalar>(allowance, 1 - epsilon<Scalar>());
  const Scalar safest = std::clamp<Scalar>(
      room - cover_at_level(network, i, normal_point_at<Scalar>(1 - tail, tail)).reorder_point, low,
      high);
  if (!fits(safest)) return std::nullopt;
  w.min_order = furthest_fitting(fits, safest, low);
  w.max_order = furthest_fitting(fits, safest, high);
  const Range<Scalar> allowed = allowed_quantities(w);
  if (allowed.low > allowed.high) return std::nullopt;
  return w;
}

/// Warehouse `i`'s cheapest policy that meets `fill_rate` with r + Q ≤ `room`. The cost is infinite
/// if there is none.
template <typename Scalar>
PricedPolicy<Scalar> fill_rate_policy(const Network<Scalar>& network, Eigen::Index i,
                                      const Scalar& fill_rate, const Scalar& room) {
  const Warehouse<Scalar>& w = network.warehouse(i);
  const Scalar allowance = shortage_allowance(fill_rate, network.shortage());
  const std::optional<Warehouse<Scalar>> limited =
      is_finite(room) && w.demand_mean > 0 ? fitting_orders(network, i, allowance, room) : w;
  if (!limited) return {0, {}, infinity<Scalar>()};
  return TextbookFillRate<Scalar>(network, i, allowance, *limited, room).solve();
}

/// Throws `InvalidField` with the least room that meets the target. That is found by bisection
/// between `room` and `enough`, the r + Q of the policy without a storage limit.
template <typename Scalar>
[[noreturn]] void reject_room_for_target(const Network<Scalar>& network, Eigen::Index i,
                                         const Scalar& fill_rate, const Scalar& room,
                                         Scalar enough) {
  // Tuned: the share by which `enough` is raised, so that it also covers the solver's spare.
  constexpr double kMargin = 1e-3;
  // Tuned: the relative width at which to stop, well under the six digits that the message shows.
  constexpr double kPrecision = 1e-9;
  constexpr int kMaxSteps = 60;  // For types too short to reach that width.
  Scalar too_little = room;
  enough *= 1 + Scalar(kMargin);
  for (int step = 0; step < kMaxSteps && enough - too_little > Scalar(kPrecision) * enough;
       ++step) {
    const Scalar middle = (too_little + enough) / 2;
    if (is_finite(fill_rate_policy(network, i, fill_rate, middle).cost)) {
      enough = middle;
    } else {
      too_little = middle;
    }
  }
  // The message rounds up, and the bisection's excess must not turn 100 into 100.001.
  reject_room<Scalar>(i, network.warehouse(i).max_stock, enough * (1 - Scalar(kPrecision)) - room,
                      "for this fill rate");
}

/// The policy is first sought without the storage limit, and again within it only if it does not
/// fit.
template <typename Scalar>
StockChoice<Scalar> choose_for_fill_rate(const Network<Scalar>& network, Eigen::Index i,
                                         const Scalar& fill_rate, const Storage<Scalar>& storage) {
  if (is_reviewed(network.warehouse(i)))
    return PolicySearch<Scalar>({network, i}, {fill_rate}, storage).solve();
  const Scalar room = storage.room(network, i);
  PricedPolicy<Scalar> policy = fill_rate_policy(network, i, fill_rate, infinity<Scalar>());
  const Scalar needed = policy.cover.reorder_point + policy.quantity;
  if (needed > room) {
    policy = fill_rate_policy(network, i, fill_rate, room);
    if (!is_finite(policy.cost)) reject_room_for_target(network, i, fill_rate, room, needed);
  }
  return {policy.quantity, policy.cover, is_finite(policy.cost), needed > room};
}

template <typename Scalar>
void write_fill_rate_plan(const Network<Scalar>& network, const Scalar& fill_rate,
                          const Storage<Scalar>& storage, Plan<Scalar>& plan) {
  PlanWriter<Scalar> writer(network, storage, plan);
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const Warehouse<Scalar>& w = network.warehouse(i);
    if (w.penalty_cost != 0)
      reject(i, "penalty_cost", w.penalty_cost, "must be 0: a fill-rate target takes its place");
    writer.set(i, choose_for_fill_rate(network, i, fill_rate, storage));
  }
  writer.finish(1, 0);  // No level was asked for, so the plan reports the least reached.
  // The textbook's problem is convex, and so its optimum is proved.
  if (!terms(network).has_reviews()) certify(plan, plan.status, Scalar(0), Scalar(1));
}

}  // namespace restock::detail
