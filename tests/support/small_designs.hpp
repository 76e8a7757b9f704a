#pragma once

#include <restock/location/problem.hpp>
#include <restock/solve/solve.hpp>

#include "support/random.hpp"

// Small invented location problems, and their optima by enumeration.
namespace small_designs {

using Problem = restock::LocationProblem<>;
using Sites = std::vector<Eigen::Index>;

/// With forbidden pairs, zero demands, deviations and fixed costs, and tied customers. Unless it is
/// `concave`, some sites have a review period or a random lead time.
inline Problem draw(int sites, int customers, Random& random, restock::Shortage shortage = {},
                    bool concave = false) {
  std::vector<restock::Site<>> places(static_cast<std::size_t>(sites));
  for (auto& site : places) {
    site = {random.below(6) == 0 ? 0 : random.spread(5, 500), random.uniform(0.5, 4),
            random.spread(20, 500), random.spread(0.3, 3), random.spread(1, 100)};
    if (!concave && random.below(3) == 0) site.review_period = random.below(3);
    if (!concave && random.below(3) == 0) site.lead_time_sd = random.uniform(0, 1);
  }
  std::vector<restock::Customer<>> people;
  const double far = random.spread(50, 2000);
  Eigen::MatrixXd transport(sites, customers);
  for (int k = 0; k < customers; ++k) {
    const double mean = random.below(8) == 0 ? 0 : random.spread(5, 300);
    people.push_back({mean, random.below(6) == 0 ? 0 : mean * random.uniform(0, 1)});
    for (double& cost : transport.col(k))
      cost = random.below(6) == 0 ? HUGE_VAL : random.uniform(0, far);
    transport(random.below(sites), k) = random.uniform(0, far);
    if (k == 0 || random.below(5) > 0) continue;
    people.back() = people.front();
    transport.col(k) = transport.col(0);
  }
  return {places, people, transport, shortage};
}

/// The same with limits of every kind, from loose to impossible.
inline Problem with_limits(const Problem& problem, Random& random) {
  double total = 1;
  for (const auto& customer : problem.customers()) total += customer.demand_mean;
  std::vector<restock::Site<>> sites = problem.sites();
  const int kind = random.below(4);
  for (auto& site : sites) {
    if (kind != 1 && random.below(5) > 0) site.capacity = total * random.uniform(0.2, 0.9);
    if (kind > 0 && kind < 3 && random.below(4) > 0)
      site.max_stock = total * site.lead_time * random.uniform(0.3, 1.5);
    if (kind > 1 && random.below(3) == 0) site.min_order = random.spread(10, 300);
    if (kind > 1 && random.below(3) == 0) site.max_order = site.min_order + random.spread(10, 300);
    site.must_open = random.below(8) == 0;
  }
  return {sites, problem.customers(), problem.transport(), problem.shortage(), 1 + random.below(6)};
}

struct Priced {
  double location = 0;
  double total = HUGE_VAL;
};

inline Priced price(const Problem& problem, const Sites& site_of,
                    const restock::Options<>& levels = {}) {
  Priced priced;
  Warehouses rows;
  Eigen::Index open = 0;
  for (Eigen::Index i = 0; i < problem.transport().rows(); ++i) {
    const auto& site = problem.sites()[static_cast<std::size_t>(i)];
    double mean = 0;
    double variance = 0;
    for (std::size_t k = 0; k < site_of.size(); ++k) {
      if (site_of[k] != i) continue;
      mean += problem.customers()[k].demand_mean;
      variance += std::pow(problem.customers()[k].demand_sd, 2);
      priced.location += problem.transport()(i, static_cast<Eigen::Index>(k));
    }
    if (site.must_open || std::count(site_of.begin(), site_of.end(), i) > 0) {
      priced.location += site.fixed_cost;
      ++open;
    }
    if (mean > site.capacity || open > problem.max_sites()) return {HUGE_VAL};
    rows.push_back({mean, std::sqrt(variance), site.lead_time, site.order_cost, site.holding_cost,
                    site.penalty_cost, site.lead_time_sd, site.min_order, site.max_order, 0,
                    site.review_period, site.max_stock});
  }
  if (!std::isfinite(priced.location)) return priced;
  try {
    priced.total =
        priced.location +
        restock::solve(restock::Network<>(rows, problem.shortage()), levels).cost.total();
  } catch (const restock::InvalidField&) {
    return {HUGE_VAL};  // The stock does not fit.
  }
  return priced;
}

struct Optima {
  double joint = HUGE_VAL;
  Priced two_step{HUGE_VAL};
};

inline Optima enumerate(const Problem& problem, const restock::Options<>& levels = {}) {
  Optima optima;
  Sites site_of(problem.customers().size(), 0);
  for (std::size_t carried = 0; carried < site_of.size();) {  // Counts with one digit per customer.
    const Priced priced = price(problem, site_of, levels);
    optima.joint = std::min(optima.joint, priced.total);
    if (priced.location < optima.two_step.location) optima.two_step = priced;
    for (carried = 0; carried < site_of.size() && ++site_of[carried] == problem.transport().rows();
         ++carried)
      site_of[carried] = 0;
  }
  return optima;
}

}  // namespace small_designs
