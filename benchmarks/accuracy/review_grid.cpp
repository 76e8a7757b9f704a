// The promise of a plan under review against simulation, over a seeded grid of invented warehouses.
#include "support/review_grid.hpp"

#include <fmt/format.h>

#include <cstdio>

int main() {
  using restock::Family;
  fmt::print(
      "| Demand | Shortage | Promised less simulated level, points | The same for the fill rate | "
      "Promised over simulated cost |\n|---|---|--:|--:|--:|\n");
  for (const auto& [name, family] :
       {std::pair("Gamma", Family::gamma), std::pair("Poisson", Family::poisson),
        std::pair("Negative binomial", Family::negative_binomial),
        std::pair("Normal, run on gamma", Family::normal)}) {
    for (const int kind : {1, 0}) {
      Random random(1);
      Eigen::Array3d low = Eigen::Array3d::Constant(HUGE_VAL);
      Eigen::Array3d high = -low;
      for (int i = 0; i < 45; ++i) {
        const auto one = review_grid::draw(family, i % 3 == 2 ? 7 : i % 3, random);
        // Steady demand takes many events per cycle, and lumpy demand many cycles to settle.
        const double cv = one.warehouse.demand_sd / one.warehouse.demand_mean;
        const auto seen = review_grid::run(one, either_shortage(kind),
                                           static_cast<int>(20000 + 100000 * cv * cv));
        const Eigen::Array3d gaps =
            100 * Eigen::Array3d(seen.level_gap, seen.fill_gap, seen.cost_ratio);
        low = low.min(gaps);
        high = high.max(gaps);
      }
      fmt::print("| {} | {} | {:+.1f} to {:+.1f} | {:+.1f} to {:+.1f} | {:+.1f}% to {:+.1f}% |\n",
                 name, kind == 0 ? "lost" : "backorder", low[0], high[0], low[1], high[1], low[2],
                 high[2]);
      std::fflush(stdout);
    }
  }
}
