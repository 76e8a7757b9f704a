#pragma once

#include <restock/location/detail/search/exchanges.hpp>

// Prices at which a design would just pay for itself: a start for the bound.
namespace restock::detail {

/// Each customer's share of its site's inventory cost at `at`, in proportion to its marginal cost.
inline std::vector<double> stock_shares(const Draft& design, const LevelPoint& at) {
  const Instance& instance = design.instance();
  std::vector<double> shares(instance.demands.size());
  for (const std::size_t j : design.open_sites()) {
    const Demand pooled = design.demand(j);
    const Envelope cost(instance.sites[j], at, pooled);
    if (pooled.mean == 0 || cost.is_zero()) continue;
    const Demand slope = cost.gradient(pooled);
    const double scale = cost(pooled) / pooled.dot(slope);
    for (const std::size_t k : design.members(j))
      shares[k] = scale * instance.demands[k].dot(slope);
  }
  return shares;
}

/// A site's fixed cost falls most on the customers that would lose most without it.
inline std::vector<double> first_prices(const Draft& design) {
  const Instance& instance = design.instance();
  std::vector<double> prices = stock_shares(design, design.level());
  std::vector<double> detours(prices.size());
  for (const std::size_t j : design.open_sites()) {
    const double fixed = instance.sites[j].fixed_cost;
    double sum = tiny<double>();
    for (const std::size_t k : design.members(j)) {
      const double* const transport = instance.transport(k);
      double detour = fixed;
      for (const std::size_t other : design.open_sites()) {
        if (other != j)
          detour = (std::min)(detour, (std::max)(transport[other] - transport[j], 0.0));
      }
      sum += detours[k] = detour;
    }
    for (const std::size_t k : design.members(j))
      prices[k] += instance.transport(k)[j] + fixed * (detours[k] / sum);
  }
  return prices;
}

}  // namespace restock::detail
