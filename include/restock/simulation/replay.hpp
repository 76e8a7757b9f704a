#pragma once

#include <restock/model/performance.hpp>
#include <restock/simulation/detail/history_run.hpp>
#include <restock/simulation/detail/ledger.hpp>
#include <utility>
#include <vector>

// How would a policy have done on the demand that really came? A replay runs it over a recorded
// history. Unlike the model and the simulation it assumes no distribution, so it shows what
// seasons, trends and rare large orders do to a plan.
namespace restock {

/// What becomes of unmet demand in a replay, and what to record.
struct ReplayOptions {
  Shortage shortage = Shortage::lost_sales;
  bool keep_path = false;  ///< Whether to fill `Replay::path`.
};

/// What a policy would have delivered on a history. Rates and costs are per period.
template <typename Scalar = double>
struct Replay {
  Scalar service_level = 1;  ///< The share of lots whose delivery found no shortage.
  Scalar fill_rate = 1;      ///< The share of demand that was met from stock.
  Scalar mean_stock = 0;     ///< On hand.
  Scalar orders = 0;         ///< Lots of Q.

  /// Its `safety` is the holding cost beyond half an order, and may be negative.
  Costs<Scalar> cost{};

  /// On request, the stock less backorders at each period's end, from the middle start.
  std::vector<Scalar> path{};
};

namespace detail {

/// `time` is the number of periods that `sum` covers.
template <typename Scalar>
Replay<Scalar> summarise_replay(const Warehouse<double>& w, double quantity, const Tally& sum,
                                double time) {
  const auto scalar = [](double value) { return static_cast<Scalar>(value); };
  Replay<Scalar> result;
  if (sum.deliveries > 0) {
    result.service_level = scalar(1 - sum.late_deliveries / sum.deliveries);
  } else {
    result.service_level = scalar(sum.short_units == 0 ? 1 : 0);
  }
  result.fill_rate = scalar(sum.demand > 0 ? 1 - sum.short_units / sum.demand : 1);
  result.mean_stock = scalar(sum.stock_time / time);
  result.orders = scalar(sum.orders / time);
  result.cost.ordering = scalar(w.order_cost * sum.orders / time);
  result.cost.cycle = scalar(w.holding_cost * quantity / 2);
  result.cost.safety = scalar(w.holding_cost * (sum.stock_time / time - quantity / 2));
  result.cost.penalty = scalar(w.penalty_cost * sum.short_units / time);
  return result;
}

}  // namespace detail

/// What a review orders: as many lots as lift `position`, the stock on hand and on order less
/// backorders, above the reorder point. It is in units, and 0 unless the quantity is positive.
template <typename Scalar>
Scalar quantity_due(const Scalar& order_quantity, const detail::NoDeduce<Scalar>& reorder_point,
                    const detail::NoDeduce<Scalar>& position) {
  using std::floor;
  if (!(order_quantity > 0) || position > reorder_point) return 0;
  return (floor((reorder_point - position) / order_quantity) + 1) * order_quantity;
}

/// Runs (Q, r) over the demand recorded in each period, and measures what `performance` predicts.
///
/// The warehouse gives the lead time, the review period and the costs, with one period as the unit
/// of time. Stock is reviewed each period unless it says otherwise, and demand is even within a
/// period. No one starting stock is fair to a short history, so the result is the mean over up to
/// 16 starting positions between r and r + Q, each warmed up on the end of the history.
///
/// Throws `std::invalid_argument` for an empty history, and its subclass `InvalidField` for:
/// - a field of the warehouse (but for its upper limits, which are not used), a period's demand or
///   a quantity that is negative or not finite;
/// - a quantity of 0 where the warehouse or the history has demand;
/// - a reorder point that is not finite, or negative with lost sales;
/// - a lead time over 100,000 periods, or a review period other than 0 or 0.001 to 100,000.
template <typename Scalar>
Replay<Scalar> replay(const Warehouse<Scalar>& warehouse, const std::vector<Scalar>& demand,
                      const detail::NoDeduce<Scalar>& order_quantity,
                      const detail::NoDeduce<Scalar>& reorder_point,
                      const ReplayOptions& options = {}) {
  detail::check_replay(warehouse, demand, order_quantity, reorder_point, options.shortage);
  if (order_quantity == 0) {
    Replay<Scalar> idle;
    if (options.keep_path) idle.path.resize(demand.size());
    return idle;
  }
  const Warehouse<double> w = detail::in_double(warehouse);
  const auto quantity = static_cast<double>(order_quantity);
  const auto point = static_cast<double>(reorder_point);
  const detail::StartingPositions starts(quantity, point, demand);

  detail::Tally sum;
  std::vector<Scalar> path;
  for (int k = 0; k < starts.count(); ++k) {
    const detail::Ledger ledger(options.shortage, quantity, point, starts.headroom(k));
    const bool keeps_path = options.keep_path && k == starts.count() / 2;
    sum += detail::run_history(w, demand, ledger, keeps_path ? &path : nullptr);
  }
  const double time = starts.count() * static_cast<double>(demand.size());
  Replay<Scalar> result = detail::summarise_replay<Scalar>(w, quantity, sum, time);
  result.path = std::move(path);
  return result;
}

}  // namespace restock
