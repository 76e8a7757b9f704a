// The location search on public instances, over ten seeds. docs/embedding.md names their sources.
#include <fmt/core.h>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <restock/location/locate.hpp>

#include "input/places.hpp"

namespace {

/// OR-Library's format, with demand set to zero: only fixed and transport costs count.
restock::LocationProblem<> read_or_library(const std::string& path) {
  std::ifstream file(path);
  std::size_t sites = 0;
  std::size_t customers = 0;
  std::string unused;
  if (!(file >> sites >> customers) || sites > 5000 || customers > 5000)
    throw std::runtime_error("cannot read " + path);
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

/// Cities that are both customers and sites, with invented inventory costs.
restock::LocationProblem<> read_cities(const std::string& path) {
  const cli::ReadFlags flags{
      {},
      {"lead_time=1", "order_cost=10000", "holding_cost=200", "penalty_cost=5000", "demand_sd=0"},
      {},
      {},
      {}};
  std::ofstream quiet;
  cli::Log log(quiet);
  cli::Reader reader(flags, cli::kLocateFields, std::cin, log);
  const restock::LocationProblem<> read =
      cli::read_places({path, path, {}, 0.6}, {}, reader).problem;
  std::vector<restock::Customer<>> customers = read.customers();
  for (restock::Customer<>& customer : customers) customer.demand_sd = 0.5 * customer.demand_mean;
  return {read.sites(), customers, read.transport()};
}

void measure(const std::filesystem::path& path) {
  const restock::LocationProblem<> problem =
      path.extension() == ".csv" ? read_cities(path) : read_or_library(path);
  restock::Design<> best;
  double worst = 0;
  double slowest = 0;
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const auto start = std::chrono::steady_clock::now();
    const restock::Design<> design = restock::locate(problem, {{}, seed});
    slowest = std::max(
        slowest, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    worst = std::max(worst, design.total_cost());
    if (seed == 1 || design.total_cost() < best.total_cost()) best = design;
  }
  std::sort(best.site_of.begin(), best.site_of.end());
  const auto open = std::unique(best.site_of.begin(), best.site_of.end()) - best.site_of.begin();
  fmt::print("| {} | {:.3f} | {:.4f}% | {:.2f} | {} | {:.2f}% |\n", path.stem().string(),
             best.total_cost(), 100 * (worst / best.total_cost() - 1), slowest, open,
             100 * (1 - best.total_cost() / best.two_step_cost));
}

}  // namespace

int main(int argc, char** argv) try {
  fmt::print(
      "| Instance | Best cost | Worst seed above it | Slowest seed, s | Open sites | Saving over "
      "two steps |\n|---|--:|--:|--:|--:|--:|\n");
  std::for_each(argv + 1, argv + argc, measure);
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
