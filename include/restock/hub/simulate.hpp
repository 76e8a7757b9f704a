#pragma once

#include <restock/hub/detail/network_process.hpp>

// Runs a hub and its warehouses against random customers, event by event. It shares no formula with
// the model, so it checks it.
namespace restock {

struct HubSimulation {
  /// Its fill rate and level are the shares of units and of lots that it shipped at once.
  Simulation<> hub{};
  std::vector<Simulation<>> warehouses{};
  std::vector<Measurement<>> mean_wait{};  ///< Of each warehouse's lots, at the hub.
  Measurement<> total_cost{};
};

/// Measures what `price_with_hub` predicts. Demand is counted where the warehouse's distribution
/// is, and otherwise gamma, whatever `options.orders` says. Every warehouse gets `options.cycles`
/// at least.
///
/// Throws as `price_with_hub` does, for under 400 cycles, and for a run of over 2e9 events.
inline HubSimulation simulate_with_hub(const Warehouse<>& hub, const Network<>& network,
                                       const HubPolicies& policies,
                                       const SimulationOptions& options = {}) {
  const detail::Echelons echelons(hub, network);
  echelons.check(policies);
  detail::check_cycles(options.cycles);
  const std::size_t count = detail::position(network.size());
  HubSimulation result{{}, std::vector<Simulation<>>(count), std::vector<Measurement<>>(count)};
  if (echelons.sites().empty()) return result;

  detail::NetworkProcess process(echelons, echelons.of_sites(policies), options.seed);
  const double duration = process.batch_duration(options.cycles);
  const detail::NetworkBatches batches = process.run_batches(duration);
  result.hub = detail::summarise<double>(echelons.hub(), batches.hub, duration);
  for (std::size_t k = 0; k < echelons.sites().size(); ++k) {
    const detail::HubSite& site = echelons.sites()[k];
    result.warehouses[site.index] =
        detail::summarise<double>(site.warehouse, batches.sites[k], duration);
    result.mean_wait[site.index] = detail::measure_quotient(batches.waits[k]);
  }
  result.total_cost = detail::measure_quotient(batches.costs);
  return result;
}

}  // namespace restock
