#pragma once

#include <restock/model/detail/quantity.hpp>
#include <restock/model/options.hpp>
#include <restock/model/performance.hpp>
#include <stdexcept>

namespace restock {
namespace detail {

/// Builds a plan one warehouse at a time, for any demand and any limits.
template <typename Scalar>
class PlanWriter {
 public:
  PlanWriter(const Network<Scalar>& network, Plan<Scalar>& plan) : network_(network), plan_(plan) {
    if (network.size() == 0) reject_empty();
    plan.order_quantity.resize(network.size());
    plan.reorder_point.resize(network.size());
    plan.cost = {};
    plan.bound = Bound::none;
    plan.iterations = 0;
  }

  /// From the figures that the solvers plan with. Under review, normal demand keeps them, so that
  /// every solver and the evaluator price one function. Other demand gets the corrected ones.
  void set(Eigen::Index i, const Scalar& quantity, Cover<Scalar> cover) {
    const Warehouse<Scalar>& w = network_.warehouse(i);
    if (is_reviewed(w) && network_.all_normal()) {
      cover.safety_stock += lump(w) / 2;
    } else if (is_reviewed(w)) {
      const Scalar tail = cover.tail;
      cover = reviewed_cover<Scalar>({network_, i}, quantity, cover.reorder_point);
      cover.tail = tail;
    }
    set_as_given(i, quantity, cover);
  }

  void set_as_given(Eigen::Index i, const Scalar& quantity, const Cover<Scalar>& cover) {
    plan_.order_quantity[i] = quantity;
    plan_.reorder_point[i] = cover.reorder_point;
    block_ += costs(network_.warehouse(i), quantity, cover);
    worst_tail_ = std::max(worst_tail_, cover.tail);
    finite_ = finite_ && is_finite(quantity) && is_finite(cover.reorder_point);
    // With backorders the textbook counts the backlog as negative stock. Skew can make it the most.
    stocked_ = stocked_ && quantity / 2 + cover.safety_stock >= 0;
    if (i % 1024 == 1023) flush();  // Blocks keep the rounding of a long sum small.
  }

  /// Discrete demand can pass the level that was asked for; the plan reports the least reached.
  void finish(const Scalar& level, const Scalar& tail) {
    flush();
    const bool as_asked = worst_tail_ == tail || (worst_tail_ == 0 && network_.all_normal());
    plan_.service_level = as_asked ? level : Scalar(1 - worst_tail_);
    plan_.stockout_probability = as_asked ? tail : worst_tail_;
    const Status status = stocked_ ? Status::converged : Status::negative_stock;
    certify(plan_, finite_ ? status : Status::non_finite, Scalar(-1), Scalar(1));
  }

 private:
  void flush() {
    plan_.cost += block_;
    block_ = {};
  }

  const Network<Scalar>& network_;
  Plan<Scalar>& plan_;
  Costs<Scalar> block_;
  Scalar worst_tail_ = 0;
  bool finite_ = true;
  bool stocked_ = true;
};

template <typename Scalar>
bool any_reviewed(const Network<Scalar>& network) {
  return std::any_of(network.warehouses().begin(), network.warehouses().end(), is_reviewed<Scalar>);
}

/// The plan at one level; with the best quantities if `quantities` is null.
template <typename Scalar>
void write_plan(const Network<Scalar>& network, const NormalPoint<Scalar>& at,
                const NoDeduce<Vector<Scalar>>* quantities, Plan<Scalar>& plan) {
  PlanWriter<Scalar> writer(network, plan);
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const Cover<Scalar> cover = cover_at_level(network, i, at);
    writer.set(i,
               quantities ? (*quantities)[i] : best_quantity(network.warehouse(i), cover.shortage),
               cover);
  }
  writer.finish(at.level, at.tail);
}

}  // namespace detail

/// The plan at a fixed service level, with the best quantities for it.
template <typename Scalar>
Plan<Scalar> evaluate(const Network<Scalar>& network,
                      const detail::NoDeduce<Scalar>& service_level) {
  detail::check_level("service_level", service_level, network.shortage());
  Plan<Scalar> plan;
  detail::write_plan(network, detail::normal_point_at(service_level), nullptr, plan);
  return plan;
}

/// The plan at a fixed service level with the given quantities, which must keep the order limits.
template <typename Scalar>
Plan<Scalar> evaluate(const Network<Scalar>& network, const detail::NoDeduce<Scalar>& service_level,
                      const detail::NoDeduce<Vector<Scalar>>& order_quantity) {
  using std::abs;
  detail::check_level("service_level", service_level, network.shortage());
  if (order_quantity.size() != network.size()) {
    throw std::invalid_argument("there must be one order_quantity per warehouse");
  }
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const Warehouse<Scalar>& w = network.warehouse(i);
    const Scalar& q = order_quantity[i];
    detail::check_quantity(i, w, q);
    const detail::Range<Scalar> next = detail::allowed_neighbours(w, q);
    const Scalar off = std::min<Scalar>(abs(q - next.low), abs(q - next.high));
    if (q > 0 && off > 8 * detail::epsilon<Scalar>() * q) {
      detail::reject(i, "order_quantity", q, "the order limits do not allow it");
    }
  }
  Plan<Scalar> plan;
  detail::write_plan(network, detail::normal_point_at(service_level), &order_quantity, plan);
  return plan;
}

}  // namespace restock
