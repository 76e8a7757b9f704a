#pragma once

#include <restock/model/detail/quantity.hpp>
#include <restock/model/detail/storage.hpp>
#include <restock/model/options.hpp>
#include <restock/model/performance.hpp>
#include <stdexcept>

namespace restock {
namespace detail {

/// Builds a plan one warehouse at a time, for any demand and any limits.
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

  /// From the figures that the solvers plan with. Under review, normal demand keeps them, so that
  /// every solver and the evaluator price one function. Other demand gets the corrected ones.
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

  /// `free` is the quantity that would be best without limits.
  void set_as_given(Eigen::Index i, const Scalar& quantity, const Cover<Scalar>& cover,
                    const Scalar& free) {
    if (!plan_.limit.empty())
      plan_.limit[position(i)] = binding_limit<Scalar>(
          network_.warehouse(i), quantity, free, storage_.room(network_, i) - cover.reorder_point);
    plan_.order_quantity[i] = quantity;
    plan_.reorder_point[i] = cover.reorder_point;
    block_ += costs(network_.warehouse(i), quantity, cover);
    worst_tail_ = (std::max)(worst_tail_, cover.tail);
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
  const Storage<Scalar>& storage_;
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

/// Throws unless there is room for `quantity` above the reorder point. Returns what there is room
/// for.
template <typename Scalar>
Scalar check_room(const Network<Scalar>& network, Eigen::Index i, const Storage<Scalar>& storage,
                  const Scalar& reorder_point, const Scalar& quantity, const char* purpose) {
  const Scalar room = storage.room(network, i);
  const Scalar lacking = reorder_point + quantity - room;
  if (lacking > default_tolerance<Scalar>() * room)
    reject_room(i, network.warehouse(i).max_stock, lacking, purpose);
  return room - reorder_point;
}

/// The plan at one level, with the quantities of `choose(warehouse, index, cover)`. That
/// warehouse's max_order is lowered to what its storage leaves.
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

/// The highest level, up to the options' own, at which every warehouse has room for its least
/// order.
template <typename Scalar>
NormalPoint<Scalar> highest_level(const Network<Scalar>& network, const Options<Scalar>& options,
                                  const Storage<Scalar>& storage) {
  NormalPoint<Scalar> highest = normal_point_at(options.max_service_level);
  if (!terms(network).has_storage()) return highest;
  const NormalPoint<Scalar> lowest = normal_point_at(options.min_service_level);
  Scalar tail = highest.tail;
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    if (!is_finite(network.warehouse(i).max_stock)) continue;
    const Scalar least = least_order(network.warehouse(i));
    check_room(network, i, storage, cover_at_level(network, i, lowest).reorder_point, least,
               "for the lowest service level");
    const Scalar top = storage.room(network, i) - least;
    Scalar own = cover_at_point(network, i, top).tail;
    // A quantile has its own error, which must not take the reorder point over the top.
    for (Scalar nudge = 4 * epsilon<Scalar>();
         nudge < 1 && own > tail && own < lowest.tail &&
         cover_at_level(network, i, normal_point_at<Scalar>(1 - own, own)).reorder_point > top;
         nudge *= 8)
      own *= 1 + nudge;
    tail = (std::max)(tail, own);
  }
  return tail == highest.tail  ? highest
         : tail >= lowest.tail ? lowest
                               : normal_point_at<Scalar>(1 - tail, tail);
}

}  // namespace detail

/// The plan at a fixed service level, with the best quantities for it. Of `options`, only
/// `overflow_probability` counts.
template <typename Scalar, typename Given,
          typename = std::enable_if_t<std::is_same_v<Given, Options<Scalar>>>>
Plan<Scalar> evaluate(const Network<Scalar>& network, const detail::NoDeduce<Scalar>& service_level,
                      const Given& options) {
  detail::check_level("service_level", service_level, network.shortage());
  detail::check_overflow(options);
  Plan<Scalar> plan;
  detail::write_best_plan(network, detail::normal_point_at(service_level),
                          detail::Storage<Scalar>(options), plan);
  return plan;
}

template <typename Scalar>
Plan<Scalar> evaluate(const Network<Scalar>& network,
                      const detail::NoDeduce<Scalar>& service_level) {
  return evaluate(network, service_level, Options<Scalar>());
}

/// The plan at a fixed service level with the given quantities, which must keep the order limits.
template <typename Scalar>
Plan<Scalar> evaluate(const Network<Scalar>& network, const detail::NoDeduce<Scalar>& service_level,
                      const detail::NoDeduce<Vector<Scalar>>& order_quantity,
                      const detail::NoDeduce<Options<Scalar>>& options = {}) {
  using std::abs;
  detail::check_overflow(options);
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
  const detail::Storage<Scalar> storage(options);
  detail::write_plan(
      network, detail::normal_point_at(service_level), storage,
      [&](const Warehouse<Scalar>&, Eigen::Index i, const detail::Cover<Scalar>& cover) {
        detail::check_room<Scalar>(network, i, storage, cover.reorder_point, order_quantity[i],
                                   "for this quantity and level");
        return order_quantity[i];
      },
      plan);
  return plan;
}

}  // namespace restock
