// The list of orders, as the report and --orders give it.
#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

#include "commands/plan/catalogue_view.hpp"
#include "text.hpp"

namespace cli {

Grid pick(const Grid& grid, std::string_view keys) {
  Grid picked;
  for (const std::string_view key : split(keys, "|")) {
    const auto found = std::find_if(grid.begin(), grid.end(),
                                    [&](const Column& column) { return column.key == key; });
    if (found != grid.end()) picked.push_back(*found);
  }
  return picked;
}

Grid in_order(Grid grid, const std::vector<std::size_t>& order) {
  for (Column& column : grid)
    column.get = [get = column.get, &order](std::size_t i) { return get(order[i]); };
  return grid;
}

std::vector<std::size_t> orders_by_supplier(const CatalogueView& view, std::size_t most) {
  std::vector<std::size_t> items = view.plan().orders.items;
  items.resize(std::min(items.size(), most));
  std::map<std::string_view, std::size_t> ranks;
  std::vector<std::size_t> rank(view.items().size());
  for (const std::size_t i : items) {
    const std::string_view supplier =
        view.columns().text("supplier", *view.source(i).history, view.source(i).list_row);
    rank[i] = ranks.emplace(supplier, ranks.size()).first->second;
  }
  std::stable_sort(items.begin(), items.end(),
                   [&](std::size_t a, std::size_t b) { return rank[a] < rank[b]; });
  return items;
}

std::string orders_csv(const CatalogueView& view) {
  Grid grid = pick(view.names(), "supplier|product|warehouse|description");
  for (Column& column :
       pick(view.orders(), "order_now|unit_cost|order_value|position|shortfall|late|days_of_cover"))
    grid.push_back(std::move(column));
  grid.push_back(pick(view.with_replays(view.policies().flat()), "attention").at(0));
  for (Column& column : grid) {
    if (!is_one_of(column.key, "order_value|days_of_cover")) continue;
    column.get = [get = column.get](std::size_t i) {
      return std::round(100 * std::get<double>(get(i))) / 100;
    };
  }
  const std::vector<std::size_t> items = orders_by_supplier(view);
  std::ostringstream csv;
  write_csv(csv, in_order(grid, items), {0, items.size()});
  return csv.str();
}

}  // namespace cli
