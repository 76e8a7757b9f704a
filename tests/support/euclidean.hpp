#pragma once

#include <restock/location/problem.hpp>

#include "support/random.hpp"

/// Invented sites and customers on the unit square, with CVs from 0.1 to 1. The costs are scaled so
/// that about `open` sites open, and inventory is about a third of the cost. Pairs further apart
/// than `reach` are forbidden, but for each customer's nearest.
inline restock::LocationProblem<> euclidean(int sites, int customers, int open, std::uint64_t seed,
                                            bool with_demand = true, double reach = 2) {
  Random random(seed);
  const double pooled = 100.0 * customers / open;
  const double per_site = pooled * 0.38 / std::sqrt(open);  // Transport.
  const double holding =
      0.4 * per_site / (1.2 * pooled / std::sqrt(customers / double(open)) + 0.2 * pooled);
  Eigen::Matrix2Xd places(2, sites + customers);
  for (double& x : places.reshaped()) x = random.uniform(0, 1);
  std::vector<restock::Site<>> candidates(static_cast<std::size_t>(sites));
  for (auto& site : candidates) {
    site = {0.3 * per_site * random.uniform(0.7, 1.3), random.uniform(1, 2),
            0.06 * holding * pooled * random.uniform(0.7, 1.3), holding, 10 * holding};
  }
  std::vector<restock::Customer<>> people;
  Eigen::MatrixXd transport(sites, customers);
  for (int k = 0; k < customers; ++k) {
    const double mean = random.uniform(10, 190);
    const double sd = mean * random.uniform(0.1, 1);
    people.push_back(with_demand ? restock::Customer<>{mean, sd} : restock::Customer<>{});
    const Eigen::ArrayXd distance =
        (places.leftCols(sites).colwise() - places.col(sites + k)).colwise().norm();
    transport.col(k) =
        (distance <= std::max(reach, distance.minCoeff())).select(mean * distance, HUGE_VAL);
  }
  return {std::move(candidates), std::move(people), std::move(transport)};
}
