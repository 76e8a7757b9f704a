#pragma once

#include <array>
#include <cstdint>
#include <restock/model/network.hpp>
#include <restock/model/performance.hpp>
#include <restock/simulation/detail/batches.hpp>
#include <restock/simulation/detail/run_setup.hpp>
#include <restock/simulation/detail/stock_process.hpp>

// The model's service and costs rest on approximations. A simulation checks them: it runs one
// warehouse's policy against random customers, counts what happens, and says how precise each
// figure is.
namespace restock {

/// How long to simulate, and with which customers.
struct SimulationOptions {
  /// A seed gives the same draws with every standard library.
  std::uint64_t seed = 1;
  /// Order cycles to measure, at least 400. The run is longer where a lead time spans many of them.
  int cycles = 20000;
  Orders orders = Orders::any_amount;
};

/// A mean, and the half-width of its 95% confidence interval. A share of which the run saw no case
/// is 1 ± 1.
template <typename Scalar = double>
struct Measurement {
  Scalar mean = 0;
  Scalar half_width = 0;
};

/// What a simulation saw. Costs are per unit of time.
template <typename Scalar = double>
struct Simulation {
  Measurement<Scalar> service_level{1, 0};  ///< The share of deliveries that found no shortage.
  Measurement<Scalar> fill_rate{1, 0};      ///< The share of demand that was met from stock.
  Measurement<Scalar> ordering_cost{};
  Measurement<Scalar> holding_cost{};  ///< On all the stock on hand: the model's cycle plus safety.
  Measurement<Scalar> penalty_cost{};
  Measurement<Scalar> total_cost{};
};

namespace detail {

template <typename Scalar, typename Above, typename Below>
Measurement<Scalar> measure(const Batches& batches, const Above& above, const Below& below) {
  const BatchRatio ratio = ratio_of_sums(batches, above, below);
  return {static_cast<Scalar>(ratio.mean), static_cast<Scalar>(ratio.half_width)};
}

/// `duration` is that of one batch.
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

}  // namespace detail

/// Runs one warehouse's (Q, r) against random customers, and measures what `performance` predicts.
///
/// It uses none of the model's formulas. Demand comes from the warehouse's fields and
/// `options.orders`; with a review period it is gamma, or counted if the warehouse's distribution
/// is. Random lead times are gamma, so orders can overtake. Each warehouse has its own random
/// stream, and the arithmetic is in double. One without demand has full service and no cost.
///
/// Throws `std::invalid_argument` for an index outside the network or under 400 cycles, and its
/// subclass `InvalidField` for:
/// - a quantity that is negative or not finite, or 0 where there is demand;
/// - a reorder point that is not finite, or negative with lost sales;
/// - a lead time of 0 that varies, or whole lots with a variance under the mean;
/// - a run that would take over 2e9 events.
template <typename Scalar>
Simulation<Scalar> simulate(const Network<Scalar>& network, Eigen::Index warehouse,
                            const detail::NoDeduce<Scalar>& order_quantity,
                            const detail::NoDeduce<Scalar>& reorder_point,
                            const SimulationOptions& options = {}) {
  detail::check_policy(warehouse, network.warehouse(warehouse), order_quantity, reorder_point);
  const Warehouse<double> w = detail::in_double(network.warehouse(warehouse));
  const auto quantity = static_cast<double>(order_quantity);
  const auto point = static_cast<double>(reorder_point);
  detail::check_cycles(options.cycles);
  if (w.demand_mean == 0) return {};
  detail::check_simulation(warehouse, w, network.shortage(), point, options.orders);

  const Orders orders = detail::orders_of(network, warehouse, options.orders);
  const detail::CustomerStream customers(w, quantity, orders);
  const double duration = detail::batch_duration(w, customers, quantity, options.cycles);
  detail::check_event_count(warehouse, quantity,
                            detail::event_count(w, customers, quantity, duration));

  std::mt19937_64 random = detail::warehouse_stream(options.seed, warehouse);
  detail::StockProcess process(w, network.shortage(), quantity, point, customers, random);
  process.run(duration);  // The warm-up.
  detail::Batches batches;
  for (detail::Tally& tally : batches) tally = process.run(duration);
  return detail::summarise<Scalar>(w, batches, duration);
}

}  // namespace restock
