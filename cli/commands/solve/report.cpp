#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "commands/hub_view.hpp"
#include "output/page.hpp"

namespace cli {
namespace {

constexpr std::size_t kMostSections = 200;

std::vector<std::string> charts(const PlanView& view, std::size_t product) {
  const ProductPlan& plan = view.plans.products[product];
  std::vector<std::string> drawings;
  if (view.has_hubs()) drawings.push_back(draw_network(view, product));
  if (plan.baseline) {  // Without a penalty, cost only rises with the level.
    const PricedLevel chosen =
        plan.shared.value_or(PricedLevel{plan.service_level, plan.cost.total()});
    const std::string name = plan.shared               ? "Best shared"
                             : view.goal.service_level ? "Chosen"
                                                       : "Optimum";
    drawings.push_back(
        cost_curve(view.file.network(view.file.products()[product]), view.goal.model.levels(),
                   {{name, chosen}, {"Baseline", *plan.baseline}}, view.file.time_unit()));
  }
  drawings.push_back(svg::bar_chart("Costs by kind", cost_bars(plan.cost)));
  return drawings;
}

void add_one_product(Page& page, const PlanView& view) {
  page.figures(view.products(), 0);
  for (const std::string& line : view.summary(0)) page.paragraph(line);
  page.charts(charts(view, 0));
}

void add_overview(Page& page, const PlanView& view) {
  const double total = view.total_cost().total();
  Grid figures{{"", "Products", [&](std::size_t) { return view.plans.products.size(); }},
               {"", cost_name(view.has_planning_cost()) + per_time(view.file.time_unit()),
                [&](std::size_t) { return total; }}};
  if (view.plans.has_baseline) {
    figures.push_back({"", "Saving over the baseline",
                       [&](std::size_t) { return view.total_baseline_cost() - total; }});
  }
  page.figures(figures, 0);
  page.paragraph(view.total_summary());
  page.charts({svg::bar_chart("Costs by kind", cost_bars(view.total_cost()))});
  page.heading("Products");
  page.table(view.products(), {0, view.plans.products.size()});
}

void add_product_sections(Page& page, const PlanView& view) {
  const std::vector<ProductPlan>& plans = view.plans.products;
  std::vector<std::size_t> order(plans.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return plans[a].cost.total() > plans[b].cost.total();
  });
  page.heading(order.size() > kMostSections
                   ? fmt::format("The {} costliest products", kMostSections)
                   : "Each product, the costliest first");
  order.resize(std::min(order.size(), kMostSections));
  for (const std::size_t i : order) {
    page.open_section(fmt::format(
        "{}: {} at a {} of {}", view.file.products()[i].name, percent_text(plans[i].service_level),
        plans[i].planning_cost ? "planning cost" : "cost", amount_text(plans[i].cost.total())));
    for (const std::string& line : view.summary(i)) page.paragraph(line);
    page.charts(charts(view, i));
    page.close_section();
  }
}

std::vector<std::string> assumptions(const PlanView& view) {
  std::vector<std::string> list =
      model_assumptions(view.file.shortage(), view.file.time_unit(), view.file.is_reviewed());
  std::set<std::string_view> families;
  for (const WarehouseRow& row : view.file.rows()) {
    if (!row.is_hub) families.insert(row.demand().family);
  }
  list.push_back(fmt::format("Demand over a lead time is {}.", fmt::join(families, " or ")));
  if (view.has_hubs()) {
    list.emplace_back(
        "The hub ships whole lots, first come first served. Stock in transit is not counted. The "
        "plan is the best found, and is not proved optimal.");
  }
  if (!view.plans.has_baseline) return list;
  list.emplace_back(
      "The baseline is the textbook plan: Wilson's order quantities, at the level that the "
      "classical formula gives for them.");
  const restock::Options<> levels = view.goal.model.levels();
  list.push_back(fmt::format("Optimised levels lie between {} and {}.",
                             percent_text(levels.min_service_level),
                             percent_text(levels.max_service_level)));
  return list;
}

}  // namespace

std::string solve_report(const PlanView& view, const Log& log) {
  Page page("Stock plan for " +
            view.file.sheet().name().substr(view.file.sheet().name().rfind('/') + 1));
  const bool several = view.plans.products.size() > 1;
  several ? add_overview(page, view) : add_one_product(page, view);
  if (!log.warnings().empty())
    page.paragraph("Read the warnings at the end of this page before acting on it.");
  if (view.plans.joint) view.plans.joint->add_to(page);
  page.heading("Policies");
  page.table(view.with_review(view.flat()), {0, view.file.rows().size()});
  if (several) add_product_sections(page, view);
  return page.finish(assumptions(view), log);
}

}  // namespace cli
