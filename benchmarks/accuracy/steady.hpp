#pragma once

#include <random>

#include "backtest.hpp"

// What a forecast costs where there is nothing to forecast: invented demand that keeps its mean,
// planned by `plan_catalogue` and by `fit_history`, which takes the mean to be steady.
namespace backtest {

/// Each period is Poisson about a gamma rate, so that `variation` adds to Poisson's own. The means
/// per period lie from `least` to `most`.
inline Catalogue invent_steady(const char* name, restock::Period period, std::size_t periods,
                               double least, double most, double variation) {
  constexpr int kItems = 500;
  Random random(2);
  std::mt19937_64 engine(3);
  Catalogue catalogue{name, period};
  for (int i = 0; i < kItems; ++i) {
    const double mean = random.spread(least, most);
    const double shape = 1 / (variation * variation);
    std::gamma_distribution<double> rate(shape, mean / shape);
    for (double& demand : catalogue.demand.emplace_back(periods))
      demand = std::poisson_distribution<int>(std::max(rate(engine), 1e-12))(engine);
  }
  return catalogue;
}

inline restock::PeriodPlan steady_plan(const restock::Item& item, std::size_t seen,
                                       std::size_t rhythm, double promise) {
  using namespace restock::detail;
  const std::vector<double> past(item.demand.begin(),
                                 item.demand.begin() + static_cast<std::ptrdiff_t>(seen));
  const auto fit = restock::fit_history(past, horizon_of(item.warehouse), rhythm);
  const Stocking stocking = stocking_of(item, {fit.mean, fit.sd * fit.sd}, fit.whole, 0);
  const auto plan =
      restock::solve_fill_rate(network_of({stocking}, restock::Shortage::lost_sales), promise);
  return {fit.mean, plan.order_quantity[0], plan.reorder_point[0]};
}

/// `fit_history`, refitted at the same times and replayed on the same periods as the forecast.
inline restock::detail::Outcome steady_outcome(const std::vector<restock::Item>& items,
                                               restock::Period period, double promise) {
  using namespace restock::detail;
  const std::size_t periods = items[0].demand.size();
  const Timetable timetable(periods, options_for(period, promise));
  std::vector<restock::ItemPlan> plans(items.size());
  cli::in_parallel(items.size(), [&](std::size_t i) {
    Course course{timetable.first_replayed() - warm_up_of(items[i], timetable.calendar())};
    for (std::size_t at = course.first; at < periods; ++at) {
      const std::size_t seen = timetable.planned_at(at);
      course.plans.push_back(at == course.first || at == seen
                                 ? steady_plan(items[i], seen, timetable.calendar().bucket, promise)
                                 : course.plans.back());
    }
    const Replayer replayer(items[i], restock::Shortage::lost_sales, timetable.calendar(),
                            timetable.first_replayed());
    plans[i].replayed = replayer.run(course, StartingPositions::kMostStarts, false);
    plans[i].replayed_demand = replayer.demand();
  });
  const restock::ReplayTotals totals =
      total_replays(items, plans, [&](std::size_t i) { return &*plans[i].replayed; });
  return {totals.units_filled, totals.mean_stock};
}

}  // namespace backtest
