#pragma once

#include <restock/hub/simulate.hpp>
#include <restock/hub/solve.hpp>

#include "support/random.hpp"

// Seeded, invented networks with a hub. Time is in days.
namespace hub_grid {

using namespace restock;

struct Case {
  Warehouse<> hub;
  Network<> network;
  HubGoal goal;
  Family family;
};

/// Families, review periods and goals take turns. Half the networks have a fill-rate target.
inline Case invent(int seed, Shortage shortage, int size = 0) {
  constexpr std::array<Family, 3> kFamilies{Family::gamma, Family::poisson,
                                            Family::negative_binomial};
  constexpr std::array<double, 3> kReviews{0, 1, 7};
  constexpr std::array<int, 7> kSizes{2, 3, 3, 5, 8, 12, 20};
  Random random(static_cast<std::uint64_t>(seed));
  const auto turn = static_cast<std::size_t>(seed);
  const Family family = kFamilies[turn % 3];
  const bool penalties = turn % 2 == 0;
  const double penalty = random.spread(30, 600);
  const double lasts = random.spread(7, 30);
  Warehouses warehouses;
  std::vector<Distribution<>> demands;
  double flow = 0;
  for (int i = 0; i < (size > 0 ? size : kSizes[turn % kSizes.size()]); ++i) {
    const double mean = family == Family::gamma ? random.spread(5, 100) : random.spread(0.3, 4);
    const double spread = family == Family::gamma     ? std::sqrt(mean) * random.spread(0.5, 2.5)
                          : family == Family::poisson ? 1
                                                      : random.spread(1.2, 2.5);
    const double cycle = lasts * random.spread(0.6, 1.6);
    Warehouse<> w{mean, spread * std::sqrt(mean), 1.0 + random.below(5), mean * cycle * cycle / 2,
                  1,    penalties ? penalty : 0};
    w.review_period = kReviews[turn / 3 % 3];
    warehouses.push_back(w);
    demands.push_back(fit(family, w));
    flow += mean;
  }
  const double holding = random.uniform(0.3, 0.9);
  const double cycle = lasts * random.spread(1, 3);
  const Warehouse<> hub{0, 0, std::round(random.spread(4, 40)), holding * flow * cycle * cycle / 2,
                        holding};
  HubGoal goal;
  if (!penalties) goal.fill_rates = {1 - random.spread(0.01, 0.12)};
  return {hub, Network<>(warehouses, shortage, demands), goal, family};
}

/// The model less the simulation.
struct Errors {
  std::vector<double> fill_rates;
  double cost;  ///< As a share.
};

inline Errors errors(const Case& one, const HubPlan& plan, int cycles) {
  const HubSimulation seen = simulate_with_hub(one.hub, one.network, plan.policies, {1, cycles});
  Errors all{{}, plan.cost.total() / seen.total_cost.mean - 1};
  for (std::size_t i = 0; i < plan.warehouses.size(); ++i)
    all.fill_rates.push_back(plan.warehouses[i].fill_rate - seen.warehouses[i].fill_rate.mean);
  return all;
}

}  // namespace hub_grid
