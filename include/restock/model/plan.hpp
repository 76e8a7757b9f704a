#pragma once

#include <array>
#include <restock/newton/scalar.hpp>
#include <restock/newton/status.hpp>
#include <vector>

// What the solvers give: for each warehouse, how much to order (Q) and at what stock (r), with the
// cost, the limits that bind, and how near the optimum the plan is known to be.
namespace restock {

/// Costs per unit of time.
template <typename Scalar = double>
struct Costs {
  Scalar ordering = 0;  ///< Placing orders.
  Scalar cycle = 0;     ///< Holding half an order.
  Scalar safety = 0;    ///< Holding the safety stock.
  Scalar penalty = 0;   ///< Running short.

  Scalar total() const { return ordering + cycle + safety + penalty; }

  Costs& operator+=(const Costs& other) {
    ordering += other.ordering;
    cycle += other.cycle;
    safety += other.safety;
    penalty += other.penalty;
    return *this;
  }
};

/// The bound, if any, that keeps the service level from a cheaper value.
enum class Bound { none, lower, upper };

/// The limit, if any, that keeps a warehouse from a cheaper policy.
enum class Limit : char { none, min_order, max_order, max_stock };

/// The enumerator's name. Throws `std::out_of_range` for a value that is none of them.
inline const char* to_string(Limit limit) {
  constexpr std::array<const char*, 4> kNames{"none", "min_order", "max_order", "max_stock"};
  return kNames.at(static_cast<std::size_t>(limit));
}

/// A (Q, r) policy for every warehouse, with its cost and what is known of its quality.
template <typename Scalar = double>
struct Plan {
  /// Check `converged()` before using the rest.
  Status status = Status::failed;

  /// The chance that an order arrives before stock runs out; the least, where warehouses differ.
  Scalar service_level = 0;
  /// 1 − service_level, with the digits that the difference would lose.
  Scalar stockout_probability = 1;

  /// Per warehouse, in the network's order: order this much when the stock on hand and on order
  /// falls to the reorder point.
  Vector<Scalar> order_quantity{};
  Vector<Scalar> reorder_point{};
  Costs<Scalar> cost{};

  Bound bound = Bound::none;
  /// Whether the plan is proved the cheapest, to within 1e-9 of its cost (1e-4 for float).
  bool proved_optimal = false;
  /// No plan is cheaper by more than this, rounding aside.
  Scalar cost_gap = 0;
  /// The optimal level is no further than this from `service_level`; 1 if nothing is known.
  Scalar service_level_error = 1;
  /// Newton steps, or the levels that a search tried.
  int iterations = 0;

  /// Per warehouse; empty if the network has no limits.
  std::vector<Limit> limit{};

  /// Whether `cost` and its proof are of the planning cost. That stands in for the true cost of
  /// normal demand under review, unless the goal is a fill rate. `performance` gives both.
  bool planning_cost = false;

  bool converged() const { return status == Status::converged; }
};

namespace detail {

/// Records how far `plan` can be from the optimum. A negative gap says that nothing is known.
template <typename Scalar>
void certify(Plan<Scalar>& plan, Status status, const Scalar& cost_gap, const Scalar& level_error) {
  // The share of the cost that `proved_optimal` promises. A type too short for that gets a tuned
  // allowance for rounding instead, which comes to about 1e-4 for float.
  constexpr double kProvedShare = 1e-9;
  constexpr int kRoundingUnits = 1000;
  const Scalar total = plan.cost.total();
  const Scalar proof = std::max<Scalar>(Scalar(kProvedShare), kRoundingUnits * epsilon<Scalar>());
  plan.status = is_finite(total) ? status : Status::non_finite;
  const bool known = cost_gap >= 0 && is_finite(cost_gap);
  // If nothing is known, the gap is the whole cost. That can be negative only with backorders,
  // whose formula gives credit for negative stock.
  plan.cost_gap = known ? cost_gap : Scalar(abs(total));
  plan.proved_optimal = plan.converged() && known && cost_gap <= proof * abs(total);
  plan.service_level_error = level_error < 1 ? level_error : Scalar(1);
}

}  // namespace detail
}  // namespace restock
