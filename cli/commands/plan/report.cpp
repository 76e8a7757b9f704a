#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "commands/plan/trials.hpp"
#include "output/page.hpp"

namespace cli {
namespace {

constexpr std::size_t kMostDrawn = 8;
constexpr std::size_t kMostFlagged = 200;

Grid in_order(Grid grid, const std::vector<std::size_t>& order) {
  for (Column& column : grid)
    column.get = [get = column.get, &order](std::size_t i) { return get(order[i]); };
  return grid;
}

void add_totals(Page& page, const TrialView& view) {
  using Scope = TrialView::Scope;
  const Totals all = view.totals(Scope::plan);
  page.figures({{"", "Promised fill rate", [&](std::size_t) { return all.promised; }, true},
                {"", view.holds_out() ? "Replayed, held out" : "Replayed fill rate",
                 [&](std::size_t) { return all.fill_rate; }, true},
                {"", "Mean stock, units", [&](std::size_t) { return all.stock; }},
                {"", "Cost per year", [&](std::size_t) { return all.cost; }}},
               0);
  const std::array<Totals, 2> both{view.totals(Scope::current),
                                   view.totals(Scope::plan_where_current)};
  if (both[0].items > 0) {
    page.table(
        {{"", "In replay",
          [](std::size_t i) { return std::string_view(i == 0 ? "Current policy" : "This plan"); }},
         {"", "Items", [&](std::size_t i) { return both[i].items; }},
         {"", "Fill rate", [&](std::size_t i) { return both[i].fill_rate; }, true},
         {"", "Of all units", [&](std::size_t i) { return both[i].units_filled; }, true},
         {"", "Mean stock", [&](std::size_t i) { return both[i].stock; }},
         {"", "Cost per year", [&](std::size_t i) { return both[i].cost; }}},
        {0, 2});
  }
  page.list(view.summary());
  if (!view.has_current())
    page.paragraph(
        "For a comparison with today, give the item list a current_reorder_point and a "
        "current_order_quantity.");
}

/// A long series is thinned to the lowest and the highest value of each stretch.
svg::Line series(std::string name, const std::vector<double>& values, std::size_t first) {
  svg::Line line{std::move(name), {}};
  const auto stretch = static_cast<std::ptrdiff_t>(values.size() / 500 + 1);
  for (auto from = values.begin(); from != values.end();) {
    const auto to = from + std::min(stretch, values.end() - from);
    const auto [low, high] = std::minmax_element(from, to);
    for (const auto at : {std::min(low, high), std::max(low, high)}) {
      line.points.push_back(
          {static_cast<double>(first) + static_cast<double>(at - values.begin()), *at});
      if (low == high) break;
    }
    from = to;
  }
  return line;
}

std::string draw_item(const TrialView& view, std::size_t index) {
  const Trial& trial = view.trials[index];
  const WarehouseRow& row = view.plan.file.rows()[index];
  const std::string name = row.product.empty()  ? std::string(row.name)
                           : row.name == "main" ? std::string(row.product)
                                                : fmt::format("{} at {}", row.product, row.name);
  const std::string_view period = grain_name(view.timeline.grain());
  svg::Chart chart{name + (trial.attention.empty() ? "" : ": ") + std::string(trial.attention),
                   {fmt::format("{}{}s since {}", static_cast<char>(period[0] - 'a' + 'A'),
                                period.substr(1), view.timeline.name(0)),
                    svg::Scale::count},
                   {"Units"}};
  chart.lines.push_back(
      series("Stock under the plan", view.replay(index, false, true).path, trial.first_replayed));
  chart.lines.push_back(series("Demand", view.timeline.demand(*trial.history), 0));
  if (trial.current)
    chart.lines.push_back(
        series("Current policy", view.replay(index, true, true).path, trial.first_replayed));
  return svg::line_chart(chart);
}

void draw_first(Page& page, const TrialView& view, const std::vector<std::size_t>& order) {
  std::vector<std::string> drawings;
  for (std::size_t i = 0; i < order.size() && drawings.size() < kMostDrawn; ++i) {
    if (view.trials[order[i]].planned) drawings.push_back(draw_item(view, order[i]));
  }
  page.small_charts(drawings);
}

}  // namespace

std::string plan_report(const TrialView& view, const Log& log) {
  const std::string& source = view.plan.file.sheet().name();
  Page page("Stock plan for " + source.substr(source.rfind('/') + 1));
  add_totals(page, view);
  if (!log.warnings().empty())
    page.paragraph("Read the warnings at the end of this page before acting on it.");

  std::vector<std::size_t> order(view.trials.size());
  std::iota(order.begin(), order.end(), 0);
  const std::vector<Policy>& policies = view.plan.plans.policies;
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return policies[a].expected.cost.total() > policies[b].expected.cost.total();
  });
  std::vector<std::size_t> flagged;
  std::vector<std::size_t> others;
  for (const std::size_t i : order)
    (view.trials[i].planned && !view.trials[i].attention.empty() ? flagged : others).push_back(i);

  const Grid grid = view.with_trials(view.plan.flat());
  page.heading("Items that need attention");
  if (flagged.empty()) {
    page.paragraph("None.");
  } else {
    page.paragraph(fmt::format(
        "{} in all; the costliest come first{}. Demand has stopped, risen or fallen; or the replay "
        "falls short of the promise; or the plan rests on few sales.",
        flagged.size(),
        flagged.size() > kMostFlagged ? fmt::format(", and {} are listed", kMostFlagged) : ""));
    page.table(in_order(grid, flagged), {0, std::min(flagged.size(), kMostFlagged)});
    draw_first(page, view, flagged);
  }
  page.heading("All items, the costliest first");
  page.table(in_order(grid, order), {0, order.size()});
  draw_first(page, view, others);
  std::vector<std::string> assumptions = model_assumptions(view.plan.file.shortage(), {}, true);
  assumptions.erase(assumptions.end() - 2);  // That on units of time, which are known here.
  assumptions.emplace_back(
      "Costs count ordering, holding and any penalty, but not the goods. Without a penalty, poor "
      "service looks cheap.");
  assumptions.emplace_back(
      "A replay is the mean over several starting stocks, and a chart shows one of them.");
  return page.finish(assumptions, log);
}

}  // namespace cli
