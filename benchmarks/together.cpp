// Times `plan_together` against solving the same invented products apart, on one thread.
// Usage: together [PRODUCTS]
#include <fmt/format.h>

#include <chrono>
#include <iostream>
#include <restock/planning/together.hpp>

#include "support/random.hpp"

namespace {

using namespace restock;

constexpr std::size_t kSites = 5;

struct Catalogue {
  std::vector<Network<>> products;
  std::vector<ItemTerms> items;
};

/// Demand spans four orders of magnitude, and prices three. Time is in weeks.
Catalogue invent(std::size_t count, bool reviewed, bool penalties) {
  Random random(1);
  Catalogue catalogue;
  for (std::size_t k = 0; k < count; ++k) {
    const double mean = random.spread(0.2, 2000);
    const double price = random.spread(0.5, 500);
    Warehouse<> w{mean, std::sqrt(mean) + mean * random.spread(0.3, 1), random.spread(1, 8),
                  random.spread(10, 100), price * random.uniform(0.003, 0.006)};
    if (penalties) w.penalty_cost = price * random.spread(0.3, 2);
    std::vector<Distribution<>> demand;
    if (reviewed) {
      w.review_period = 1;
      demand.push_back(fit(Family::gamma, w, Units::whole));
    }
    catalogue.products.emplace_back(Warehouses{w},
                                    reviewed ? Shortage::backorders : Shortage::lost_sales, demand);
    catalogue.items.push_back({{price, random.spread(0.1, 10), k % kSites}});
  }
  return catalogue;
}

/// The least of a few runs, unless one takes long.
template <typename Work>
double seconds(const Work& work) {
  constexpr double kEnough = 1.5;
  double least = HUGE_VAL;
  for (double spent = 0; spent < kEnough;) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const double once =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    least = std::min(least, once);
    spent += once;
  }
  return least;
}

/// The largest share that is left of a limit which has a price.
double slack(const LimitReport& report, const PlanningGoal& goal, const SharedLimits& limits) {
  double most = report.budget_price > 0 ? 1 - report.plan.stock_value / limits.budget : 0;
  if (report.fill_rate_price > 0)
    most = std::max(most, 1 - (1 - report.plan.fill_rate) / (1 - goal.target.value));
  for (std::size_t site = 0; site < limits.room.size(); ++site) {
    if (report.rent[site] > 0)
      most = std::max(most, 1 - report.room_used[site] / limits.room[site]);
  }
  return most;
}

void run(std::size_t count, bool reviewed, bool penalties) {
  // The limits, as a share of what the plan would take without them. A fill rate leaves less play.
  const double cut = penalties ? 0.85 : 0.99;
  const Catalogue catalogue = invent(count, reviewed, penalties);
  const PlanningGoal goal{penalties ? Target() : Target{Target::fill_rate, 0.95}};
  const double apart = seconds([&] {
    std::vector<ProductPlan> plans;
    plans.reserve(count);
    for (const Network<>& product : catalogue.products)
      plans.push_back(plan_product(product, goal));
  });
  const auto show = [&](const char* name, const PlanningGoal& aim, const SharedLimits& limits) {
    LimitReport report;
    const double together = seconds(
        [&] { report = plan_together(catalogue.products, catalogue.items, aim, limits).report; });
    if (!report.refusals.empty()) throw InvalidField(report.refusals.front());
    fmt::print("| {} | {} | {:.2f} | {:.1f} | {:.0e} | {} |\n", reviewed ? "Reviewed" : "Textbook",
               name, together, together / apart, slack(report, aim, limits),
               report.cost_gap ? fmt::format("{:.0e}", *report.cost_gap / report.plan.cost) : "");
  };
  SharedLimits unlimited{penalties ? Overall::none : Overall::units};
  unlimited.room.assign(kSites, HUGE_VAL);
  const LimitReport loose =
      plan_together(catalogue.products, catalogue.items, goal, unlimited).report;
  std::vector<double> room = loose.room_used;
  for (double& volume : room) volume *= cut;
  const double budget = cut * loose.plan.stock_value;
  const double floor = unlimited.min_fill_rate;
  if (penalties) {
    show("Penalties, budget", goal, {Overall::none, floor, budget});
    show("Penalties, five rooms", goal, {Overall::none, floor, HUGE_VAL, room});
    show("Penalties, budget and rooms", goal, {Overall::none, floor, budget, room});
  } else {
    show("Overall fill rate", goal, {Overall::units});
    show("Budget for fill rate", {}, {Overall::units, floor, loose.plan.stock_value});
    show("Overall fill rate, budget and rooms", goal, {Overall::units, floor, budget, room});
  }
}

}  // namespace

int main(int argc, char** argv) try {
  const std::size_t count = argc > 1 ? std::stoul(argv[1]) : 100000;
  fmt::print(
      "| Model | Limits | Seconds | Over solving apart | Slack | Gap "
      "|\n|---|---|--:|--:|--:|--:|\n");
  for (const bool reviewed : {false, true}) {
    for (const bool penalties : {false, true}) run(count, reviewed, penalties);
  }
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
