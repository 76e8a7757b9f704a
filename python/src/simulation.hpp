#pragma once

#include <restock/hub/simulate.hpp>
#include <restock/planning/simulate_policy.hpp>

#include "plans.hpp"

// Runs a table's policies against random demand, with the seeds that the command uses.
namespace bindings {

struct Trial : restock::SimulatedPolicy {
  double model_wait = kNone;
  restock::Measurement<> wait{kNone, kNone};
};

/// Each product gets its own streams, as each warehouse does.
inline restock::SimulationOptions stream(restock::SimulationOptions options, std::size_t number) {
  constexpr unsigned kHalfOfSeed = 32;
  options.seed += std::uint64_t{number} << kHalfOfSeed;
  return options;
}

inline void run_with_hub(const Rows& rows, std::size_t k, const restock::Network<>& network,
                         const restock::SimulationOptions& options,
                         const restock::HubPolicies& policies, std::vector<Trial>& trials) {
  const restock::Warehouse<>& hub = rows.warehouse(rows.hub(k));
  const restock::HubPlan model = restock::price_with_hub(hub, network, policies);
  const restock::HubSimulation seen = restock::simulate_with_hub(hub, network, policies, options);
  trials[rows.hub(k)] = {
      {{policies.hub.order_quantity, policies.hub.reorder_point, model.hub}, seen.hub}};
  for (std::size_t i = 0; i < seen.warehouses.size(); ++i) {
    const auto [quantity, point] = policies.warehouses[i];
    trials[rows.members(k)[i]] = {{{quantity, point, model.warehouses[i]}, seen.warehouses[i]},
                                  model.mean_wait[i],
                                  seen.mean_wait[i]};
  }
}

inline py::dict columns_of(const std::vector<Trial>& trials, bool with_waits) {
  using T = const Trial&;
  py::dict out;
  const auto add = [&](const std::string& key, const auto& model, const auto& measured) {
    out[("model_" + key).c_str()] = bytes_of(trials, model);
    out[("simulated_" + key).c_str()] = bytes_of(trials, [&](T t) { return measured(t).mean; });
    out[(key + "_half_width").c_str()] =
        bytes_of(trials, [&](T t) { return measured(t).half_width; });
  };
  const auto cost = [](T t) { return t.policy.expected.cost; };
  out["order_quantity"] = bytes_of(trials, [](T t) { return t.policy.order_quantity; });
  out["reorder_point"] = bytes_of(trials, [](T t) { return t.policy.reorder_point; });
  add(
      "service_level", [](T t) { return t.policy.expected.service_level; },
      [](T t) { return t.simulated.service_level; });
  add(
      "fill_rate", [](T t) { return t.policy.expected.fill_rate; },
      [](T t) { return t.simulated.fill_rate; });
  add(
      "ordering_cost", [&](T t) { return cost(t).ordering; },
      [](T t) { return t.simulated.ordering_cost; });
  add(
      "holding_cost", [&](T t) { return cost(t).cycle + cost(t).safety; },
      [](T t) { return t.simulated.holding_cost; });
  add(
      "penalty_cost", [&](T t) { return cost(t).penalty; },
      [](T t) { return t.simulated.penalty_cost; });
  add(
      "total_cost", [&](T t) { return cost(t).total(); },
      [](T t) { return t.simulated.total_cost; });
  if (with_waits) add("mean_wait", &Trial::model_wait, [](T t) { return t.wait; });
  return out;
}

/// Gives the columns, and the rows whose demand had another shape.
inline py::tuple simulate(const py::dict& table, const py::dict& given) {
  const Keywords keywords(given);
  const Rows rows(table, keywords);
  const std::vector<restock::StockPolicy> policies = policies_of(rows.columns());
  const restock::SimulationOptions usual;
  const restock::SimulationOptions options{keywords.get("seed", usual.seed),
                                           keywords.get("cycles", usual.cycles)};
  std::vector<std::size_t> rows_before{0};
  for (std::size_t k = 0; k < rows.products(); ++k)
    rows_before.push_back(rows_before.back() + rows.members(k).size());
  std::vector<Trial> trials(rows.size());
  for_each_product(rows, keywords, [&](std::size_t k, const restock::Network<>& network) {
    if (rows.has_hubs())
      return run_with_hub(rows, k, network, stream(options, k), hub_policies(rows, k, policies),
                          trials);
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      const std::size_t row = rows.members(k)[static_cast<std::size_t>(i)];
      const auto [quantity, point] = policies[row];
      if (quantity == 0) continue;  // It is not stocked.
      trials[row] = {restock::simulate_policy(network, i, {quantity, point}, rows.family(row),
                                              stream(options, rows_before[k]))};
    }
  });
  return py::make_tuple(columns_of(trials, rows.has_hubs()), bytes_of(trials, &Trial::other_shape));
}

}  // namespace bindings
