#pragma once

#include <restock/model/fit.hpp>
#include <restock/simulation/simulate.hpp>
#include <restock/solve/fill_rate.hpp>
#include <restock/solve/solve.hpp>

#include "support/random.hpp"

// Invented warehouses under review, with their promise beside a simulation of it.
namespace review_grid {

struct Case {
  restock::Network<> network;
  double fill_rate;  ///< The target; 0 where there is a penalty.

  const restock::Warehouse<>& warehouse() const { return network.warehouse(0); }
  restock::Plan<> plan() const {
    return fill_rate > 0 ? restock::solve_fill_rate(network, fill_rate) : restock::solve(network);
  }
};

/// In days: a lead time of 1 to 60, a daily variation of 0.15 to 3, and a Wilson quantity that
/// lasts from ½ to 45. A target is from 80 to 99%, and a penalty 5 to 500 review periods of
/// holding.
inline Case draw(restock::Family family, double review_period, restock::Shortage shortage,
                 bool has_target, Random& random) {
  const double cv = random.spread(0.15, 3);
  double mean = random.spread(1, 100);
  if (family == restock::Family::poisson) mean = 1 / (cv * cv);
  if (family == restock::Family::negative_binomial) mean = random.spread(1.2, 10) / (cv * cv);
  const double cycle = random.spread(0.5, 45);
  const double lead_time = std::round(random.spread(1, 60));
  const double penalty = std::max(review_period, 1.0) * random.spread(5, 500);
  const double target =
      std::array{0.8, 0.85, 0.9, 0.95, 0.98, 0.99}.at(static_cast<std::size_t>(random.below(6)));
  restock::Warehouse<> w{
      mean, cv * mean, lead_time, mean * cycle * cycle / 2, 1, has_target ? 0 : penalty};
  w.review_period = review_period;
  return {restock::Network<>({w}, shortage, {restock::fit(family, w)}), has_target ? target : 0};
}

struct Outcome {
  restock::Performance<> promised;
  restock::Simulation<> seen;

  // Promised less simulated, and for the cost as a share of that.
  double level_gap() const { return promised.service_level - seen.service_level.mean; }
  double fill_gap() const { return promised.fill_rate - seen.fill_rate.mean; }
  double cost_gap() const { return promised.true_cost / seen.total_cost.mean - 1; }
};

/// `effort` is the order cycles to run, or as many times the 50 lumps that settle lumpy demand.
inline Outcome run(const Case& one, const restock::Plan<>& plan, double effort) {
  const restock::Warehouse<>& w = one.warehouse();
  const double q = plan.order_quantity[0];
  const double lump = w.demand_sd * w.demand_sd / w.demand_mean;
  const auto cycles = static_cast<int>(effort * std::max(1.0, 50 * lump / q));
  return {restock::performance(one.network, plan, 0),
          restock::simulate(one.network, 0, q, plan.reorder_point[0], {1, cycles})};
}

}  // namespace review_grid
