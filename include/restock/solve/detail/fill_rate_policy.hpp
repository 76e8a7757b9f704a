#pragma once

#include <optional>
#include <restock/solve/detail/plan_writer.hpp>
#include <restock/solve/detail/reviewed_fill_rate.hpp>
#include <restock/solve/detail/textbook_fill_rate.hpp>

// One warehouse's cheapest policy under a fill-rate target, within its storage.
//
// The target becomes an "allowance": the units that may be short per unit ordered. A storage limit
// becomes a range of order quantities, since only some of them meet the target from a reorder point
// that fits under them. The textbook solver, or that for review, then searches this range.
namespace restock::detail {

/// The fill rate is Q/(Q + n) with lost sales, and 1 − n/Q with backorders or under review.
template <typename Scalar>
Scalar shortage_allowance(const Scalar& fill_rate, Shortage shortage, bool reviewed) {
  if (shortage == Shortage::lost_sales && !reviewed) return (1 - fill_rate) / fill_rate;
  return 1 - fill_rate;
}

/// The share of the allowance that a solver may leave unused, since it stops short of the exact
/// reorder point. The room must hold that little extra stock too.
template <typename Scalar>
Scalar unused_allowance(const Network<Scalar>& network, Eigen::Index i) {
  // Tuned, in √epsilon. It must exceed the 3/8 that `ReviewedFillRate` can leave unused; more of it
  // only asks for more room.
  constexpr int kUnderReview = 8;
  if (!is_reviewed(network.warehouse(i))) return default_tolerance<Scalar>();
  if (network.distribution(i).discrete()) return 0;
  return kUnderReview * sqrt(epsilon<Scalar>());
}

/// The furthest point from `inside` towards `outside` that `fits`, by bisection.
template <typename Scalar, typename Predicate>
Scalar furthest_fitting(const Predicate& fits, Scalar inside, Scalar outside) {
  // A step gains one bit, so this gives all the digits of an answer as small as epsilon times the
  // interval.
  constexpr int kMaxSteps = 2 * std::numeric_limits<Scalar>::digits;
  if (fits(outside)) return outside;
  for (int step = 0; step < kMaxSteps; ++step) {
    const Scalar middle = (inside + outside) / 2;
    if (middle == inside || middle == outside) break;
    if (fits(middle)) {
      inside = middle;
    } else {
      outside = middle;
    }
  }
  return inside;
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
  const Scalar share = allowance * (1 - unused_allowance(network, i));
  // Under review the units short are n(r) − n(r + Q).
  const Scalar beyond = is_reviewed(w) ? cover_at_point(network, i, room).shortage : Scalar(0);
  const auto fits = [&](const Scalar& q) {
    return cover_at_point<Scalar>(network, i, room - q).shortage - beyond <= share * q;
  };
  // Lost sales need r ≥ 0. With backorders n(r) ≥ −r, so a larger Q than this misses the target.
  const Scalar largest =
      network.shortage() == Shortage::lost_sales ? room : Scalar((room + beyond) / (1 - allowance));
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
                                      const Scalar& fill_rate, Scalar room) {
  const Warehouse<Scalar>& w = network.warehouse(i);
  const bool reviewed = is_reviewed(w);
  const Scalar allowance = shortage_allowance(fill_rate, network.shortage(), reviewed);
  if (reviewed && network.distribution(i).discrete()) room = floor(room);
  const std::optional<Warehouse<Scalar>> limited =
      is_finite(room) && w.demand_mean > 0 ? fitting_orders(network, i, allowance, room) : w;
  if (!limited) return {0, {}, infinity<Scalar>()};
  return reviewed ? ReviewedFillRate<Scalar>(network, i, allowance, *limited, room).solve()
                  : TextbookFillRate<Scalar>(network, i, allowance, *limited, room).solve();
}

/// Throws `InvalidField` with the least room that meets the target. That is found by bisection
/// between `room` and `enough`, the r + Q of the policy without a storage limit.
template <typename Scalar>
[[noreturn]] void reject_room_for_target(const Network<Scalar>& network, Eigen::Index i,
                                         const Scalar& fill_rate, const Scalar& room,
                                         Scalar enough) {
  // Tuned: the share by which `enough` is raised, so that it also covers `unused_allowance`.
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

/// Stands in for the best quantity without limits, which is not computed. An order that sits on a
/// limit is taken to be held there, and so to want to go far beyond it.
template <typename Scalar>
Scalar implied_free_quantity(const Warehouse<Scalar>& w, const Scalar& quantity) {
  const Range<Scalar> allowed = allowed_quantities(w);
  if (quantity == allowed.high) return huge<Scalar>();
  if (quantity == allowed.low) return 0;
  return quantity;
}

/// Writes each warehouse's cheapest policy that meets `fill_rate`. It is first sought without the
/// storage limit, and again within it only if it does not fit.
template <typename Scalar>
void write_fill_rate_plan(const Network<Scalar>& network, const Scalar& fill_rate,
                          const Storage<Scalar>& storage, Plan<Scalar>& plan) {
  PlanWriter<Scalar> writer(network, storage, plan);
  bool met = true;
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const Warehouse<Scalar>& w = network.warehouse(i);
    if (w.penalty_cost != 0)
      reject(i, "penalty_cost", w.penalty_cost, "must be 0: a fill-rate target takes its place");
    const Scalar room = storage.room(network, i);
    PricedPolicy<Scalar> policy = fill_rate_policy(network, i, fill_rate, infinity<Scalar>());
    const Scalar needed = policy.cover.reorder_point + policy.quantity;
    const bool storage_binds = needed > room;
    if (storage_binds) {
      policy = fill_rate_policy(network, i, fill_rate, room);
      if (!is_finite(policy.cost)) reject_room_for_target(network, i, fill_rate, room, needed);
    }
    met = met && is_finite(policy.cost);
    writer.set_as_given(i, policy.quantity, policy.cover,
                        implied_free_quantity(w, policy.quantity));
    if (storage_binds) plan.limit[position(i)] = Limit::max_stock;
  }
  writer.finish(1, 0);  // No level was asked for, so the plan reports the least reached.
  // Under review the problem is not known to be convex, so its optimum is not proved.
  const Scalar gap = any_reviewed(network) ? Scalar(-1) : Scalar(0);
  certify(plan, met ? plan.status : Status::stalled, gap, Scalar(1));
}

}  // namespace restock::detail
