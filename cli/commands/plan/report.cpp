#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "commands/plan/catalogue_view.hpp"
#include "output/page.hpp"

namespace cli {
namespace {

using restock::ItemPlan;

constexpr std::size_t kMostDrawn = 8;
constexpr std::size_t kMostFlagged = 200;

Grid in_order(Grid grid, const std::vector<std::size_t>& order) {
  for (Column& column : grid)
    column.get = [get = column.get, &order](std::size_t i) { return get(order[i]); };
  return grid;
}

void add_comparison(Page& page, const CatalogueView& view) {
  const std::array<restock::ReplayTotals, 2> both{view.plan().current,
                                                  view.plan().replayed_where_current};
  if (both[0].items == 0) return;
  page.table(
      {{"", "In replay",
        [](std::size_t i) { return std::string_view(i == 0 ? "Current policy" : "This plan"); }},
       {"", "Items", [&](std::size_t i) { return both[i].items; }},
       {"", "Fill rate", [&](std::size_t i) { return both[i].fill_rate; }, true},
       {"", "Of all units", [&](std::size_t i) { return both[i].units_filled; }, true},
       {"", "Mean stock", [&](std::size_t i) { return both[i].mean_stock; }},
       {"", "Cost per year", [&](std::size_t i) { return view.per_year(both[i].cost); }}},
      {0, 2});
}

void add_totals(Page& page, const CatalogueView& view) {
  const restock::ReplayTotals& all = view.plan().replayed;
  const bool unseen = view.plan().replay_kind != restock::ReplayKind::in_sample;
  if (!std::isnan(all.fill_rate)) {
    page.figures(
        {{"", "Promised fill rate", [&](std::size_t) { return view.fill_rates().first; }, true},
         {"", unseen ? "Replayed, on unseen demand" : "Replayed, in sample",
          [&](std::size_t) { return view.fill_rates().second; }, true},
         {"", "Mean stock, units", [&](std::size_t) { return all.mean_stock; }},
         {"", "Cost per year", [&](std::size_t) { return view.per_year(all.cost); }}},
        0);
  }
  add_comparison(page, view);
  page.list(replay_summary(view));
  if (!view.has_current())
    page.paragraph(
        "For a comparison with today, give the item list a current_reorder_point and a "
        "current_order_quantity.");
}

/// A long series is thinned to the lowest and the highest value of each stretch. Unknown values are
/// left out.
svg::Line series(std::string name, const std::vector<double>& values, std::size_t first) {
  constexpr std::size_t kMostStretches = 500;  // About the chart's width in pixels.
  std::vector<svg::Point> known;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isnan(values[i])) known.push_back({static_cast<double>(first + i), values[i]});
  }
  svg::Line line{std::move(name), {}};
  const auto stretch = static_cast<std::ptrdiff_t>(known.size() / kMostStretches + 1);
  for (auto from = known.begin(); from != known.end();) {
    const auto to = from + std::min(stretch, known.end() - from);
    const auto [low, high] =
        std::minmax_element(from, to, [](const auto& a, const auto& b) { return a.y < b.y; });
    line.points.push_back(*std::min(low, high));
    if (low != high) line.points.push_back(*std::max(low, high));
    from = to;
  }
  return line;
}

/// One figure of the replayed plans, and on from there through the schedule.
svg::Line plan_series(std::string name, const CatalogueView& view, const ItemPlan& item,
                      double restock::PeriodPlan::*figure) {
  std::vector<double> values(std::max(view.timeline().periods(), view.now() + view.ahead()),
                             kUnknown);
  for (std::size_t i = 0; i < item.past.size(); ++i)
    values[item.first_replayed + i] = item.past[i].*figure;
  for (std::size_t i = 0; i < item.schedule.size(); ++i)
    values[view.now() + i] = item.schedule[i].*figure;
  return series(std::move(name), values, 0);
}

std::string draw_item(const CatalogueView& view, std::size_t index) {
  const ItemPlan& item = view.plan().items[index];
  const WarehouseRow& row = view.policies().file.rows()[index];
  std::string name = row.product.empty()  ? std::string(row.name)
                     : row.name == "main" ? std::string(row.product)
                                          : fmt::format("{} at {}", row.product, row.name);
  if (!item.attention.empty())
    name += fmt::format(": {}", restock::to_string(item.attention.front()));
  const std::string_view period = grain_name(view.timeline().grain());
  svg::Chart chart{name,
                   {fmt::format("{}{}s since {}", static_cast<char>(period[0] - 'a' + 'A'),
                                period.substr(1), view.period_name(0)),
                    svg::Scale::count},
                   {"Units"}};
  chart.lines = {series("Stock", item.replayed.value().path, item.first_replayed),
                 series("Demand", view.items()[index].demand, 0),
                 plan_series("Forecast", view, item, &restock::PeriodPlan::demand_mean),
                 plan_series("Reorder point", view, item, &restock::PeriodPlan::reorder_point)};
  if (item.current)
    chart.lines.push_back(series("Current stock", item.current->path, item.first_replayed));
  return svg::line_chart(chart);
}

void draw_first(Page& page, const CatalogueView& view, const std::vector<std::size_t>& order) {
  std::vector<std::string> drawings;
  for (std::size_t i = 0; i < order.size() && drawings.size() < kMostDrawn; ++i) {
    if (view.plan().items[order[i]].replayed) drawings.push_back(draw_item(view, order[i]));
  }
  page.small_charts(drawings);
}

std::vector<std::size_t> costliest_first(const std::vector<ItemPlan>& items) {
  std::vector<std::size_t> order(items.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return items[a].policy.expected.cost.total() > items[b].policy.expected.cost.total();
  });
  return order;
}

void add_flagged(Page& page, const CatalogueView& view, const Grid& grid,
                 const std::vector<std::size_t>& flagged) {
  page.heading("Items that need attention");
  if (flagged.empty()) return page.paragraph("None.");
  page.paragraph(fmt::format(
      "{} in all; the costliest come first{}. The last column gives the weightiest reason, and the "
      "warnings say what to do.",
      flagged.size(),
      flagged.size() > kMostFlagged ? fmt::format(", and {} are listed", kMostFlagged) : ""));
  page.table(in_order(grid, flagged), {0, std::min(flagged.size(), kMostFlagged)});
  draw_first(page, view, flagged);
}

void add_schedule(Page& page, const CatalogueView& view, const std::vector<std::size_t>& items) {
  if (view.ahead() == 0) return;
  std::vector<std::size_t> rows;
  for (const std::size_t item : items) {
    const Rows own = view.schedule_rows(item, item + 1);
    for (std::size_t row = own.first; row < own.last; ++row) rows.push_back(row);
  }
  page.heading("The schedule");
  page.table(in_order(view.schedule(true), rows), {0, rows.size()});
}

std::vector<std::string> assumptions(const CatalogueView& view) {
  std::vector<std::string> list = model_assumptions(view.policies().file.shortage(), {}, true);
  list.erase(list.end() - 2);  // That on units of time, which are known here.
  list.emplace_back(
      "The forecast follows recent demand, and a season as far as the years agree on it. It "
      "foresees no trend and no first peak.");
  list.emplace_back(
      "Costs count ordering, holding and any penalty, but not the goods. Without a penalty, poor "
      "service looks cheap.");
  list.emplace_back(
      "An item is replayed from its first plan on. A replay is the mean over several starting "
      "stocks, and a chart shows one of them.");
  return list;
}

}  // namespace

std::string plan_report(const CatalogueView& view, const Log& log) {
  const std::string& source = view.policies().file.sheet().name();
  Page page("Stock plan for " + source.substr(source.rfind('/') + 1));
  add_totals(page, view);
  if (!log.warnings().empty())
    page.paragraph("Read the warnings at the end of this page before acting on it.");
  if (const std::optional<LimitView>& joint = view.policies().plans.joint) joint->add_to(page);

  const std::vector<std::size_t> order = costliest_first(view.plan().items);
  std::vector<std::size_t> flagged;
  std::vector<std::size_t> others;
  for (const std::size_t i : order) {
    const ItemPlan& item = view.plan().items[i];
    (item.policy.order_quantity > 0 && !item.attention.empty() ? flagged : others).push_back(i);
  }
  const Grid grid = view.with_replays(view.policies().flat());
  add_flagged(page, view, grid, flagged);
  page.heading("All items, the costliest first");
  page.table(in_order(grid, order), {0, order.size()});
  draw_first(page, view, others);
  add_schedule(page, view, order);
  return page.finish(assumptions(view), log);
}

}  // namespace cli
