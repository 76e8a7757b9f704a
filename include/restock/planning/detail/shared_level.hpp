#pragma once

#include <restock/planning/detail/lifted.hpp>

// The level that a product's warehouses should share, for the plans of a replay. `solve` searches
// every warehouse's quantity anew at each level, which takes too long to repeat for every past
// plan. Here the quantities come from the closed form, and only the reorder points from the true
// cost.
namespace restock::detail {

inline double rough_cost_at_level(const Network<>& network, double level) {
  const NormalPoint<double> at = normal_point_at(level);
  double cost = 0;
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const Warehouse<>& w = network.warehouse(i);
    if (w.demand_mean == 0) continue;
    const double quantity = best_quantity(w, cover_at_level(network, i, at).shortage);
    const ReviewedStock<double> stock(network, i);
    cost += PointSearch<double>(stock, {std::nullopt, at, at}).least(quantity).cost;
  }
  return cost;
}

/// Throws as `solve` does.
inline double level_to_share(const Network<>& network, const Options<>& options) {
  // Tuned, in log-odds: the cost is level at its least, so a rough answer will do.
  constexpr ScanStyle kScan{/*step=*/0.5, /*tolerance=*/0.05, /*margin=*/0.005};
  constexpr double kUsualLogOdds = 2;
  // Normal demand is quick anyway, and a store can force other quantities.
  if (network.all_normal() || terms(network).has_storage())
    return solve(network, options).service_level;
  const auto level_at = [](double log_odds) { return 1 / (1 + std::exp(-log_odds)); };
  const LineScan line{log_odds_of(options.min_service_level),
                      log_odds_of(options.max_service_level), kScan};
  const auto cost = [&](double log_odds) {
    return rough_cost_at_level(network, level_at(log_odds));
  };
  return level_at(line_minimum(cost, kUsualLogOdds, line).x);
}

}  // namespace restock::detail
