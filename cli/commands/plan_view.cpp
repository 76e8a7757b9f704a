#include "commands/plan_view.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "commands/hub_view.hpp"

namespace cli {
namespace {

Value bound_name(restock::Bound bound) {
  if (bound == restock::Bound::none) return std::string_view("none");
  return std::string_view(bound == restock::Bound::lower ? "lower" : "upper");
}

std::string costs_text(const restock::Costs<>& cost) {
  return fmt::format("{} (ordering {}, cycle stock {}, safety stock {}, penalty {})",
                     amount_text(cost.total()), amount_text(cost.ordering), amount_text(cost.cycle),
                     amount_text(cost.safety), amount_text(cost.penalty));
}

}  // namespace

Grid PlanView::products() const {
  Grid grid{{"product", has_products() ? "Product" : "",
             [this](std::size_t i) { return file.products()[i].name; }}};
  const auto add = [&](const char* key, const char* title, Value (*get)(const ProductPlan&),
                       bool percent = false) {
    grid.push_back(
        {key, title, [this, get](std::size_t i) { return get(plans.products[i]); }, percent});
  };
  using P = const ProductPlan&;
  const bool shared =
      !goal.separate_levels && !goal.fill_rate && !has_overall_fill_rate() && !file.has_targets();
  add(
      "service_level", shared ? "Service level" : "Lowest service level",
      [](P p) -> Value { return p.service_level; }, true);
  add("total_cost", cost_name(has_planning_cost()), [](P p) -> Value { return p.cost.total(); });
  add("ordering_cost", "", [](P p) -> Value { return p.cost.ordering; });
  add("cycle_stock_cost", "", [](P p) -> Value { return p.cost.cycle; });
  add("safety_stock_cost", "", [](P p) -> Value { return p.cost.safety; });
  add("expected_penalty", "", [](P p) -> Value { return p.cost.penalty; });
  add("bound", "", [](P p) { return bound_name(p.bound); });
  add("proved_optimal", "", [](P p) -> Value { return p.proved_optimal; });
  add("cost_gap", "", [](P p) -> Value { return p.cost_gap; });
  if (plans.has_baseline) {
    add("baseline_service_level", "",
        [](P p) -> Value { return p.baseline ? p.baseline->level : kUnknown; });
    add("baseline_cost", "Baseline cost",
        [](P p) -> Value { return p.baseline ? p.baseline->cost : kUnknown; });
    add("saving", "Saving",
        [](P p) -> Value { return p.baseline ? p.baseline->cost - p.cost.total() : kUnknown; });
  }
  if (has_hubs()) {
    grid.push_back({"common_lot", "Lots are multiples of",
                    [this](std::size_t i) { return plans.hubs[i].common_lot; }, false, true});
    grid.push_back({"baseline_cost", "With the hub at 95%",
                    [this](std::size_t i) { return plans.hubs[i].baseline_cost; }});
    grid.push_back({"saving", "Saving", [this](std::size_t i) {
                      return plans.hubs[i].baseline_cost - plans.products[i].cost.total();
                    }});
  }
  if (goal.separate_levels) {
    add("shared_level_cost", "", [](P p) -> Value { return p.shared ? p.shared->cost : kUnknown; });
    add("cost_of_sharing", "Cost of one level", [](P p) -> Value {
      return p.shared ? std::max(p.shared->cost - p.cost.total(), 0.0) : kUnknown;
    });
  }
  add("planning_cost", "", [](P p) -> Value { return p.planning_cost; });
  add("true_cost", has_planning_cost() ? "True cost" : "",
      [](P p) -> Value { return p.true_cost; });
  return grid;
}

bool PlanView::has_overall_fill_rate() const {
  return !goal.limits.overall.empty() || (plans.joint && plans.joint->report.buys_fill_rate);
}

bool PlanView::has_planning_cost() const {
  return std::any_of(plans.products.begin(), plans.products.end(),
                     [](const ProductPlan& plan) { return plan.planning_cost; });
}

Grid PlanView::with_review(Grid grid) const {
  add_review_columns(grid, plans.policies);
  if (!has_hubs()) return grid;
  grid.push_back({"mean_wait", "Wait", [this](std::size_t i) { return plans.mean_waits[i]; }});
  grid.push_back({"role", "Role", [this](std::size_t i) {
                    return std::string_view(file.rows()[i].is_hub ? "hub" : "");
                  }});
  return grid;
}

Grid PlanView::warehouses() const {
  Grid grid{{"warehouse", "Warehouse", [this](std::size_t i) { return file.rows()[i].name; }}};
  add_policy_columns(grid, plans.policies);
  const bool all_normal =
      std::all_of(file.rows().begin(), file.rows().end(),
                  [](const WarehouseRow& row) { return row.demand().family == "normal"; });
  grid.push_back({"distribution", all_normal ? "" : "Demand",
                  [this](std::size_t i) { return file.rows()[i].demand().family; }});
  add_limit_column(grid, plans.policies);
  return grid;
}

Grid PlanView::flat() const {
  const auto product_of = [this](std::size_t row) {
    const std::vector<Product>& all = file.products();
    const std::size_t even = row * all.size() / file.rows().size();  // If all have as many rows.
    if (all[even].first <= row && row < all[even].last) return even;
    const auto found = std::partition_point(file.products().begin(), file.products().end(),
                                            [row](const Product& p) { return p.last <= row; });
    return static_cast<std::size_t>(found - file.products().begin());
  };
  Grid grid = warehouses();
  const Column limit = grid.back();
  grid.pop_back();  // New columns of the CSV go last.
  grid.insert(grid.begin(), {"product", has_products() ? "Product" : "",
                             [this](std::size_t i) { return file.rows()[i].product; }});
  grid.push_back({"product_service_level", "", [this, product_of](std::size_t i) {
                    return plans.products[product_of(i)].service_level;
                  }});
  if (plans.has_baseline) {
    grid.push_back(
        {"baseline_cost", "", [this](std::size_t i) { return plans.policies[i].baseline_cost; }});
    grid.push_back({"saving", "", [this](std::size_t i) {
                      return plans.policies[i].baseline_cost -
                             plans.policies[i].expected.cost.total();
                    }});
  }
  grid.push_back(limit);
  return grid;
}

std::vector<std::string> PlanView::summary(std::size_t product) const {
  const ProductPlan& plan = plans.products[product];
  std::vector<std::string> lines;
  if (has_overall_fill_rate()) {
    lines.emplace_back("Each warehouse plays its part in the overall fill rate.");
  } else if (file.has_targets(file.products()[product])) {
    lines.emplace_back("Each warehouse meets its own target.");
  } else if (goal.fill_rate) {
    lines.push_back("Every warehouse meets a fill rate of " + percent_text(*goal.fill_rate) + '.');
  } else if (plan.shared) {
    lines.push_back(fmt::format(
        "Each warehouse has its own service level. One shared level, at best {}, {}.",
        percent_text(plan.shared->level), saving_text(plan.shared->cost, plan.cost.total())));
  } else if (goal.separate_levels) {
    lines.emplace_back("Each warehouse has its own service level.");
  } else {
    lines.push_back(
        fmt::format("Shared service level: {}{}.", percent_text(plan.service_level),
                    goal.service_level ? ", from --service-level" : bound_text(plan.bound)));
  }
  lines.push_back(fmt::format("{}{}: {}.", cost_name(plan.planning_cost),
                              per_time(file.time_unit()), costs_text(plan.cost)));
  if (plan.planning_cost) lines.push_back(true_cost_text(plan.true_cost));
  if (has_hubs()) {
    for (std::string& line : hub_summary(*this, product)) lines.push_back(std::move(line));
  }
  if (plan.baseline) {
    lines.push_back(fmt::format("The baseline (Wilson quantities at {}) costs {}; this plan {}.",
                                percent_text(plan.baseline->level),
                                amount_text(plan.baseline->cost),
                                saving_text(plan.cost.total(), plan.baseline->cost)));
  }
  return lines;
}

restock::Costs<> PlanView::total_cost() const {
  restock::Costs<> total;
  for (const ProductPlan& plan : plans.products) total += plan.cost;
  return total;
}

double PlanView::total_baseline_cost() const {
  double total = 0;
  for (const Policy& policy : plans.policies) total += policy.baseline_cost;
  return total;
}

void PlanView::write_products(
    JsonWriter& json, const std::function<void(JsonWriter&, std::size_t)>& write_warehouse) const {
  const Grid per_product = products();
  json.field("shortage", goal.model.shortage);
  json.field("total_cost", total_cost().total());
  if (plans.joint) plans.joint->write_json(json);
  json.array("products", {0, plans.products.size()}, [&](JsonWriter& object, std::size_t i) {
    object.fields(per_product, i);
    if (!has_hubs()) return object.array("warehouses", rows_of(i), write_warehouse);
    const std::size_t hub = plans.hubs[i].row;
    object.object("hub", [&](JsonWriter& own) { write_warehouse(own, hub); });
    object.array(
        "warehouses", {rows_of(i).first, rows_of(i).last - 1},
        [&](JsonWriter& own, std::size_t row) { write_warehouse(own, row < hub ? row : row + 1); });
  });
}

std::string PlanView::total_summary() const {
  std::string text =
      fmt::format("{}{} of all {} products: {}.", cost_name(has_planning_cost()),
                  per_time(file.time_unit()), plans.products.size(), costs_text(total_cost()));
  double true_cost = 0;
  for (const ProductPlan& plan : plans.products) true_cost += plan.true_cost;
  if (has_planning_cost()) text += ' ' + true_cost_text(true_cost);
  if (has_hubs()) return text + ' ' + hubs_summary(*this);
  if (!plans.has_baseline || std::isnan(total_baseline_cost())) return text;
  return text + " Against the baseline, this plan " +
         saving_text(total_cost().total(), total_baseline_cost()) + '.';
}

}  // namespace cli
