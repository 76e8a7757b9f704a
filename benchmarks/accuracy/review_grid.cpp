// Plans under review against simulation, over a seeded grid of invented warehouses: do they keep
// their promise, and could another policy do so for less? docs/review.md has the table.
//
// Usage: review_grid [CASES_PER_ROW [SEED]]. Cases that are far off go to standard error.
#include "support/review_grid.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <numeric>

#include "rival_search.hpp"

namespace {

using restock::Family;

/// What a plan costs beyond the best rival, as a share of that; 0 if it is the cheaper.
double excess_cost(const review_grid::Case& one, const restock::Plan<>& plan,
                   const review_grid::Outcome& outcome) {
  const rival::SlotRun run(one.network);
  const double q = plan.order_quantity[0];
  const double r = plan.reorder_point[0];
  const rival::Seen own = run(q, r);
  // The rivals' demand is luckier or less so than the long run's, by as much as for the plan.
  const double target = one.fill_rate + own.fill_rate - outcome.seen.fill_rate.mean;
  const double level = 0.5 + own.level - outcome.seen.service_level.mean;
  const restock::Distribution<>& y = one.network.distribution(0);
  const double reach = y.upper_quantile(0.02) - y.mean() + q / 4 + 1;
  const double best =
      rival::Search(run, one.fill_rate > 0 ? target : 0, level, reach).least_cost(q, r);
  return std::max(own.cost / best - 1, 0.0);
}

/// In points or percent.
struct Figures {
  std::vector<double> fill, level, cost, excess;

  void add(const review_grid::Outcome& outcome, double over) {
    fill.push_back(100 * outcome.fill_gap());
    level.push_back(100 * outcome.level_gap());
    cost.push_back(100 * outcome.cost_gap());
    excess.push_back(100 * over);
  }
};

double percent_within(const std::vector<double>& gaps, double limit) {
  const auto count =
      std::count_if(gaps.begin(), gaps.end(), [&](double x) { return std::abs(x) <= limit; });
  return 100 * static_cast<double>(count) / static_cast<double>(gaps.size());
}

std::string summary(const std::vector<double>& gaps, double limit) {
  const auto [low, high] = std::minmax_element(gaps.begin(), gaps.end());
  return fmt::format("{:.0f}%; {:+.1f} to {:+.1f}", percent_within(gaps, limit), *low, *high);
}

void print_row(const std::string& name, const Figures& row) {
  const double mean = std::accumulate(row.excess.begin(), row.excess.end(), 0.0) /
                      static_cast<double>(row.excess.size());
  fmt::print("| {} | {} | {} | {} | {:.2f}%; {:.0f}%; {:.1f}% |\n", name, summary(row.fill, 1),
             summary(row.level, 2), summary(row.cost, 2), mean, percent_within(row.excess, 5),
             *std::max_element(row.excess.begin(), row.excess.end()));
  std::fflush(stdout);
}

void report_if_far_off(const review_grid::Case& one, const restock::Plan<>& plan,
                       const Figures& row) {
  if (std::abs(row.fill.back()) < 1.3 && row.excess.back() < 3 && std::abs(row.level.back()) < 5)
    return;
  const restock::Warehouse<>& w = one.warehouse();
  fmt::print(stderr,
             "D {:.4g}, s {:.4g}, T {}, R {}, K {:.4g}, p {:.4g}, target {}: Q {:.4g}, r {:.4g}; "
             "fill {:+.1f}, "
             "level {:+.1f}, cost {:+.1f}%, excess {:.1f}%\n",
             w.demand_mean, w.demand_sd, w.lead_time, *w.review_period, w.order_cost,
             w.penalty_cost, one.fill_rate, plan.order_quantity[0], plan.reorder_point[0],
             row.fill.back(), row.level.back(), row.cost.back(), row.excess.back());
}

}  // namespace

int main(int argc, char** argv) {
  const int cases = argc > 1 ? std::stoi(argv[1]) : 60;
  Random random(argc > 2 ? std::stoull(argv[2]) : 1);
  fmt::print(
      "| Demand, shortage | Fill rate: within 1 point; range | Level: within 2 points; range | "
      "Cost: within 2%; range | Above the best rival: mean; within 5%; worst "
      "|\n|---|--:|--:|--:|--:|\n");
  Figures all;
  for (const auto shortage : {restock::Shortage::lost_sales, restock::Shortage::backorders}) {
    for (const auto& [name, family] :
         {std::pair("Gamma", Family::gamma), std::pair("Poisson", Family::poisson),
          std::pair("Negative binomial", Family::negative_binomial)}) {
      Figures row;
      for (int i = 0; i < cases; ++i) {
        const auto one =
            review_grid::draw(family, i % 3 == 2 ? 7 : i % 3, shortage, i % 2 == 0, random);
        const restock::Plan<> plan = one.plan();
        const review_grid::Outcome outcome = review_grid::run(one, plan, 2000);
        const double excess = excess_cost(one, plan, outcome);
        row.add(outcome, excess);
        all.add(outcome, excess);
        report_if_far_off(one, plan, row);
      }
      print_row(
          name + std::string(shortage == restock::Shortage::lost_sales ? ", lost" : ", backorders"),
          row);
    }
  }
  print_row("All", all);
}
