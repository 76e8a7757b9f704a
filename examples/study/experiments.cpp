#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <ostream>
#include <random>
#include <restock/restock.hpp>

#include "study.hpp"

namespace study {
namespace {

constexpr std::array<int, 6> kSizes = {5, 10, 20, 50, 100, 200};
constexpr std::array<double, 3> kVariations = {0.1, 0.2, 0.3};
constexpr std::array<double, 3> kPenalties = {10, 50, 100};

struct Outcome {
  double saving;     ///< As a share of the baseline's cost.
  double level_gap;  ///< Between the baseline's level and the optimum's.
  double least_eigenvalue;
  int iterations;
  bool agrees;  ///< The article's algorithm reached the optimum that `solve` proves.
  bool agrees_from_95;
  bool agrees_from_99;
};

using Outcomes = std::array<std::array<Outcome, kPenalties.size()>, kVariations.size()>;

template <typename Work>
double microseconds(const Work& work) {
  constexpr int kRepeats = 200;
  const auto start = std::chrono::steady_clock::now();
  for (int i = 0; i < kRepeats; ++i) work();
  return std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - start)
             .count() /
         kRepeats;
}

/// Whether the article's algorithm reaches `optimum` from Wilson's quantities at `level`.
bool arrives_from(double level, const restock::Network<>& network, double optimum) {
  const Eigen::Index n = network.size();
  const restock::Options<> bounds;
  restock::newton::Options<> solver = article_solver();
  solver.project = [&](Eigen::VectorXd& x) {
    const double clamped = std::clamp(x[n], bounds.min_service_level, bounds.max_service_level);
    if (clamped != x[n]) x << restock::evaluate(network, clamped).order_quantity, clamped;
  };
  Eigen::VectorXd start(n + 1);
  start << restock::wilson(network), level;
  const auto result =
      restock::newton::minimize(restock::Cost<>(network), restock::Gradient<>(network),
                                restock::Hessian<>(network), start, solver);
  return result.converged() && std::abs(result.value / optimum - 1) < 1e-12;
}

/// The article stops on a small gradient, so that is what is counted.
int iterations_to_small_gradient(const restock::Network<>& network) {
  restock::newton::Options<> solver = article_solver();
  int needed = solver.max_iterations + 1;
  solver.observer = [&](const restock::newton::Iteration<>& step) {
    if (step.residual.norm() < 1e-6) needed = std::min(needed, step.index);
  };
  restock::solve_newton(network, {}, solver);
  return needed;
}

Outcome run_case(std::ostream& out, int size, double variation, double penalty) {
  const restock::Network<> network = instance(size, variation, penalty);
  const restock::Plan<> base = restock::baseline(network);
  restock::Plan<> best;
  restock::Plan<> article;
  const double solve_time = microseconds([&] { restock::solve(network, {}, best); });
  const double newton_time =
      microseconds([&] { article = restock::solve_newton(network, {}, article_solver()); });
  Eigen::VectorXd x(size + 1);
  x << best.order_quantity, best.service_level;
  const auto hessian = restock::Hessian<>(network)(x);
  const Outcome outcome{
      1 - best.cost.total() / base.cost.total(),
      std::abs(best.service_level - base.service_level),
      hessian.min_eigenvalue(),
      iterations_to_small_gradient(network),
      article.converged() && std::abs(article.cost.total() / best.cost.total() - 1) < 1e-12,
      arrives_from(0.95, network, best.cost.total()),
      arrives_from(0.99, network, best.cost.total())};
  out << fmt::format(
      "| {} | {} | {} | {:.5f} | {:.0f} | {:.5f} | {:.0f} | {:.3f}% | {}{} | {:.1f} | {:.2f} | "
      "{:.2e} | {:.2e} |\n",
      size, variation, penalty, base.service_level, base.cost.total(), best.service_level,
      best.cost.total(), 100 * outcome.saving, outcome.iterations,
      outcome.agrees ? "" : " (missed)", newton_time, solve_time, outcome.least_eigenvalue,
      hessian.max_eigenvalue());
  return outcome;
}

void print_findings(std::ostream& out, const std::vector<Outcomes>& sizes) {
  std::vector<Outcome> all;
  std::size_t corner_best = 0;
  std::size_t closing = 0;
  for (const Outcomes& grid : sizes) {
    double largest = 0;
    for (const auto& row : grid) {
      all.insert(all.end(), row.begin(), row.end());
      for (const Outcome& outcome : row) largest = std::max(largest, outcome.saving);
      if (row[0].level_gap > row[1].level_gap && row[1].level_gap > row[2].level_gap) ++closing;
    }
    if (grid.back().front().saving == largest) ++corner_best;
  }
  const auto count = [&](bool (*holds)(const Outcome&)) {
    return static_cast<std::size_t>(std::count_if(all.begin(), all.end(), holds));
  };
  const auto print = [&](const char* finding, std::size_t held, std::size_t cases) {
    out << fmt::format("| {} | {} of {} | {} |\n", finding, held, cases,
                       held == cases      ? "holds"
                       : 2 * held > cases ? "holds mostly"
                                          : "fails");
  };
  out << "\n| Finding | Cases | Verdict |\n|---|---|---|\n";
  print("The Hessian is positive definite at the optimum",
        count([](const Outcome& o) { return o.least_eigenvalue > 0; }), all.size());
  print("Ten full steps reach the optimum from the baseline's level",
        count([](const Outcome& o) { return o.agrees; }), all.size());
  print("They need at most 6", count([](const Outcome& o) { return o.iterations <= 6; }),
        all.size());
  print("They reach it from a level of 0.95",
        count([](const Outcome& o) { return o.agrees_from_95; }), all.size());
  print("They reach it from a level of 0.99",
        count([](const Outcome& o) { return o.agrees_from_99; }), all.size());
  print("The saving is largest at the lowest penalty and highest variation", corner_best,
        sizes.size());
  print("The two levels draw together as the penalty grows", closing,
        sizes.size() * kVariations.size());
}

}  // namespace

restock::Network<> instance(int size, double variation, double penalty) {
  std::mt19937_64 random(static_cast<unsigned>(size));
  // By hand, since std's distributions differ between platforms.
  const auto uniform = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random() >> 11U) * 0x1p-53;
  };
  std::vector<restock::Warehouse<>> warehouses;
  for (int i = 0; i < size; ++i) {
    const double demand = uniform(500, 5000);
    const double lead_time = uniform(1, 5);
    warehouses.push_back({demand, variation * demand, lead_time, 500 * lead_time, 1, penalty});
  }
  return restock::Network<>(warehouses);
}

restock::newton::Options<> article_solver() {
  restock::newton::Options<> solver;
  solver.full_steps = true;
  solver.max_iterations = 10;
  return solver;
}

void print_experiments(std::ostream& out) {
  out << "| N | CV | p | Baseline level | Baseline cost | Optimal level | Optimal cost | Saving | "
         "Iterations | Newton, µs | `solve`, µs | Least eigenvalue | Greatest |\n"
      << "|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n";
  std::vector<Outcomes> sizes;
  for (const int size : kSizes) {
    Outcomes& grid = sizes.emplace_back();
    for (std::size_t v = 0; v < kVariations.size(); ++v) {
      for (std::size_t p = 0; p < kPenalties.size(); ++p)
        grid[v][p] = run_case(out, size, kVariations[v], kPenalties[p]);
    }
  }
  print_findings(out, sizes);
  out << "\n| CV | Chance of negative demand in one unit of time |\n|--:|--:|\n";
  for (const double variation : {0.1, 0.2, 0.3, 0.4, 0.5, 1.0}) {
    out << fmt::format("| {} | {:.2g} |\n", variation, restock::normal_tail(1 / variation));
  }
}

}  // namespace study
