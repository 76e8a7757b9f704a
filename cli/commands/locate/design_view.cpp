#include "commands/locate/design_view.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "commands/model_fit.hpp"
#include "text.hpp"

namespace cli {
namespace {

/// A share in percent, rounded up to two digits, so that "at most" stays true.
double percent_rounded_up(double share) {
  if (!(share > 0)) return 0;
  const double last_digit = std::pow(10, std::floor(std::log10(share)) - 1);
  return 100 * std::ceil(share / last_digit) * last_digit;
}

}  // namespace

DesignView::DesignView(const Places& places, const restock::Design<>& design, double current_cost,
                       Log& log)
    : places_(places),
      design_(design),
      current_cost_(current_cost),
      network_(places.problem.network(design.site_of)),
      customers_(places.sites.size(), 0) {
  for (const Eigen::Index site : design.site_of) ++customers_[at(site)];
  const restock::ProductPlan stocked = restock::describe(network_, design.plan);
  for (Eigen::Index site = 0; site < network_.size(); ++site) {
    if (customers_[at(site)] == 0 && !places.problem.sites()[at(site)].must_open) continue;
    open_.push_back(at(site));
    policies_.push_back(stocked.policies.at(at(site)));
    check_fit(
        network_, site,
        {policies_.back(), restock::Target::service_level,
         "stock the chosen sites with `restock solve --distribution gamma`"},
        [&] { return in_quotes(places.sites[at(site)].name); }, log);
  }
}

Grid DesignView::totals() const {
  const auto figure = [](const char* key, const char* title, Value value, bool percent = false) {
    return Column{key, title, [value](std::size_t) { return value; }, percent};
  };
  return {figure("open_sites", "Open sites", open_.size()),
          figure("service_level", "Service level", design_.plan.service_level, true),
          figure("total_cost", design_.plan.planning_cost ? "Total planning cost" : "Total cost",
                 design_.total_cost()),
          figure("fixed_cost", "", design_.fixed_cost),
          figure("transport_cost", "", design_.transport_cost),
          figure("inventory_cost", "", design_.plan.cost.total()),
          figure("two_step_cost", "", design_.two_step_cost),
          figure("saving", "Saving", design_.two_step_cost - design_.total_cost()),
          figure("stopped_early", "", design_.stopped_early),
          figure("lower_bound", "", design_.lower_bound),
          figure("gap", "Gap to the bound", gap(), true),
          figure("proved", "", is_proved()),
          figure("current_cost", "Today's cost", current_cost_),
          figure("planning_cost", "", design_.plan.planning_cost)};
}

Grid DesignView::sites() const {
  Grid grid{{"site", "Site",
             [this](std::size_t i) { return std::string_view(places_.sites[open_[i]].name); }},
            {"customers", "Customers", [this](std::size_t i) { return customers_[open_[i]]; }},
            {"demand_mean", "Demand",
             [this](std::size_t i) { return network_.warehouses()[open_[i]].demand_mean; }},
            {"demand_sd", "",
             [this](std::size_t i) { return network_.warehouses()[open_[i]].demand_sd; }},
            {"fixed_cost", "",
             [this](std::size_t i) { return places_.problem.sites()[open_[i]].fixed_cost; }}};
  add_policy_columns(grid, policies_);
  grid.back().key = "inventory_cost";
  grid.back().title = design_.plan.planning_cost ? "Inventory planning cost" : "Inventory cost";
  add_limit_column(grid, policies_);
  add_review_columns(grid, policies_);
  return grid;
}

Grid DesignView::assignments() const {
  return {{"customer", "Customer",
           [this](std::size_t k) { return std::string_view(places_.customers[k].name); }},
          {"site", "Site", [this](std::size_t k) {
             return std::string_view(places_.sites[at(design_.site_of[k])].name);
           }}};
}

std::vector<std::string> DesignView::summary() const {
  std::vector<std::string> lines{
      fmt::format("Open {} of {} sites, at a shared service level of {}{}.", open_.size(),
                  places_.sites.size(), percent_text(design_.plan.service_level),
                  bound_text(design_.plan.bound)),
      fmt::format("{}{}: {} (fixed {}, transport {}, inventory {}).",
                  cost_name(design_.plan.planning_cost), per_time(places_.time_unit),
                  amount_text(design_.total_cost()), amount_text(design_.fixed_cost),
                  amount_text(design_.transport_cost), amount_text(design_.plan.cost.total())),
      fmt::format("{}: no design costs under {}, so the best is at most {:.3g}% cheaper than this.",
                  is_proved() ? "Proved" : "Not proved", amount_text(design_.lower_bound),
                  percent_rounded_up(gap())),
      fmt::format("Locating first and stocking afterwards costs {}; this design {}.",
                  amount_text(design_.two_step_cost),
                  saving_text(design_.total_cost(), design_.two_step_cost))};
  if (design_.plan.planning_cost) {
    double true_cost = design_.fixed_cost + design_.transport_cost;
    for (const Policy& policy : policies_) true_cost += policy.expected.true_cost;
    lines.insert(lines.begin() + 2, true_cost_text(true_cost));
  }
  if (std::isnan(current_cost_)) return lines;
  const std::size_t moved = std::inner_product(design_.site_of.begin(), design_.site_of.end(),
                                               places_.current_sites.begin(), std::size_t{0},
                                               std::plus<>(), std::not_equal_to<>());
  lines.push_back(
      fmt::format("Today's assignment, at its best stock plan, costs {}; this design moves {} of "
                  "{} customers, and {}.",
                  amount_text(current_cost_), moved, design_.site_of.size(),
                  saving_text(design_.total_cost(), current_cost_)));
  return lines;
}

}  // namespace cli
