// `locate` on the public instances that are named, or else on invented ones. docs/location_model.md
// has the sources.
#include <fmt/format.h>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <numeric>
#include <restock/location/locate.hpp>

#include "input/places/places.hpp"
#include "locate_peers.hpp"
#include "support/tight_stores.hpp"

namespace {

std::pair<std::size_t, std::size_t> read_sizes(std::istream& file, const std::string& path) {
  std::pair<std::size_t, std::size_t> sizes;
  if (!(file >> sizes.first >> sizes.second) || sizes.first > 5000 || sizes.second > 5000)
    throw std::runtime_error("cannot read " + path);
  return sizes;
}

/// OR-Library's format, with demand set to zero: only fixed and transport costs count.
restock::LocationProblem<> read_or_library(const std::string& path) {
  std::ifstream file(path);
  const auto [sites, customers] = read_sizes(file, path);
  std::string unused;
  std::vector<restock::Site<>> places(sites, {0, 1, 1, 1, 1});
  for (restock::Site<>& site : places) file >> unused >> site.fixed_cost;
  Eigen::MatrixXd transport(sites, customers);
  for (auto costs : transport.colwise()) {
    file >> unused;
    for (double& cost : costs) file >> cost;
  }
  if (!file) throw std::runtime_error(path + " is cut short");
  return {places, std::vector<restock::Customer<>>(customers), transport};
}

/// Holmberg's format: capacities, fixed costs, demands and then costs. Inventory is negligible.
restock::LocationProblem<> read_holmberg(const std::string& path) {
  std::ifstream file(path);
  const auto [count, customers] = read_sizes(file, path);
  std::vector<restock::Site<>> sites(count, {0, 1, 1e-12, 1e-12, 0});
  std::vector<restock::Customer<>> people(customers);
  Eigen::MatrixXd transport(count, customers);
  for (restock::Site<>& site : sites) file >> site.capacity;
  for (restock::Site<>& site : sites) file >> site.fixed_cost;
  for (restock::Customer<>& customer : people) file >> customer.demand_mean;
  for (double& cost : transport.reshaped()) file >> cost;
  if (!file) throw std::runtime_error(path + " is cut short");
  return {sites, people, transport};
}

/// Cities that are both customers and sites, with invented inventory costs.
restock::LocationProblem<> read_cities(const std::string& path) {
  cli::ReadFlags flags;
  flags.values = {"lead_time=1", "order_cost=10000", "holding_cost=200", "penalty_cost=5000",
                  "demand_sd=0"};
  std::ofstream quiet;
  cli::Log log(quiet);
  cli::Reader reader(flags, cli::kLocateFields, std::cin, log);
  const restock::LocationProblem<> read =
      cli::read_places({path, path, {}, 0.6}, {}, reader).problem;
  std::vector<restock::Customer<>> customers = read.customers();
  for (restock::Customer<>& customer : customers) customer.demand_sd = 0.5 * customer.demand_mean;
  return {read.sites(), customers, read.transport()};
}

struct Run {
  restock::Design<> design;
  double seconds = 0;
  double silence = 0;  ///< The longest time without a call of `progress`.

  double gap() const { return 1 - design.lower_bound / design.total_cost(); }
};

Run run(const restock::LocationProblem<>& problem, double limit) {
  Run result;
  restock::LocateOptions<> options;
  options.time_limit = limit;
  options.progress = [&](const restock::LocateProgress<>& now) {
    result.silence =
        std::max(result.silence, now.seconds - std::exchange(result.seconds, now.seconds));
    return true;
  };
  const auto start = std::chrono::steady_clock::now();
  result.design = restock::locate(problem, options);
  result.seconds = seconds_since(start);
  return result;
}

/// One row, for the worst of the problems.
void prove(const std::string& name, const std::vector<restock::LocationProblem<>>& problems,
           double limit = 60) {
  double gap = 0;
  double slowest = 0;
  double total = 0;
  double peer = 0;
  double cost = 0;
  for (const auto& problem : problems) {
    const Run one = run(problem, limit);
    gap = std::max(gap, one.gap());
    slowest = std::max(slowest, one.seconds);
    total += one.seconds;
    cost = one.design.total_cost();
#ifdef RESTOCK_HAVE_CBC
    if (problem.customers()[0].demand_mean > 0) continue;
    const auto start = std::chrono::steady_clock::now();
    const double optimum = solve_with_cbc(problem);
    peer += seconds_since(start);
    if (std::abs(optimum / cost - 1) > 1e-4 || one.design.lower_bound > optimum * (1 + 1e-9))
      throw std::runtime_error(name + ": Cbc disagrees");
#endif
  }
  fmt::print("| {} | {} | {:.1e} | {:.3f} | {} |\n", name,
             problems.size() == 1 ? fmt::format("{:.1f}", cost) : "", gap, slowest,
             peer > 0 ? fmt::format("{:.1f}", peer / total) : "");
  std::fflush(stdout);
}

void prove_invented(int sites, int customers, int open, std::uint64_t seeds, double reach = 2) {
  std::vector<restock::LocationProblem<>> problems;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed)
    problems.push_back(euclidean(sites, customers, open, seed, reach == 2, reach));
  prove(fmt::format("{} × {}{}, {} seeds", sites, customers,
                    reach < 2 ? ", short reach, no demand" : "", seeds),
        problems);
}

void race(int sites, int customers, int open, const std::vector<double>& limits) {
  const auto problem = euclidean(sites, customers, open, 1);
  const Run longest = run(problem, limits.back());
  for (const double limit : limits) {
    const Run one = limit == limits.back() ? longest : run(problem, limit);
    // The annealing gets the better of two temperatures, and is left out of the longest runs.
    const double peer =
        limit > 10 ? 0 : std::min(anneal(problem, limit, 0.1), anneal(problem, limit, 1));
    const auto above = [&](double cost) {
      return cost > 0 ? fmt::format("{:.2f}%", 100 * (cost / longest.design.total_cost() - 1)) : "";
    };
    fmt::print("| {} × {} | {} | {} | {} | {:.1e} | {:.2f} |\n", sites, customers, limit,
               above(one.design.total_cost()), above(peer), one.gap(), one.silence);
    std::fflush(stdout);
  }
}

/// One row for three seeds. The annealing gets the same time, and the better of two temperatures.
template <typename Draw>
void race_under_limits(const std::string& name, double overflow, double seconds, const Draw& draw) {
  restock::LocateOptions<> options;
  options.levels.overflow_probability = overflow;
  options.time_limit = seconds;
  double gap = 0;
  double above = -1;
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const restock::LocationProblem<> problem = draw(seed);
    const auto start = std::chrono::steady_clock::now();
    const restock::Design<> design = restock::locate(problem, options);
    const double taken = seconds_since(start);
    gap = std::max(gap, 1 - design.lower_bound / design.total_cost());
    for (const double heat : {0.2, 2.0}) {
      const auto since = std::chrono::steady_clock::now();
      const double peer = anneal_assignment(problem, options.levels, heat,
                                            [&] { return seconds_since(since) / taken; });
      if (peer < design.lower_bound) throw std::runtime_error(name + ": the bound is too high");
      above = std::max(above, design.total_cost() / peer - 1);
    }
  }
  fmt::print("| {} | {} | {:.1f}% | {:+.1f}% |\n", name, seconds, 100 * gap, 100 * above);
  std::fflush(stdout);
}

void race_under_limits(int sites, int customers, int open, double seconds) {
  const std::string size = fmt::format("{} × {}, ", sites, customers);
  constexpr double kReview = 0.2;
  race_under_limits(size + "strict stores", 0, seconds, [&](std::uint64_t seed) {
    return tight_stores(sites, customers, open, seed, 0.9);
  });
  race_under_limits(
      size + "stores that may overflow, reviewed", 0.05, seconds, [&](std::uint64_t seed) {
        return with_sites(tight_stores(sites, customers, open, seed, 0.4),
                          [&](restock::Site<>& site) { site.review_period = kReview; });
      });
  race_under_limits(size + "small orders, reviewed", 0, seconds, [&](std::uint64_t seed) {
    return with_sites(euclidean(sites, customers, open, seed), [&](restock::Site<>& site) {
      site.review_period = kReview;
      site.max_order = 12.0 * customers / open;  // About a quarter of the free quantity.
    });
  });
}

}  // namespace

int main(int argc, char** argv) try {
  fmt::print(
      "| Instance | Cost | Proved gap | Seconds | Cbc's time over ours |\n|---|--:|--:|--:|--:|\n");
  for (const std::filesystem::path path : std::vector<std::string>(argv + 1, argv + argc)) {
    const std::string name = path.stem().string();
    prove(name,
          {path.extension() == ".csv" ? read_cities(path)
           : name[0] == 'p'           ? read_holmberg(path)
                                      : read_or_library(path)},
          5);
  }
  if (argc > 1) return 0;
  prove_invented(150, 150, 12, 10);
  prove_invented(100, 300, 10, 10);
  prove_invented(100, 1000, 8, 5);
  prove_invented(100, 300, 10, 5, 0.15);
  const auto loose = euclidean(100, 300, 10, 1);
  std::vector<restock::Site<>> tight = loose.sites();
  for (restock::Site<>& site : tight) site.capacity = 2500;
  prove("100 × 300, room for 25 customers a site", {{tight, loose.customers(), loose.transport()}},
        10);
  fmt::print(
      "\n| Instance | Seconds | Above the longest run's cost | The annealing's | Proved gap | "
      "Longest silence, s |\n|---|--:|--:|--:|--:|--:|\n");
  race(200, 5000, 25, {1, 5, 60});
  race(500, 20000, 50, {2, 30});
  fmt::print(
      "\n| Instance | Seconds | Proved gap | Above the annealing's cost |\n|---|--:|--:|--:|\n");
  race_under_limits(8, 30, 2, 0.2);
  race_under_limits(30, 150, 5, 1);
  race_under_limits(100, 1000, 12, 4);
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
