#pragma once

#include <restock/model/performance.hpp>
#include <restock/simulation/detail/ledger.hpp>
#include <vector>

namespace restock {

struct ReplayOptions {
  Shortage shortage = Shortage::lost_sales;
  bool keep_path = false;
};

/// What a policy would have delivered on a history. Rates and costs are per period.
template <typename Scalar = double>
struct Replay {
  Scalar service_level = 1;  ///< The share of lots whose delivery found no shortage.
  Scalar fill_rate = 1;
  Scalar mean_stock = 0;  ///< On hand.
  Scalar orders = 0;      ///< Lots of Q.
  Costs<Scalar>
      cost{};  ///< `safety` is the holding cost beyond half an order, and may be negative.
  std::vector<Scalar> path{};  ///< On request, the stock at each period's end, less backorders.
};

namespace detail {

/// One run over a history, which is taken to repeat: its end is the warm-up for its start.
template <typename Scalar>
Tally run_history(const Warehouse<double>& w, const std::vector<Scalar>& demand, Ledger ledger,
                  std::vector<Scalar>* path) {
  const double review = w.review_period > 0 ? *w.review_period : 1;
  const auto periods = static_cast<std::ptrdiff_t>(demand.size());
  const auto warm_up = static_cast<std::ptrdiff_t>(std::ceil(2 * (w.lead_time + review)));
  auto now = static_cast<double>(-warm_up);
  double reviews = std::ceil(now / review);
  auto entry = static_cast<std::size_t>((periods - warm_up % periods) % periods);
  for (std::ptrdiff_t period = -warm_up; period < periods; ++period) {
    if (period == 0) ledger.take_tally();
    const auto rate = static_cast<double>(demand[entry]);
    entry = entry + 1 == demand.size() ? 0 : entry + 1;
    const auto end = static_cast<double>(period + 1);
    for (double next = now; next < end || ledger.next_delivery() <= end;) {
      next = (std::min)({end, ledger.next_delivery(), reviews * review});
      ledger.flow(rate, next - now);
      now = next;
      if (now == ledger.next_delivery()) ledger.deliver();
      if (now < reviews * review) continue;
      reviews += 1;
      if (ledger.lots_due() > 0) ledger.order(ledger.lots_due(), now + w.lead_time);
    }
    if (path != nullptr && period >= 0) path->push_back(static_cast<Scalar>(ledger.stock()));
  }
  return ledger.take_tally();
}

template <typename Scalar>
void check_replay(const Warehouse<Scalar>& w, const std::vector<Scalar>& demand,
                  const Scalar& quantity, const Scalar& reorder_point, Shortage shortage) {
  for_each_amount(w, [](const char* name, const Scalar& x) { check_amount(0, name, x); });
  check_policy(0, w, quantity, reorder_point);
  if (demand.empty()) throw std::invalid_argument("a replay needs at least one period");
  for (std::size_t i = 0; i < demand.size(); ++i) {
    check_amount(static_cast<Eigen::Index>(i), "demand", demand[i], "period");
    if (demand[i] > 0 && quantity == 0)
      reject(0, "order_quantity", quantity, "must be positive where there is demand");
  }
  if (reorder_point < 0 && shortage == Shortage::lost_sales)
    reject(0, "reorder_point", reorder_point, "with lost sales a negative one never orders");
  const Scalar review = w.review_period > 0 ? *w.review_period : Scalar(1);
  if (w.lead_time > 100000) reject(0, "lead_time", w.lead_time, "must be at most 100,000 periods");
  if (1000 * review < 1 || review > 100000)
    reject(0, "review_period", review, "must be 0, or from 0.001 to 100,000 periods");
}

}  // namespace detail

/// What a review orders: as many lots as lift `position`, the stock on hand and on order less
/// backorders, above the reorder point.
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
template <typename Scalar>
Replay<Scalar> replay(const Warehouse<Scalar>& warehouse, const std::vector<Scalar>& demand,
                      const detail::NoDeduce<Scalar>& order_quantity,
                      const detail::NoDeduce<Scalar>& reorder_point,
                      const ReplayOptions& options = {}) {
  detail::check_replay(warehouse, demand, order_quantity, reorder_point, options.shortage);
  Replay<Scalar> result;
  if (order_quantity == 0) {
    if (options.keep_path) result.path.resize(demand.size());
    return result;
  }
  const Warehouse<double> w = detail::in_double(warehouse);
  const auto quantity = static_cast<double>(order_quantity);
  const auto point = static_cast<double>(reorder_point);
  const auto is_whole = [](const Scalar& x) {
    return static_cast<double>(x) == std::floor(static_cast<double>(x));
  };
  const bool whole = is_whole(order_quantity) && is_whole(reorder_point) &&
                     std::all_of(demand.begin(), demand.end(), is_whole);
  const int starts = whole && quantity < 16 ? static_cast<int>(quantity) : 16;

  detail::Tally sum;
  for (int k = 0; k < starts; ++k) {
    const double headroom = (k + 0.5) / starts * quantity;
    const detail::Ledger ledger(options.shortage, quantity, point,
                                whole ? std::ceil(headroom) : headroom);
    sum += detail::run_history(w, demand, ledger,
                               options.keep_path && k == starts / 2 ? &result.path : nullptr);
  }
  const double time = starts * static_cast<double>(demand.size());
  const auto s = [](double value) { return static_cast<Scalar>(value); };
  result.service_level = s(sum.deliveries > 0 ? 1 - sum.late_deliveries / sum.deliveries
                                              : double(sum.short_units == 0));
  result.fill_rate = s(sum.demand > 0 ? 1 - sum.short_units / sum.demand : 1);
  result.mean_stock = s(sum.stock_time / time);
  result.orders = s(sum.orders / time);
  result.cost = {s(w.order_cost * sum.orders / time), s(w.holding_cost * quantity / 2),
                 s(w.holding_cost * (sum.stock_time / time - quantity / 2)),
                 s(w.penalty_cost * sum.short_units / time)};
  return result;
}

}  // namespace restock
