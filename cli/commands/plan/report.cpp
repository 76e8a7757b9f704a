#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "commands/plan/catalogue_view.hpp"
#include "output/page.hpp"

namespace cli {
namespace {

// A table that is longer than these is better searched, or read in the CSV.
constexpr std::size_t kMostOrders = 1000;
constexpr std::size_t kMostListed = 100;

/// The mean stock of a replay, by value if prices are known.
Column stock_column(const CatalogueView& view, const restock::ReplayTotals* totals) {
  const bool by_value = view.has_prices();
  return {"", by_value ? "Mean stock, by value" : "Mean stock, units",
          [=](std::size_t i) { return by_value ? totals[i].stock_value : totals[i].mean_stock; }};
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
       stock_column(view, both.data()),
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
         stock_column(view, &all),
         {"", "Cost per year", [&](std::size_t) { return view.per_year(all.cost); }}},
        0);
  }
  add_comparison(page, view);
  page.list(replay_summary(view));
  if (!view.has_current())
    page.paragraph(
        "For a comparison with today, give the item list a current_reorder_point and a "
        "current_order_quantity or a current_max.");
}

/// Every column that the report shows for an item.
Grid all_columns(const CatalogueView& view) {
  Grid grid = view.names();
  for (const Grid& more : {view.orders(), view.with_replays(view.policies().flat())})
    grid.insert(grid.end(), more.begin(), more.end());
  return grid;
}

/// The first `most` of `items`, with the columns that `keys` names.
void add_items(Page& page, const Grid& grid, std::string_view keys,
               const std::vector<std::size_t>& items, std::size_t most = kMostListed) {
  if (items.empty()) return page.paragraph("None.");
  page.table(in_order(pick(grid, keys), items), {0, std::min(items.size(), most)}, items);
  if (items.size() > most)
    page.paragraph(
        fmt::format("These are the largest {} of {}; the table of all items has the rest.", most,
                    items.size()));
}

void add_suppliers(Page& page, const CatalogueView& view) {
  struct Supplier {
    std::string_view name;
    std::size_t items = 0;
    double value = 0;
  };
  std::vector<Supplier> all;
  for (const std::size_t i : orders_by_supplier(view)) {
    const std::string_view name =
        view.columns().text("supplier", *view.source(i).history, view.source(i).list_row);
    if (all.empty() || all.back().name != name) all.push_back({name});
    ++all.back().items;
    all.back().value += view.plan().items[i].order.value_or(restock::Order()).value;
  }
  if (all.size() < 2) return;
  page.table({{"", "Supplier", [&](std::size_t k) { return all[k].name; }},
              {"", "Items", [&](std::size_t k) { return all[k].items; }},
              {"", view.has_prices() ? "Order value" : "Units",
               [&](std::size_t k) { return all[k].value; }}},
             {0, all.size()});
}

void add_orders(Page& page, const CatalogueView& view, const Grid& grid) {
  page.heading("Order now");
  if (!view.has_orders())
    return page.paragraph(
        view.holds_out()
            ? "This plan is a test on held-out demand, so nothing is ordered."
            : "For a list of orders, give the item list each item's on_hand and on_order.");
  const restock::CataloguePlan& plan = view.plan();
  page.list(order_summary(view));
  if (!plan.orders.items.empty()) {
    page.download("Save all orders as CSV", "orders.csv", orders_csv(view));
    add_suppliers(page, view);
    add_items(page, grid,
              "supplier|product|warehouse|order_now|order_value|description|position|days_of_cover|"
              "attention",
              orders_by_supplier(view, kMostOrders), kMostOrders);
    page.paragraph(fmt::format(
        "The position is what is on hand and on order, less what is owed. Days of cover are "
        "by the forecast, and include the new order.{}",
        plan.orders.items.size() > kMostOrders
            ? fmt::format(" These are the largest {} orders; the CSV has them all.", kMostOrders)
            : ""));
  }
  page.heading("Excess stock");
  add_items(page, grid, "product|warehouse|excess|excess_value|description|position|days_of_cover",
            plan.excess.items);
}

void add_dead_stock(Page& page, const CatalogueView& view, Grid grid) {
  for (Column& column : grid) {
    if (column.title.empty()) continue;
    if (column.key == "excess") column.title = "Stock";
    if (column.key == "excess_value") column.title = "Stock value";
    if (column.key == "attention") column.title = "Why";
  }
  page.heading(view.has_orders() ? "Dead stock: no longer ordered" : "No longer stocked");
  add_items(page, grid, "product|warehouse|excess|excess_value|attention|description",
            view.plan().dead.items);
}

void add_schedule(Page& page, const CatalogueView& view) {
  if (view.ahead() == 0) return;
  page.open_section("The schedule");
  page.table(view.schedule(true), view.schedule_rows(0, view.items().size()));
  page.close_section();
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
      "stocks.");
  return list;
}

}  // namespace

std::string plan_report(const CatalogueView& view, const Log& log) {
  const std::string& source = view.policies().file.sheet().name();
  Page page("Stock plan for " + source.substr(source.rfind('/') + 1));
  if (!log.warnings().empty())
    page.paragraph("Read the warnings at the end of this page before acting on it.");
  const Grid grid = all_columns(view);
  add_orders(page, view, grid);
  add_dead_stock(page, view, grid);
  page.heading("Items that need attention");
  add_items(page, grid,
            "product|warehouse|attention|at_stake|description|order_quantity|reorder_point|fill_"
            "rate|replayed_fill_rate",
            view.plan().attention.items);
  page.heading("Service and stock");
  add_totals(page, view);
  if (const std::optional<LimitView>& joint = view.policies().plans.joint) joint->add_to(page);
  page.heading("All items");
  page.paragraph("Choose a row, here or above, to see the item's history.");
  page.explorer(report_data(
      view, pick(grid,
                 "product|warehouse|description|supplier|attention|at_stake|demand_mean|order_"
                 "quantity|reorder_point|max_position|fill_rate|replayed_fill_rate|current_fill_"
                 "rate|position|order_now|order_value|days_of_cover|excess|excess_value")));
  add_schedule(page, view);
  return page.finish(assumptions(view), log);
}

}  // namespace cli
