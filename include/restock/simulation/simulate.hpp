#pragma once

#include <array>
#include <cstdint>
#include <restock/model/network.hpp>
#include <restock/model/performance.hpp>
#include <restock/simulation/detail/stock_process.hpp>

namespace restock {

struct SimulationOptions {
  std::uint64_t seed = 1;
  /// Order cycles to measure. The run is longer where a lead time spans many of them.
  int cycles = 20000;
  Orders orders = Orders::any_amount;
};

/// A mean, and the half-width of its 95% confidence interval.
template <typename Scalar = double>
struct Measurement {
  Scalar mean = 0;
  Scalar half_width = 0;
};

/// What a simulation saw. Costs are per unit of time.
template <typename Scalar = double>
struct Simulation {
  Measurement<Scalar> service_level{1, 0};  ///< The share of deliveries that found no shortage.
  Measurement<Scalar> fill_rate{1, 0};
  Measurement<Scalar> ordering_cost{};
  Measurement<Scalar> holding_cost{};  ///< On all the stock on hand: the model's cycle plus safety.
  Measurement<Scalar> penalty_cost{};
  Measurement<Scalar> total_cost{};
};

namespace detail {

/// The run is cut into batches long enough to be nearly independent.
constexpr std::size_t kBatches = 40;
using Batches = std::array<Tally, kBatches>;

/// Σ above / Σ below, with the interval of a ratio estimator.
template <typename Scalar, typename Above, typename Below>
Measurement<Scalar> measure(const Batches& batches, const Above& above, const Below& below) {
  constexpr double kStudentT = 2.0226909;  // 97.5% with 39 degrees of freedom.
  double top = 0;
  double bottom = 0;
  for (const Tally& tally : batches) {
    top += above(tally);
    bottom += below(tally);
  }
  if (bottom == 0) return {1, 1};  // Nothing was seen, so nothing is known.
  double squares = 0;
  for (const Tally& tally : batches) {
    const double residual = (above(tally) - top / bottom * below(tally)) / bottom;
    squares += residual * residual;
  }
  return {static_cast<Scalar>(top / bottom),
          static_cast<Scalar>(kStudentT * std::sqrt(squares * kBatches / (kBatches - 1)))};
}

template <typename Scalar>
Simulation<Scalar> summarise(const Warehouse<double>& w, const Batches& batches, double duration) {
  const auto time = [&](const Tally&) { return duration; };
  const auto ordering = [&](const Tally& t) { return w.order_cost * t.orders; };
  const auto holding = [&](const Tally& t) { return w.holding_cost * t.stock_time; };
  const auto penalty = [&](const Tally& t) { return w.penalty_cost * t.short_units; };
  const auto total = [&](const Tally& t) { return ordering(t) + holding(t) + penalty(t); };
  const auto deliveries = [](const Tally& t) { return t.deliveries; };
  const auto in_time = [](const Tally& t) { return t.deliveries - t.late_deliveries; };
  const auto demand = [](const Tally& t) { return t.demand; };
  const auto served = [](const Tally& t) { return t.demand - t.short_units; };
  return {measure<Scalar>(batches, in_time, deliveries), measure<Scalar>(batches, served, demand),
          measure<Scalar>(batches, ordering, time),      measure<Scalar>(batches, holding, time),
          measure<Scalar>(batches, penalty, time),       measure<Scalar>(batches, total, time)};
}

/// Under review, counted demand is simulated as such unless the options name a kind of count.
template <typename Scalar>
Orders orders_of(const Network<Scalar>& network, Eigen::Index i, Orders asked) {
  const Warehouse<Scalar>& w = network.warehouse(i);
  if (asked != Orders::any_amount || !w.review_period || !network.distribution(i).discrete())
    return asked;
  const Scalar lumps = network.distribution(i).mean() - waiting_demand(w).mean;
  return lumps > Scalar(1e-4) ? Orders::whole_lots : Orders::single_units;
}

}  // namespace detail

/// Runs one warehouse's (Q, r) against random customers, and measures what `performance` predicts.
///
/// It uses none of the model's formulas. Demand comes from the warehouse's fields and
/// `options.orders`; with a review period it is gamma, or counted if the warehouse's distribution
/// is. Random lead times are gamma, so orders can overtake. Each warehouse has its own random
/// stream, and the arithmetic is in double.
template <typename Scalar>
Simulation<Scalar> simulate(const Network<Scalar>& network, Eigen::Index warehouse,
                            const detail::NoDeduce<Scalar>& order_quantity,
                            const detail::NoDeduce<Scalar>& reorder_point,
                            const SimulationOptions& options = {}) {
  detail::check_policy(warehouse, network.warehouse(warehouse), order_quantity, reorder_point);
  const Warehouse<double> w = detail::in_double(network.warehouse(warehouse));
  const auto quantity = static_cast<double>(order_quantity);
  const auto point = static_cast<double>(reorder_point);
  if (options.cycles < 400) throw std::invalid_argument("cycles must be at least 400");
  if (w.demand_mean == 0) return {};
  if (point < 0 && network.shortage() == Shortage::lost_sales) {
    detail::reject(warehouse, "reorder_point", point,
                   "with lost sales a negative one never orders");
  }
  if (w.lead_time == 0 && w.lead_time_sd > 0) {
    detail::reject(warehouse, "lead_time_sd", w.lead_time_sd, "a lead time of 0 cannot vary");
  }
  if (options.orders == Orders::whole_lots &&
      w.demand_sd * w.demand_sd < w.demand_mean * (1 - 1e-9)) {
    detail::reject(warehouse, "demand_sd", w.demand_sd,
                   "whole lots vary by at least the root of the mean");
  }

  const detail::CustomerStream customers(w, quantity,
                                         detail::orders_of(network, warehouse, options.orders));
  const double cycle = quantity / w.demand_mean;
  const double duration =
      (std::max)({cycle * options.cycles / detail::kBatches,
                  20 * (w.lead_time + w.lead_time_sd + w.review_period.value_or(0)),
                  w.review_period ? 20 * detail::lump(w) / w.demand_mean : 0,
                  customers.flow() > 0 ? 0 : 20 / customers.rate()});
  const double events = duration * detail::kBatches * (customers.rate() + 2 / cycle);
  if (!(events <= 2e9)) {
    detail::reject(warehouse, "order_quantity", quantity,
                   "simulating it would take over 2e9 events: ask for fewer cycles");
  }

  std::seed_seq seed{options.seed & 0xffffffffU, options.seed >> 32U,
                     static_cast<std::uint64_t>(warehouse)};
  std::mt19937_64 random(seed);
  detail::StockProcess process(w, network.shortage(), quantity, point, customers, random);
  process.run(duration);  // The warm-up.
  detail::Batches batches;
  for (detail::Tally& tally : batches) tally = process.run(duration);
  return detail::summarise<Scalar>(w, batches, duration);
}

}  // namespace restock
