// Measures the hub's model and search on invented networks. docs/hub_model.md has the results.
// Usage: hub model | hub search | hub scale
#include <fmt/format.h>

#include <chrono>
#include <iostream>

#include "hub_rival.hpp"
#include "parallel.hpp"

namespace {

using namespace restock;
using Figures = Eigen::ArrayXd;

template <typename Work>
double seconds(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double percent_within(const Figures& errors, double most) {
  return 100 * (errors.abs() <= most).cast<double>().mean();
}

void measure_model(Shortage shortage) {
  constexpr Eigen::Index kNetworks = 100;
  constexpr int kCycles = 20000;
  Figures worst_fill(kNetworks);
  Figures cost(kNetworks);
  Figures saving(kNetworks);
  Figures hub_fill(kNetworks);
  cli::in_parallel(kNetworks, [&](std::size_t seed) {
    hub_grid::Case one = hub_grid::invent(static_cast<int>(seed), shortage);
    one.goal.with_baseline = true;
    const HubPlan plan = solve_with_hub(one.hub, one.network, one.goal);
    const hub_grid::Errors errors = hub_grid::errors(one, plan, kCycles);
    const auto k = static_cast<Eigen::Index>(seed);
    worst_fill[k] = *std::max_element(errors.fill_rates.begin(), errors.fill_rates.end(),
                                      [](double a, double b) { return std::abs(a) < std::abs(b); });
    cost[k] = errors.cost;
    saving[k] = 1 - plan.cost.total() / plan.baseline_cost.value();
    hub_fill[k] = plan.hub.fill_rate;
  });
  fmt::print(
      "| {} | {:.0f}%; {:+.1f} to {:+.1f} | {:.0f}%; {:+.1f} to {:+.1f}% | {:.1f}%; {:.0f}% | "
      "{:.0f}% |\n",
      shortage == Shortage::lost_sales ? "Lost sales" : "Backorders",
      percent_within(worst_fill, 0.01), 100 * worst_fill.minCoeff(), 100 * worst_fill.maxCoeff(),
      percent_within(cost, 0.02), 100 * cost.minCoeff(), 100 * cost.maxCoeff(), 100 * saving.mean(),
      100 * saving.maxCoeff(), 100 * hub_fill.mean());
}

/// How much dearer our plan is than the rival's, and how many times as fast. The rival also starts
/// from our plan, which is not timed, and both are priced on customers that it has not met.
std::pair<double, double> race(const hub_grid::Case& one) {
  constexpr int kCycles = 5000;
  constexpr std::uint64_t kFreshPaths = 4;
  HubPlan plan;
  const double ours = seconds([&] { plan = solve_with_hub(one.hub, one.network, one.goal); });
  std::optional<hub_rival::Path> path;
  hub_rival::Found rival{};
  const double theirs = seconds(
      [&] { rival = hub_rival::Search(one, path.emplace(one, kCycles, 0)).from_nothing(); });
  // The rival would take the remainder that our reorder point allows for as stock.
  plan.policies.hub.reorder_point =
      detail::multiple_below(plan.policies.hub.reorder_point, plan.common_lot);
  const hub_rival::Found from_ours =
      hub_rival::Search(one, path.value()).improve(plan.policies, plan.common_lot, true);
  if (from_ours.cost < rival.cost) rival = from_ours;
  Eigen::Array2d costs(0, 0);
  for (std::uint64_t seed = 1; seed <= kFreshPaths; ++seed) {
    const hub_rival::Path& fresh = path.emplace(one, kCycles, seed);
    costs += Eigen::Array2d(fresh.cost(plan.policies), fresh.cost(rival.policies));
  }
  return {costs[0] / costs[1] - 1, theirs / ours};
}

void measure_search() {
  constexpr Eigen::Index kNetworks = 42;  // Each size meets each family, with both goals.
  Figures dearer(kNetworks);
  Figures faster(kNetworks);
  cli::in_parallel(kNetworks, [&](std::size_t seed) {
    const auto k = static_cast<Eigen::Index>(seed);
    std::tie(dearer[k], faster[k]) =
        race(hub_grid::invent(static_cast<int>(seed), Shortage::backorders));
    std::cerr << fmt::format("network {}: {:+.2f}%, {:.0f} times\n", seed, 100 * dearer[k],
                             faster[k]);
  });
  fmt::print("Dearer than the rival: {:+.2f}% on average, from {:+.1f} to {:+.1f}%.\n",
             100 * dearer.mean(), 100 * dearer.minCoeff(), 100 * dearer.maxCoeff());
  fmt::print("Faster: {:.0f} times as a geometric mean, from {:.0f} to {:.0f}.\n",
             std::exp(faster.log().mean()), faster.minCoeff(), faster.maxCoeff());
}

void measure_scale() {
  constexpr int kNetworks = 6;  // Each family, with both goals.
  fmt::print("| Warehouses | Seconds | Milliseconds per warehouse |\n|--:|--:|--:|\n");
  for (const int size : {3, 10, 30, 100, 300, 1000}) {
    double sum = 0;
    for (int seed = 0; seed < kNetworks; ++seed) {
      const hub_grid::Case one = hub_grid::invent(seed, Shortage::backorders, size);
      sum += seconds([&] { solve_with_hub(one.hub, one.network, one.goal); });
    }
    fmt::print("| {} | {:.2g} | {:.1f} |\n", size, sum / kNetworks, 1000 * sum / kNetworks / size);
  }
}

}  // namespace

int main(int argc, char** argv) try {
  const std::string what = argc == 2 ? argv[1] : "";
  if (what == "model") {
    fmt::print(
        "| Shortage | All fill rates within 1 point; range | Cost within 2%; range | Saving over a "
        "hub at 95%: mean; most | Hub's fill rate |\n|---|--:|--:|--:|--:|\n");
    measure_model(Shortage::backorders);
    measure_model(Shortage::lost_sales);
  } else if (what == "search") {
    measure_search();
  } else if (what == "scale") {
    measure_scale();
  } else {
    throw std::invalid_argument("usage: hub model | hub search | hub scale");
  }
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
