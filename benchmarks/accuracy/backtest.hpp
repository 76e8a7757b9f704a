#pragma once

#include <cmath>
#include <map>
#include <numeric>
#include <restock/planning/catalogue.hpp>

#include "catalogue_file.hpp"
#include "parallel.hpp"
#include "support/random.hpp"

// The rolling backtest of a catalogue, with invented lead times and costs, and lost sales.
namespace backtest {

inline constexpr double kPromise = 0.95;

enum class Setting {
  fixed,  ///< One lead time, and given order quantities.
  mixed   ///< Lead times from 3 to 60 days, and optimised quantities.
};

/// In periods.
struct Usual {
  double days;
  double lead_time;
  double order_lasts;
};

inline Usual usual_of(restock::Period period) {
  if (period == restock::Period::day) return {1, 7, 14};
  if (period == restock::Period::week) return {7, 2, 4};
  return {period == restock::Period::month ? 365.0 / 12 : 365.0 / 4, 1, 2};
}

/// Since the first sale, and over the first two thirds if it sold in them.
inline double usual_demand(const std::vector<double>& demand) {
  const auto first = std::find_if(demand.begin(), demand.end(), [](double x) { return x > 0; });
  const auto early = demand.begin() + static_cast<std::ptrdiff_t>(demand.size() * 2 / 3);
  const auto last = first < early ? early : demand.end();
  double sum = 0;
  for (auto at = first; at != last; ++at) sum += std::isnan(*at) ? 0 : *at;
  return first == last ? 0 : sum / static_cast<double>(last - first);
}

/// Holding a unit costs 1 per period. An order costs what makes Wilson's quantity last as usual, or
/// in the mixed setting from half to twice as long.
inline std::vector<restock::Item> items_of(const Catalogue& catalogue, Setting setting, int seed) {
  const Usual usual = usual_of(catalogue.period);
  const bool mixed = setting == Setting::mixed;
  Random random(static_cast<std::uint64_t>(seed));
  std::vector<restock::Item> items;
  for (const std::vector<double>& demand : catalogue.demand) {
    const double mean = usual_demand(demand);
    const double lasts = usual.order_lasts * (mixed ? random.spread(0.5, 2) : 1);
    const double lead = mixed ? std::round(random.spread(3, 60)) / usual.days : usual.lead_time;
    restock::Warehouse<> w{0, 0, lead, mean * lasts * lasts / 2, 1, 0};
    if (!mixed) w.min_order = w.max_order = std::max(std::round(mean * lasts), 1.0);
    items.push_back({demand, w});
  }
  return items;
}

inline restock::CatalogueOptions options_for(restock::Period period, double promise,
                                             restock::Overall overall = restock::Overall::none) {
  restock::CatalogueOptions options{period, {{restock::Target::fill_rate, promise}}};
  options.for_each = cli::in_parallel;
  options.limits.overall = overall;
  return options;
}

/// Where `stock_for_service` starts. Each step from there adds 1 to the promise's log-odds.
inline constexpr double kUsualStep = restock::detail::kUsualZ;

inline double promise_at(double step) {
  return restock::detail::shifted(kPromise, step - kUsualStep);
}

template <typename OutcomeAt>
double stock_at_promise_of(const OutcomeAt& outcome_at) {
  const auto outcome = restock::detail::stock_for_service(kPromise, outcome_at);
  return outcome ? outcome->mean_stock : NAN;
}

/// Stocks are in periods of the replayed demand.
struct Result {
  double units_filled;  ///< For the usual promise, as are the next two.
  double fill_rate;
  double promised_stock;
  double stock;  ///< For a share of units that equals that promise, as is the plain rule's.
  double plain_stock;
  double demand = 0;  ///< Per period.
};

inline double demand_per_period(const restock::CataloguePlan& plan) {
  double sum = 0;
  for (const restock::ItemPlan& item : plan.items) {
    if (item.replayed) sum += item.replayed_demand / static_cast<double>(item.past.size());
  }
  return sum;
}

inline Result run(const std::vector<restock::Item>& items, restock::Period period,
                  restock::Overall overall = restock::Overall::none) {
  restock::CataloguePlan usual =
      restock::plan_catalogue(items, options_for(period, kPromise, overall));
  if (usual.replay_kind != restock::ReplayKind::rolling)
    throw std::invalid_argument("a history is too short for a rolling backtest");
  const double demand = demand_per_period(usual);
  usual.items.clear();
  std::map<double, restock::CataloguePlan> plans{{kUsualStep, usual}};
  const auto stock_at_promise = [&](bool plain) {
    const auto outcome_at = [&](double step) {
      if (plans.count(step) == 0) {
        plans[step] =
            restock::plan_catalogue(items, options_for(period, promise_at(step), overall));
        plans[step].items.clear();
      }
      const restock::CataloguePlan& plan = plans[step];
      const double stock = plain ? plan.plain_rule_stock.value_or(NAN) : plan.replayed.mean_stock;
      return restock::detail::Outcome{plan.replayed.units_filled, stock};
    };
    return stock_at_promise_of(outcome_at) / demand;
  };
  const restock::ReplayTotals& totals = usual.replayed;
  return {totals.units_filled,     totals.fill_rate,       totals.mean_stock / demand,
          stock_at_promise(false), stock_at_promise(true), demand};
}

}  // namespace backtest
