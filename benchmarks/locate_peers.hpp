#pragma once

#include <chrono>
#include <restock/location/evaluator.hpp>
#include <restock/location/problem.hpp>

#include "support/random.hpp"

#ifdef RESTOCK_HAVE_CBC
#include <Cbc_C_Interface.h>
#endif

inline double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Simulated annealing on the `Evaluator`. A move gives one customer to a near site; now and then a
/// near site takes all of one site's customers. `heat` is the first temperature, as a share of the
/// cost per customer.
inline double anneal(const restock::LocationProblem<>& problem, double seconds, double heat) {
  const auto start = std::chrono::steady_clock::now();
  const Eigen::MatrixXd& transport = problem.transport();
  const auto sites = static_cast<int>(transport.rows());
  const auto at = [](auto i) { return static_cast<std::size_t>(i); };
  std::vector<Eigen::Index> site_of(problem.customers().size());
  Eigen::Array3Xd pools = Eigen::Array3Xd::Zero(3, sites);  // Customers, mean and variance.
  const auto load = [&](int k) {
    const restock::Customer<>& c = problem.customers()[at(k)];
    return Eigen::Array3d(1, c.demand_mean, c.demand_sd * c.demand_sd);
  };
  double rest = 0;
  for (int k = 0; k < transport.cols(); ++k) {
    rest += transport.col(k).minCoeff(&site_of[at(k)]);
    if (pools(0, site_of[at(k)]) == 0) rest += problem.sites()[at(site_of[at(k)])].fixed_cost;
    pools.col(site_of[at(k)]) += load(k);
  }
  restock::Evaluator<> stock(problem.network(site_of));
  Random random(1);
  double best = rest + stock.cost();
  const double first = heat * best / static_cast<double>(site_of.size());
  for (double temperature = first; seconds_since(start) < seconds;
       temperature = first * std::pow(1e-3, seconds_since(start) / seconds)) {
    for (int i = 0; i < 1000; ++i) {
      const int k = random.below(static_cast<int>(site_of.size()));
      const Eigen::Index from = site_of[at(k)];
      Eigen::Index to = site_of[at(random.below(static_cast<int>(site_of.size())))];
      for (int tries = 0; tries < 8; ++tries) {
        const Eigen::Index other =
            i == 0 ? random.below(sites)
                   : site_of[at(random.below(static_cast<int>(site_of.size())))];
        if (other != from && (to == from || transport(other, k) < transport(to, k))) to = other;
      }
      if (to == from) continue;
      const Eigen::Array3d moved = i < 2 ? Eigen::Array3d(pools.col(from)) : load(k);
      const Eigen::Array3d left =
          moved[0] == pools(0, from) ? Eigen::Array3d::Zero().eval() : pools.col(from) - moved;
      double rise = i < 2 ? 0 : transport(to, k) - transport(from, k);
      for (int c = 0; i < 2 && c < transport.cols(); ++c)
        rise += site_of[at(c)] == from ? transport(to, c) - transport(from, c) : 0;
      rise += (pools(0, to) == 0 ? problem.sites()[at(to)].fixed_cost : 0) -
              (left[0] == 0 ? problem.sites()[at(from)].fixed_cost : 0);
      const restock::Change<> loses{from, left[1], left[2]};
      const restock::Change<> gains{to, pools(1, to) + moved[1], pools(2, to) + moved[2]};
      if (rise + stock.trial({loses, gains}) - stock.cost() >
          -temperature * std::log(random.uniform(0, 1)))
        continue;
      stock.commit({loses, gains});
      pools.col(from) = left;
      pools.col(to) += moved;
      if (i < 2) std::replace(site_of.begin(), site_of.end(), from, to);
      site_of[at(k)] = to;
      rest += rise;
      best = std::min(best, rest + stock.cost());
    }
  }
  return best;
}

#ifdef RESTOCK_HAVE_CBC
/// The strong formulation of a problem without demand, to the same gap as `locate`.
inline double solve_with_cbc(const restock::LocationProblem<>& problem) {
  const auto sites = static_cast<int>(problem.sites().size());
  const auto customers = static_cast<int>(problem.customers().size());
  // Columns are the pairs and then the sites; rows are the customers and then the pairs.
  std::vector<int> starts{0};
  std::vector<int> rows;
  std::vector<double> entries;
  std::vector<double> costs;
  std::vector<std::vector<int>> links(problem.sites().size());
  for (int k = 0; k < customers; ++k) {
    for (int j = 0; j < sites; ++j) {
      if (!std::isfinite(problem.transport()(j, k))) continue;
      links[static_cast<std::size_t>(j)].push_back(customers + static_cast<int>(costs.size()));
      rows.insert(rows.end(), {k, links[static_cast<std::size_t>(j)].back()});
      entries.insert(entries.end(), {1, 1});
      costs.push_back(problem.transport()(j, k));
      starts.push_back(static_cast<int>(rows.size()));
    }
  }
  const auto pairs = static_cast<int>(costs.size());
  for (std::size_t j = 0; j < links.size(); ++j) {
    rows.insert(rows.end(), links[j].begin(), links[j].end());
    entries.resize(rows.size(), -1);
    costs.push_back(problem.sites()[j].fixed_cost);
    starts.push_back(static_cast<int>(rows.size()));
  }
  std::vector<double> low(problem.customers().size(), 1);
  std::vector<double> high = low;
  low.resize(low.size() + static_cast<std::size_t>(pairs), -1e30);
  high.resize(low.size(), 0);
  const std::vector<double> ones(costs.size(), 1);
  const std::unique_ptr<Cbc_Model, void (*)(Cbc_Model*)> model(Cbc_newModel(), Cbc_deleteModel);
  Cbc_loadProblem(model.get(), pairs + sites, customers + pairs, starts.data(), rows.data(),
                  entries.data(), nullptr, ones.data(), costs.data(), low.data(), high.data());
  for (int j = 0; j < sites; ++j) Cbc_setInteger(model.get(), pairs + j);
  Cbc_setLogLevel(model.get(), 0);
  Cbc_setParameter(model.get(), "ratioGap", "1e-4");
  Cbc_solve(model.get());
  return Cbc_getObjValue(model.get());
}
#endif
