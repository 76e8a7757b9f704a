#pragma once

#include <restock/planning/periods.hpp>

#include "goals.hpp"

// A catalogue's items, from its item list, its order lines and a forecast.
namespace bindings {

inline int day_of(double cell) { return static_cast<int>(cell); }

inline std::vector<restock::Item> read_items(const Columns& columns) {
  using restock::Item;
  using restock::Stock;
  const std::vector<restock::Warehouse<>> warehouses = columns.warehouses();
  const std::vector<restock::ItemTerms> terms = terms_of(columns);
  std::vector<Item> items(columns.size());
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[i].warehouse = warehouses[i];
    items[i].target = terms[i].target;
    items[i].footprint = terms[i].footprint;
    items[i].current_reorder_point = terms[i].current_reorder_point;
    items[i].current_order_quantity = terms[i].current_order_quantity;
  }
  columns.read("current_max", items, &Item::current_max);
  columns.each("product", [&](std::size_t i, double x) { items[i].product = place_of(x); });
  columns.each("family", [&](std::size_t i, double x) { items[i].family = family_of(x); });
  columns.each("discontinued", [&](std::size_t i, double x) { items[i].discontinued = x != 0; });
  std::vector<Stock> stock(items.size());
  columns.read("on_hand", stock, &Stock::on_hand);
  columns.read("on_order", stock, &Stock::on_order);
  columns.read("backorders", stock, &Stock::backorders);
  columns.read("reserved", stock, &Stock::reserved);
  columns.read("due", stock, &Stock::due);
  columns.each("on_hand", [&](std::size_t i, double) { items[i].stock = {stock[i]}; });
  return items;
}

/// Each item's part of a table that has a column "item". `make(row)` gives one entry.
template <typename Make>
auto by_item(const Columns& table, std::size_t items, const Make& make) {
  std::vector<std::vector<std::invoke_result_t<Make, std::size_t>>> all(items);
  table.each("item", [&](std::size_t row, double i) { all.at(place_of(i)).push_back(make(row)); });
  return all;
}

inline void add_demand(const Columns& lines, const Columns& unknown, const std::vector<int>& starts,
                       std::vector<restock::Item>& items) {
  const std::vector<double> days = lines.column("day");
  const std::vector<double> quantities = lines.column("quantity");
  const std::vector<double> unknown_days = unknown.column("day");
  auto orders = by_item(lines, items.size(), [&](std::size_t row) {
    return restock::OrderLine<>{day_of(days.at(row)), quantities.at(row)};
  });
  const auto empty =
      by_item(unknown, items.size(), [&](std::size_t row) { return day_of(unknown_days.at(row)); });
  for (std::size_t i = 0; i < items.size(); ++i) {
    restock::net_cancellations(orders[i]);
    items[i].demand = restock::demand_per_period(orders[i], starts, empty[i]);
  }
}

inline void add_forecasts(const Columns& lines, const std::vector<int>& starts,
                          std::vector<restock::Item>& items) {
  const std::vector<double> from = lines.column("from");
  const std::vector<double> to = lines.column("to");
  const std::vector<double> means = lines.column("mean");
  const std::vector<double> deviations = lines.column("sd");
  const auto own = by_item(lines, items.size(), [&](std::size_t row) {
    return restock::ForecastLine{day_of(from.at(row)), day_of(to.at(row)), means.at(row),
                                 deviations.at(row)};
  });
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!own[i].empty()) restock::set_forecast(items[i], own[i], starts);
  }
}

}  // namespace bindings
