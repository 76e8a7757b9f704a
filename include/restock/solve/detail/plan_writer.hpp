#pragma once

#include <algorithm>
#include <restock/solve/detail/room.hpp>

// Turns a policy per warehouse into a `Plan`: its costs, the limits that bind, the level reached
// and the status. It takes any demand and any limits; the fast paths write their plans themselves.
namespace restock::detail {

/// One warehouse's policy, as a search hands it to the plan.
template <typename Scalar>
struct StockChoice {
  Scalar quantity;
  Cover<Scalar> cover;   ///< As the plan is to report it.
  bool found = true;     ///< It meets its goal.
  bool crowded = false;  ///< A cheaper policy did not fit the room.
  Bound bound = Bound::none;
};

/// A search does not know the best quantity without limits. So an order that sits on a limit is
/// taken to be held there, and to want to go far beyond it.
template <typename Scalar>
Scalar wanted_quantity(const Warehouse<Scalar>& w, const Scalar& quantity) {
  const Range<Scalar> allowed = allowed_quantities(w);
  if (quantity == allowed.high) return huge<Scalar>();
  return quantity == allowed.low ? Scalar(0) : quantity;
}

/// Set each warehouse once, in order, and then call `finish`.
template <typename Scalar>
class PlanWriter {
 public:
  PlanWriter(const Network<Scalar>& network, const Storage<Scalar>& storage, Plan<Scalar>& plan)
      : network_(network), storage_(storage), plan_(plan) {
    if (network.size() == 0) reject_empty();
    plan.order_quantity.resize(network.size());
    plan.reorder_point.resize(network.size());
    plan.limit.assign(network.has_order_limits() ? position(network.size()) : 0, Limit::none);
    plan.cost = {};
    plan.bound = Bound::none;
    plan.iterations = 0;
    plan.planning_cost = false;
  }

  /// `cover` is what the reorder point gives whatever the quantity, as the closed forms have it.
  void set(Eigen::Index i, const Scalar& quantity, const Cover<Scalar>& cover) {
    const Warehouse<Scalar>& w = network_.warehouse(i);
    const Scalar free = plan_.limit.empty() ? quantity : free_quantity(w, cover.shortage);
    if (has_true_cost(network_, i)) {
      add(i, quantity, ReviewedStock<Scalar>(network_, i).cover(quantity, cover.reorder_point),
          free);
      return;
    }
    if (is_reviewed(w)) plan_.planning_cost = true;
    add(i, quantity, planning_cover(w, cover), free);
  }

  void set(Eigen::Index i, const StockChoice<Scalar>& choice) {
    add(i, choice.quantity, choice.cover, wanted_quantity(network_.warehouse(i), choice.quantity));
    if (choice.crowded) plan_.limit[position(i)] = Limit::max_stock;
    found_ = found_ && choice.found;
  }

  /// Takes the level that was asked for, and its tail. Discrete demand can pass it, so the plan
  /// reports the least level reached. The plan claims nothing about the optimum.
  void finish(const Scalar& level, const Scalar& tail) {
    add_block();
    constexpr double kSearchError = 2e-7;  // Under review, a search meets a level this nearly.
    const Scalar error = terms(network_).has_reviews() ? Scalar(kSearchError) : Scalar(0);
    const bool as_asked =
        abs(worst_tail_ - tail) <= error * tail ||
        (worst_tail_ == 0 && network_.all_normal() && !terms(network_).has_free_orders());
    plan_.service_level = as_asked ? level : Scalar(1 - worst_tail_);
    plan_.stockout_probability = as_asked ? tail : worst_tail_;
    Status status = stocked_ ? Status::converged : Status::negative_stock;
    if (!finite_) status = Status::non_finite;
    certify(plan_, found_ ? status : Status::stalled, Scalar(-1), Scalar(1));
  }

 private:
  /// Tuned: warehouses per partial sum. Blocks keep the rounding of a long sum small.
  static constexpr Eigen::Index kBlock = 1024;

  /// `free` is the quantity that would be best without limits.
  void add(Eigen::Index i, const Scalar& quantity, const Cover<Scalar>& cover, const Scalar& free) {
    if (!plan_.limit.empty())
      plan_.limit[position(i)] = binding_limit<Scalar>(
          network_.warehouse(i), quantity, free, storage_.room(network_, i) - cover.reorder_point);
    plan_.order_quantity[i] = quantity;
    plan_.reorder_point[i] = cover.reorder_point;
    block_cost_ += costs(network_.warehouse(i), quantity, cover);
    worst_tail_ = (std::max)(worst_tail_, cover.tail);
    finite_ = finite_ && is_finite(quantity) && is_finite(cover.reorder_point);
    // With backorders the textbook counts the backlog as negative stock, and under skewed demand
    // that can outweigh the stock on hand.
    stocked_ = stocked_ && quantity / 2 + cover.safety_stock >= 0;
    if (i % kBlock == kBlock - 1) add_block();
  }

  void add_block() {
    plan_.cost += block_cost_;
    block_cost_ = {};
  }

  const Network<Scalar>& network_;
  const Storage<Scalar>& storage_;
  Plan<Scalar>& plan_;
  Costs<Scalar> block_cost_;
  Scalar worst_tail_ = 0;
  bool finite_ = true;
  bool found_ = true;
  bool stocked_ = true;  ///< No warehouse's mean stock is negative.
};

/// Warehouse `i` with its max_order lowered to what its storage leaves above `cover`. Throws
/// `InvalidField` if not even its least order fits.
template <typename Scalar>
Warehouse<Scalar> with_room_above(const Network<Scalar>& network, Eigen::Index i,
                                  const Storage<Scalar>& storage, const Cover<Scalar>& cover) {
  const Warehouse<Scalar>& w = network.warehouse(i);
  if (!is_finite(w.max_stock)) return w;
  return within_room(w, check_room(network, i, storage, cover.reorder_point, least_order(w),
                                   "for this service level"));
}

/// The plan at one level, with the quantities of `choose(warehouse, cover)`.
template <typename Scalar, typename Choose>
void write_plan(const Network<Scalar>& network, const NormalPoint<Scalar>& at,
                const Storage<Scalar>& storage, const Choose& choose, Plan<Scalar>& plan) {
  PlanWriter<Scalar> writer(network, storage, plan);
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const Cover<Scalar> cover = cover_at_level(network, i, at);
    writer.set(i, choose(with_room_above(network, i, storage, cover), cover), cover);
  }
  writer.finish(at.level, at.tail);
}

/// The plan at one level, with the quantities that the closed forms make cheapest.
template <typename Scalar>
void write_best_plan(const Network<Scalar>& network, const NormalPoint<Scalar>& at,
                     const Storage<Scalar>& storage, Plan<Scalar>& plan) {
  write_plan(
      network, at, storage,
      [](const Warehouse<Scalar>& w, const Cover<Scalar>& cover) {
        return best_quantity(w, cover.shortage);
      },
      plan);
}

}  // namespace restock::detail
