#pragma once

#include <algorithm>
#include <restock/solve/detail/room.hpp>

// Turns a policy per warehouse into a `Plan`: its costs, the limits that bind, the level reached
// and the status. It takes any demand and any limits; the fast paths write their plans themselves.
namespace restock::detail {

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
  }

  /// `cover` holds the figures that the solvers plan with. Under review, a network of normal demand
  /// reports that planning cost, so that every solver and the evaluator price one function. Any
  /// other reports the corrected cost; docs/model.md defines both.
  void set(Eigen::Index i, const Scalar& quantity, Cover<Scalar> cover) {
    const Warehouse<Scalar>& w = network_.warehouse(i);
    const Scalar free = plan_.limit.empty() ? quantity : free_quantity(w, cover.shortage);
    if (is_reviewed(w) && network_.all_normal()) {
      cover.safety_stock += lump(w) / 2;
    } else if (is_reviewed(w)) {
      const Scalar tail = cover.tail;
      cover = reviewed_cover<Scalar>({network_, i}, quantity, cover.reorder_point);
      cover.tail = tail;
    }
    set_as_given(i, quantity, cover, free);
  }

  /// `cover` is reported as it is. `free` is the quantity that would be best without limits.
  void set_as_given(Eigen::Index i, const Scalar& quantity, const Cover<Scalar>& cover,
                    const Scalar& free) {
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

  /// Takes the level that was asked for, and its tail. Discrete demand can pass it, so the plan
  /// reports the least level reached. The plan claims nothing about the optimum.
  void finish(const Scalar& level, const Scalar& tail) {
    add_block();
    const bool as_asked = worst_tail_ == tail || (worst_tail_ == 0 && network_.all_normal());
    plan_.service_level = as_asked ? level : Scalar(1 - worst_tail_);
    plan_.stockout_probability = as_asked ? tail : worst_tail_;
    const Status status = stocked_ ? Status::converged : Status::negative_stock;
    certify(plan_, finite_ ? status : Status::non_finite, Scalar(-1), Scalar(1));
  }

 private:
  /// Tuned: warehouses per partial sum. Blocks keep the rounding of a long sum small.
  static constexpr Eigen::Index kBlock = 1024;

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
  bool stocked_ = true;  ///< No warehouse's mean stock is negative.
};

template <typename Scalar>
bool any_reviewed(const Network<Scalar>& network) {
  return std::any_of(network.warehouses().begin(), network.warehouses().end(), is_reviewed<Scalar>);
}

/// The plan at one level, with the quantities of `choose(warehouse, index, cover)`. That
/// warehouse's max_order is lowered to what its storage leaves. Throws `InvalidField` if not even
/// its least order fits.
template <typename Scalar, typename Choose>
void write_plan(const Network<Scalar>& network, const NormalPoint<Scalar>& at,
                const Storage<Scalar>& storage, const Choose& choose, Plan<Scalar>& plan) {
  PlanWriter<Scalar> writer(network, storage, plan);
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const Warehouse<Scalar>& w = network.warehouse(i);
    const Cover<Scalar> cover = cover_at_level(network, i, at);
    if (!is_finite(w.max_stock)) {
      writer.set(i, choose(w, i, cover), cover);
      continue;
    }
    const Scalar cap = check_room(network, i, storage, cover.reorder_point, least_order(w),
                                  "for this service level");
    writer.set(i, choose(within_room(w, cap), i, cover), cover);
  }
  writer.finish(at.level, at.tail);
}

/// The plan at one level, with the cheapest allowed quantities.
template <typename Scalar>
void write_best_plan(const Network<Scalar>& network, const NormalPoint<Scalar>& at,
                     const Storage<Scalar>& storage, Plan<Scalar>& plan) {
  write_plan(
      network, at, storage,
      [](const Warehouse<Scalar>& w, Eigen::Index, const Cover<Scalar>& cover) {
        return best_quantity(w, cover.shortage);
      },
      plan);
}

}  // namespace restock::detail
