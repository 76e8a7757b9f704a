// Where the model's optimal policy performs as predicted, and where it does not. Inputs are
// invented.
#include <fmt/format.h>

#include <restock/model/fit.hpp>
#include <restock/simulation/simulate.hpp>
#include <restock/solve/solve.hpp>

namespace {

using restock::Family;
using restock::Orders;

/// The promised and the simulated level, and the simulated cost against the promised.
std::string figures(const restock::Warehouse<>& w, Family family, restock::Shortage shortage,
                    Orders orders) {
  const restock::Network<> network({w}, shortage, {restock::fit(family, w)});
  const restock::Plan<> plan = restock::solve(network);
  const auto seen = restock::simulate(network, 0, plan.order_quantity[0], plan.reorder_point[0],
                                      {1, 400000, orders});
  return fmt::format("{:.1f}%, {:.1f}% | {:+.1f}%", 100 * plan.service_level,
                     100 * seen.service_level.mean,
                     100 * (seen.total_cost.mean / plan.cost.total() - 1));
}

void compare(const char* name, const restock::Warehouse<>& w, Family family,
             Orders orders = Orders::any_amount) {
  restock::Warehouse<> reviewed = w;
  reviewed.review_period = 0;
  for (const auto shortage : {restock::Shortage::lost_sales, restock::Shortage::backorders}) {
    fmt::print("| {} | {} | {} | {} |\n", name,
               shortage == restock::Shortage::lost_sales ? "lost" : "backorder",
               figures(w, family, shortage, orders), figures(reviewed, family, shortage, orders));
  }
}

}  // namespace

int main() {
  fmt::print(
      "| Case | Shortage | Textbook: level promised, simulated | Cost | With `review_period` 0: "
      "level | Cost |\n|---|---|--:|--:|--:|--:|\n");
  compare("Normal, CV 0.1", {1000, 100, 1, 1000, 1, 20}, Family::normal);
  compare("Normal, CV 0.3", {1000, 300, 1, 1000, 1, 20}, Family::normal);
  compare("Normal, CV 0.8", {1000, 800, 1, 1000, 1, 20}, Family::normal);
  compare("Gamma, CV 0.8", {1000, 800, 1, 1000, 1, 20}, Family::gamma);
  compare("Normal, CV 0.1, p = 2", {1000, 100, 1, 1000, 1, 2}, Family::normal);
  compare("Normal, CV 0.3, T = 12, K = 100", {1000, 300, 12, 100, 1, 20}, Family::normal);
  compare("Normal, CV 0.1, T = 4 ± 1, K = 100", {1000, 100, 4, 100, 1, 20, 1}, Family::normal);
  compare("Poisson", {4, 2, 2, 40, 0.5, 60, 0, 0, HUGE_VAL, 1}, Family::poisson,
          Orders::single_units);
  compare("Negative binomial, CV 1", {4, 4, 2, 40, 0.5, 60, 0, 0, HUGE_VAL, 1},
          Family::negative_binomial, Orders::whole_lots);
}
