#pragma once

#include <restock/location/detail/envelope.hpp>
#include <restock/location/detail/instance.hpp>

// The least that any design can cost, and the most that the relaxation can price one at. Neither
// needs a search. The least is the bound until there is a better one. A bound above the most shows
// that there is no design at all.
namespace restock::detail {

/// Each customer's cheapest site in transport.
inline Choice nearest_sites(const Instance& instance) {
  Choice choice(instance.demands.size());
  for (std::size_t k = 0; k < choice.size(); ++k) {
    const double* const costs = instance.transport(k);
    choice[k] = position(std::min_element(costs, costs + instance.sites.size()) - costs);
  }
  return choice;
}

/// The least fixed cost and the transport from the `nearest` sites, less the rounding of that sum.
inline double cost_floor(const Instance& instance, const Choice& nearest) {
  double cost = infinity<double>();
  for (const Site<double>& site : instance.sites) cost = (std::min)(cost, site.fixed_cost);
  for (std::size_t k = 0; k < instance.demands.size(); ++k)
    cost += instance.transport(k)[nearest[k]];
  return cost * (1 - epsilon<double>() * static_cast<double>(instance.demands.size()));
}

/// With each customer at the dearest site that may serve it.
inline double dearest_transport(const Instance& instance) {
  double sum = 0;
  for (std::size_t k = 0; k < instance.demands.size(); ++k) {
    const double* const transport = instance.transport(k);
    double dearest = 0;
    for (std::size_t j = 0; j < instance.sites.size(); ++j) {
      if (is_finite(transport[j])) dearest = (std::max)(dearest, transport[j]);
    }
    sum += dearest;
  }
  return sum;
}

/// The dearest `transport`, with every site open and stocked for all the demand. `costs` are those
/// of the relaxation, so that it is in the same terms.
inline double cost_ceiling(const Instance& instance, double transport,
                           const std::vector<Envelope>& costs) {
  constexpr double kRounding = 1e-9;  // Tuned: too much only delays the proof.
  double cost = transport;
  for (std::size_t j = 0; j < costs.size(); ++j)
    cost += instance.sites[j].fixed_cost + costs[j](instance.total);
  return cost * (1 + kRounding);
}

}  // namespace restock::detail
