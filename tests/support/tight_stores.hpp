#pragma once

#include <restock/location/assignment.hpp>

#include "support/euclidean.hpp"

/// `problem` with `change` made to every site.
template <typename Change>
restock::LocationProblem<> with_sites(const restock::LocationProblem<>& problem,
                                      const Change& change) {
  std::vector<restock::Site<>> sites = problem.sites();
  for (restock::Site<>& site : sites) change(site);
  return {sites, problem.customers(), problem.transport(), problem.shortage()};
}

/// An invented problem in which each store holds the lead-time demand of `share` times a site's
/// usual customers, if `open` sites were open.
inline restock::LocationProblem<> tight_stores(int sites, int customers, int open,
                                               std::uint64_t seed, double share) {
  return with_sites(euclidean(sites, customers, open, seed), [&](restock::Site<>& site) {
    site.max_stock = share * site.lead_time * 100 * customers / open;
  });
}

/// The annealing of examples/own_search.cpp, from each customer's nearest site. `progress()` rises
/// from 0 and ends it at 1. `heat` is the first temperature, as a share of the cost per customer.
template <typename Progress>
double anneal_assignment(const restock::LocationProblem<>& problem,
                         const restock::Options<>& levels, double heat, const Progress& progress) {
  const Eigen::MatrixXd& transport = problem.transport();
  const auto customers = static_cast<int>(transport.cols());
  std::vector<Eigen::Index> nearest(problem.customers().size());
  for (int k = 0; k < customers; ++k) transport.col(k).minCoeff(&nearest[std::size_t(k)]);
  restock::Assignment<> now(problem, nearest, levels);
  const auto site_of = [&](int k) { return now.site_of()[static_cast<std::size_t>(k)]; };
  Random random(1);
  double best = now.total_cost();
  std::vector<restock::Transfer> move;
  for (double done = progress(); done < 1; done = progress()) {
    const int one = random.below(customers);
    const int to = random.below(static_cast<int>(transport.rows()));
    const int kind = random.below(10);
    move.assign(1, {one, to});
    for (int k = 0; kind < 2 && k < customers; ++k) {
      const bool follows =
          kind == 0 ? site_of(k) == site_of(one) : transport(to, k) < transport(site_of(k), k);
      if (follows && k != one) move.push_back({k, to});
    }
    const double temperature = heat * best / customers * std::pow(1e-3, done);
    if (now.trial(move) > now.total_cost() - temperature * std::log(random.uniform(0, 1))) continue;
    now.commit(move);
    best = std::min(best, now.total_cost());
  }
  return best;
}
