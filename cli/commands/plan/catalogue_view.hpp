#pragma once

#include <restock/planning/catalogue_plan.hpp>

#include "commands/plan_view.hpp"
#include "commands/timeline.hpp"
#include "input/histories/items.hpp"

namespace cli {

/// Where an item came from.
struct ItemSource {
  const History* history;
  std::size_t list_row;  ///< In `ItemColumns::list()`.
};

/// The library's items, each beside its source, and their plan.
struct PlannedCatalogue {
  std::vector<restock::Item> items;
  std::vector<ItemSource> sources;
  restock::CataloguePlan plan;
};

/// A catalogue's plan beside its replays, for every format of `plan`. It refers to its arguments.
/// Its rows are the catalogue's items.
class CatalogueView {
 public:
  CatalogueView(const PlanView& policies, const PlannedCatalogue& catalogue,
                const ItemColumns& columns, const Timeline& timeline,
                const restock::CatalogueOptions& options);

  const PlanView& policies() const { return policies_; }
  const std::vector<restock::Item>& items() const { return catalogue_.items; }
  const restock::CataloguePlan& plan() const { return catalogue_.plan; }
  const ItemSource& source(std::size_t item) const { return catalogue_.sources[item]; }
  const ItemColumns& columns() const { return columns_; }
  const Timeline& timeline() const { return timeline_; }

  /// The period that the policies are for.
  std::size_t now() const { return timeline_.periods() - options_.holdout; }
  std::size_t ahead() const { return options_.ahead; }
  std::string_view period_name(std::size_t period) const { return period_names_[period]; }
  bool holds_out() const { return options_.holdout > 0; }
  bool has_current() const { return columns_.has("current_reorder_point"); }
  bool has_orders() const { return columns_.has_stock() && !holds_out(); }
  bool has_prices() const { return columns_.has("unit_cost"); }
  /// Whether some item is planned for a level or a penalty.
  bool has_levels() const;
  /// The promised and the replayed: overall if that is the goal, and otherwise as a mean over
  /// items.
  std::pair<double, double> fill_rates() const;
  double per_year(double per_period) const;

  /// Appends the forecasts, the replays and what to do now, and keeps the titles that fit a screen.
  Grid with_replays(Grid grid) const;

  /// The item's names, and its description and supplier. Those that no item has lack a title.
  Grid names() const;

  /// Today's stock and order, and what is at stake. Money has a title only if prices are known.
  Grid orders() const;

  /// A row for each item and period ahead, item by item. `named` adds the item's names.
  Grid schedule(bool named) const;
  Rows schedule_rows(std::size_t first_item, std::size_t last_item) const {
    return {first_item * ahead(), last_item * ahead()};
  }

  /// Appends the item list's own columns, to a grid with so many rows for each item.
  void add_list_columns(Grid& grid, std::size_t rows_per_item) const;

  void write_json(std::ostream& out, const Log& log) const;

 private:
  void hide_minor_titles(Grid& grid) const;
  void add_replay_columns(Grid& grid, bool current) const;
  bool has_one_place() const;

  const PlanView& policies_;
  const PlannedCatalogue& catalogue_;
  const ItemColumns& columns_;
  const Timeline& timeline_;
  const restock::CatalogueOptions& options_;
  std::vector<std::string> period_names_;  ///< Cells only view their text.
};

/// What the replay shows, in sentences.
std::vector<std::string> replay_summary(const CatalogueView& view);

/// The same for the orders, and for excess and dead stock.
std::vector<std::string> order_summary(const CatalogueView& view);

/// Whether an item would be ordered if it ran low, but its stock is not known.
inline bool lacks_stock(const restock::ItemPlan& item) {
  return !item.order && item.policy.order_quantity > 0;
}

/// The notes on what was assumed, and the warnings on items that need attention.
void log_findings(const CatalogueView& view, const HistoryFile& file, Log& log);

/// Those of `grid` that have one of the `|`-separated `keys`, in that order.
Grid pick(const Grid& grid, std::string_view keys);

/// Its rows become those of `order`, which must outlive it.
Grid in_order(Grid grid, const std::vector<std::size_t>& order);

/// The `most` largest orders, by supplier. The supplier with the largest order comes first.
std::vector<std::size_t> orders_by_supplier(const CatalogueView& view, std::size_t most = SIZE_MAX);
std::string orders_csv(const CatalogueView& view);

/// What the report's script shows, as JSON that is safe inside a page. `grid` is its table.
std::string report_data(const CatalogueView& view, const Grid& grid);

std::string plan_report(const CatalogueView& view, const Log& log);

}  // namespace cli
