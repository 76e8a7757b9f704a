#pragma once

#include <algorithm>
#include <cstdint>
#include <random>
#include <restock/model/network.hpp>
#include <restock/model/performance.hpp>
#include <restock/simulation/customers.hpp>
#include <restock/simulation/detail/batches.hpp>

// What `simulate` settles before a run: whether the input can be acted out, which customers come,
// for how long, and from which random numbers.
namespace restock::detail {

/// Under review, counted demand is simulated as such unless the options name a kind of count.
template <typename Scalar>
Orders orders_of(const Network<Scalar>& network, Eigen::Index i, Orders asked) {
  // Tuned: a smaller excess is taken for the rounding of a Poisson fit.
  constexpr double kLeastExcess = 1e-4;
  const Warehouse<Scalar>& w = network.warehouse(i);
  if (asked != Orders::any_amount || !w.review_period || !network.distribution(i).discrete()) {
    return asked;
  }
  // What lots add to the mean undershoot: (s²/D − 1)/2, and 0 for Poisson demand.
  const Scalar excess = network.distribution(i).mean() - waiting_demand(w).mean;
  return excess > Scalar(kLeastExcess) ? Orders::whole_lots : Orders::single_units;
}

/// Refuses what the model can price, but no run can act out.
inline void check_simulation(Eigen::Index i, const Warehouse<double>& w, Shortage shortage,
                             double reorder_point, Orders orders) {
  // Lets a deviation of √mean pass, although its square may round to less than the mean.
  constexpr double kVarianceRounding = 1e-9;
  if (reorder_point < 0 && shortage == Shortage::lost_sales) {
    reject(i, "reorder_point", reorder_point, "with lost sales a negative one never orders");
  }
  if (w.lead_time == 0 && w.lead_time_sd > 0) {
    reject(i, "lead_time_sd", w.lead_time_sd, "a lead time of 0 cannot vary");
  }
  if (orders == Orders::whole_lots &&
      w.demand_sd * w.demand_sd < w.demand_mean * (1 - kVarianceRounding)) {
    reject(i, "demand_sd", w.demand_sd, "whole lots vary by at least the root of the mean");
  }
}

/// A batch's share of the cycles, or longer if it must be to be nearly independent of the next.
inline double batch_duration(const Warehouse<double>& w, const CustomerStream& customers,
                             double quantity, int cycles) {
  // A batch spans this many of each slow thing: the wait for an order, the time in which demand
  // adds up to one large customer, and the gap between customers. Tuned: fewer make a shorter run,
  // whose intervals are too narrow.
  constexpr double kSpans = 20;
  const double for_cycles = quantity / w.demand_mean * cycles / kBatches;
  const double for_orders = kSpans * (w.lead_time + w.lead_time_sd + w.review_period.value_or(0));
  const double for_lumps = w.review_period ? kSpans * lump(w) / w.demand_mean : 0;
  const double for_customers = customers.flow() > 0 ? 0 : kSpans / customers.rate();
  return (std::max)({for_cycles, for_orders, for_lumps, for_customers});
}

/// Over all batches of this `duration`.
inline double event_count(const Warehouse<double>& w, const CustomerStream& customers,
                          double quantity, double duration) {
  const double cycle = quantity / w.demand_mean;  // Each has two events: an order and a delivery.
  return duration * kBatches * (customers.rate() + 2 / cycle);
}

/// Refuses a run so long that it would seem to hang.
inline void check_event_count(Eigen::Index i, double quantity, double events,
                              const char* owner = "warehouse") {
  constexpr double kMostEvents = 2e9;
  if (!(events <= kMostEvents)) {
    reject(i, "order_quantity", quantity,
           "simulating it would take over 2e9 events: ask for fewer cycles", owner);
  }
}

inline std::mt19937_64 warehouse_stream(std::uint64_t seed, Eigen::Index i) {
  // A seed_seq reads only 32 bits of each entry.
  std::seed_seq parts{seed & 0xffffffffU, seed >> 32U, static_cast<std::uint64_t>(i)};
  return std::mt19937_64(parts);
}

}  // namespace restock::detail
