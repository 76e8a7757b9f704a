#pragma once

#include <restock/model/fit.hpp>
#include <restock/simulation/simulate.hpp>
#include <restock/solve/solve.hpp>

#include "support/random.hpp"

// Invented warehouses under review, with their promise beside a simulation of it.
namespace review_grid {

struct Case {
  restock::Family family;
  restock::Warehouse<> warehouse;
  double least_level;
};

/// Orders last from 2 to 40 periods, and the penalty asks for a level of 85 to 99%.
inline Case draw(restock::Family family, double review_period, Random& random) {
  const double cv = random.spread(0.1, 4);
  double mean = random.spread(1, 100);
  if (family == restock::Family::poisson) mean = 1 / (cv * cv);
  if (family == restock::Family::negative_binomial) mean = random.spread(1.2, 20) / (cv * cv);
  const double cycle = random.spread(2, 40);
  const double level = 1 - random.spread(0.01, 0.15);
  restock::Warehouse<> w{
      mean, cv * mean,          std::round(random.spread(1, 30)), mean * cycle * cycle / 2,
      1,    cycle / (1 - level)};
  w.review_period = review_period;
  return {family, w, 0.85};
}

struct Outcome {
  double level_gap;  ///< Promised less simulated.
  double level_noise;
  double fill_gap;
  double cost_ratio;  ///< Promised over simulated, less 1.
  double cost_noise;
};

inline Outcome run(const Case& one, restock::Shortage shortage, int cycles) {
  const restock::Network<> network({one.warehouse}, shortage,
                                   {restock::fit(one.family, one.warehouse)});
  const restock::Plan<> plan = restock::solve(network, {one.least_level});
  const double q = plan.order_quantity[0];
  const double r = plan.reorder_point[0];
  const auto promised = restock::performance(network, 0, q, r);
  const auto seen = restock::simulate(network, 0, q, r, {1, cycles});
  return {plan.service_level - seen.service_level.mean, seen.service_level.half_width,
          promised.fill_rate - seen.fill_rate.mean,
          promised.cost.total() / seen.total_cost.mean - 1,
          seen.total_cost.half_width / seen.total_cost.mean};
}

}  // namespace review_grid
