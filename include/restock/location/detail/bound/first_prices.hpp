#pragma once

#include <numeric>
#include <restock/location/detail/envelope.hpp>
#include <restock/location/detail/search/draft.hpp>

// Where the customers' prices start. At the best prices, the sites of a good design are paid about
// what they cost. So each site's costs are shared out among its customers, which spares the ascent
// most of its way.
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

/// What `k` would pay more in transport at the nearest other open site, from 0 up to `most`.
inline double least_detour(const Draft& design, std::size_t k, double most) {
  const double* const transport = design.instance().transport(k);
  const std::size_t home = design.site_of()[k];
  double detour = most;
  for (const std::size_t other : design.open_sites()) {
    if (other != home)
      detour = (std::min)(detour, (std::max)(transport[other] - transport[home], 0.0));
  }
  return detour;
}

/// Each customer's transport and share of inventory, and a share of its site's fixed cost. That
/// falls most on the customers that would lose most without the site.
inline std::vector<double> first_prices(const Draft& design) {
  std::vector<double> prices = stock_shares(design, design.level());
  std::vector<double> detours(prices.size());
  for (const std::size_t j : design.open_sites()) {
    const double fixed = design.instance().sites[j].fixed_cost;
    double sum = tiny<double>();
    for (const std::size_t k : design.members(j)) {
      detours[k] = least_detour(design, k, fixed);
      sum += detours[k];
    }
    for (const std::size_t k : design.members(j))
      prices[k] += design.transport(k) + fixed * (detours[k] / sum);
  }
  return prices;
}

/// The scale of each customer's price: its first price over the mean one, and a little more.
inline std::vector<double> price_scales(std::vector<double> prices) {
  constexpr double kLeastScale = 0.1;  // Tuned: it lets a price that starts at 0 move too.
  const double mean = std::accumulate(prices.begin(), prices.end(), tiny<double>()) /
                      static_cast<double>(prices.size());
  for (double& price : prices) price = price / mean + kLeastScale;
  return prices;
}

}  // namespace restock::detail
