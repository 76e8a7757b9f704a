#include "commands/plan/catalogue_view.hpp"

#include <algorithm>
#include <array>

#include "text.hpp"

namespace cli {
namespace {

using restock::ItemPlan;

/// A column of whole numbers where they are whole, with one item's plan in each row.
Column item_column(const restock::CataloguePlan& plan, std::string key, std::string title,
                   std::function<Value(const ItemPlan&)> get, bool percent = false) {
  return {std::move(key), std::move(title),
          [&plan, get = std::move(get)](std::size_t i) { return get(plan.items[i]); }, percent,
          true};
}

}  // namespace

CatalogueView::CatalogueView(const PlanView& policies, const PlannedCatalogue& catalogue,
                             const ItemColumns& columns, const Timeline& timeline,
                             const restock::CatalogueOptions& options)
    : policies_(policies),
      catalogue_(catalogue),
      columns_(columns),
      timeline_(timeline),
      options_(options) {
  for (std::size_t period = 0; period < std::max(timeline.periods(), now() + ahead()); ++period)
    period_names_.push_back(timeline.name(period));
}

bool CatalogueView::has_levels() const {
  return !policies_.goal.fill_rate && !policies_.has_overall_fill_rate() &&
         std::any_of(items().begin(), items().end(), [](const restock::Item& item) {
           return item.target.kind != Target::fill_rate;
         });
}

std::pair<double, double> CatalogueView::fill_rates() const {
  const restock::ReplayTotals& all = plan().replayed;
  const std::optional<restock::LimitReport>& report = plan().limits;
  if (!report || !policies_.has_overall_fill_rate()) return {all.promised_fill_rate, all.fill_rate};
  const bool by_value = options_.limits.overall == restock::Overall::value;
  return {report->plan.fill_rate, by_value ? all.value_filled : all.units_filled};
}

bool CatalogueView::has_one_place() const {
  const auto& rows = policies_.file.rows();
  return std::all_of(rows.begin(), rows.end(),
                     [](const WarehouseRow& row) { return row.name == "main"; });
}

double CatalogueView::per_year(double per_period) const {
  return per_period * find_time_unit("year").value().days / unit_of(timeline_.grain()).days;
}

// An item that has stopped promises nothing.
void CatalogueView::hide_minor_titles(Grid& grid) const {
  for (Column& column : grid) {
    column.counts = true;
    if (is_one_of(column.key, "safety_stock|total_cost|distribution") ||
        (column.key == "service_level" && !has_levels()) ||
        (column.key == "warehouse" && has_one_place()))
      column.title.clear();
    if (column.key == "fill_rate") column.title = "Promised fill rate";
    if (is_one_of(column.key, "fill_rate|service_level")) {
      column.get = [this, get = column.get](std::size_t i) {
        return plan().items[i].demand_mean > 0 || plan().items[i].periods == 0 ? get(i)
                                                                               : Value(kUnknown);
      };
    }
    if (column.key != "limit") continue;
    column.get = [this, get = column.get](std::size_t i) {
      return plan().items[i].held_by_cover ? Value(std::string_view("max_cover")) : get(i);
    };
  }
}

void CatalogueView::add_replay_columns(Grid& grid, bool current) const {
  using Replay = restock::Replay<>;
  const std::string prefix = current ? "current_" : "replayed_";
  const auto add = [&](const char* key, const char* title, double (*get)(const Replay&),
                       bool service) {
    const auto figure = [=](const ItemPlan& item) {
      const std::optional<Replay>& seen = current ? item.current : item.replayed;
      // Without demand there is no service to measure.
      return seen && (item.replayed_demand > 0 || !service) ? get(*seen) : kUnknown;
    };
    grid.push_back(item_column(plan(), prefix + key, title, figure, service));
  };
  add(
      "fill_rate", current ? "Current policy" : "Replayed",
      [](const Replay& r) { return r.fill_rate; }, true);
  add(
      "service_level", "", [](const Replay& r) { return r.service_level; }, true);
  add(
      "mean_stock", "", [](const Replay& r) { return r.mean_stock; }, false);
  add(
      "cost", "", [](const Replay& r) { return r.cost.total(); }, false);
}

Grid CatalogueView::with_replays(Grid grid) const {
  hide_minor_titles(grid);
  add_replay_columns(grid, false);
  if (has_current()) add_replay_columns(grid, true);
  const auto add = [&](std::string key, std::string title,
                       std::function<Value(const ItemPlan&)> get) {
    grid.push_back(item_column(plan(), std::move(key), std::move(title), std::move(get)));
  };
  using P = const ItemPlan&;
  add("demand_mean", "Demand" + per_time(policies_.file.time_unit()),
      [](P p) { return p.demand_mean; });
  add("demand_sd", "", [](P p) { return p.demand_sd; });
  add("periods", "", [](P p) { return p.periods; });
  if (has_orders()) grid.push_back(pick(orders(), "order_now").at(0));
  add("attention", "Attention", [](P p) {
    return std::string_view(p.attention.empty() ? "" : restock::to_string(p.attention.front()));
  });
  grid = policies_.with_review(std::move(grid));
  grid.back().counts = true;
  add("outsized_period", "",
      [this](P p) { return p.outsized ? Value(period_name(p.outsized->period)) : Value(); });
  add("outsized_demand", "", [](P p) { return p.outsized ? p.outsized->demand : kUnknown; });
  const bool several = std::any_of(plan().items.begin(), plan().items.end(), [](P p) {
    return p.max_position && !p.policy.expected.order_up_to;
  });
  add("max_position", several ? "Lots up to" : "",
      [](P p) { return p.max_position.value_or(kUnknown); });
  for (Column& column :
       pick(orders(),
            has_orders()
                ? "at_stake|position|order_value|shortfall|days_of_cover|excess|excess_value"
                : "at_stake")) {
    column.title.clear();
    grid.push_back(std::move(column));
  }
  return grid;
}

Grid CatalogueView::names() const {
  const auto& rows = policies_.file.rows();
  Grid grid{{"product", policies_.has_products() ? "Product" : "",
             [&rows](std::size_t i) { return rows[i].product; }},
            {"warehouse", has_one_place() && policies_.has_products() ? "" : "Warehouse",
             [&rows](std::size_t i) { return rows[i].name; }}};
  for (const auto& [key, title] :
       {std::pair("description", "Description"), std::pair("supplier", "Supplier")}) {
    const auto get = [this, key = key](std::size_t i) {
      return columns_.text(key, *source(i).history, source(i).list_row);
    };
    std::size_t known = 0;
    while (known < rows.size() && get(known).empty()) ++known;
    grid.push_back({key, known < rows.size() ? title : "", get});
  }
  return grid;
}

Grid CatalogueView::orders() const {
  using restock::Order;
  Grid grid;
  const auto add = [&](const char* key, const char* title, double Order::*figure,
                       bool money = false) {
    const bool known = has_orders() && (!money || has_prices());
    grid.push_back(item_column(plan(), key, known ? title : "", [=](const ItemPlan& p) {
      return known && p.order ? *p.order.*figure : kUnknown;
    }));
    grid.back().counts = !money;
  };
  add("position", "Position", &Order::position);
  add("order_now", "Order now", &Order::quantity);
  add("order_value", "Order value", &Order::value, true);
  add("shortfall", "Shortfall", &Order::shortfall);
  add("late", "Due later", &Order::late);
  add("days_of_cover", "Days of cover", &Order::days_of_cover);
  add("excess", "Excess", &Order::excess);
  add("excess_value", "Excess value", &Order::excess_value, true);
  grid.push_back({"unit_cost", has_prices() ? "Unit cost" : "", [this](std::size_t i) {
                    return has_prices() ? items()[i].footprint.unit_cost : kUnknown;
                  }});
  grid.push_back({"at_stake", has_prices() ? "Value at stake" : "Units at stake",
                  [this](std::size_t i) { return plan().items[i].at_stake; }});
  return grid;
}

Grid CatalogueView::schedule(bool named) const {
  Grid grid;
  if (named) {
    const auto& rows = policies_.file.rows();
    grid = {{"product", policies_.has_products() ? "Product" : "",
             [this, &rows](std::size_t i) { return rows[i / ahead()].product; }},
            {"warehouse", has_one_place() ? "" : "Warehouse",
             [this, &rows](std::size_t i) { return rows[i / ahead()].name; }}};
  }
  grid.push_back(
      {"period", "Period", [this](std::size_t i) { return period_name(now() + i % ahead()); }});
  const auto add = [&](const char* key, const char* title, double restock::PeriodPlan::*figure) {
    const auto get = [this, figure](std::size_t i) {
      return plan().items[i / ahead()].schedule[i % ahead()].*figure;
    };
    grid.push_back({key, title, get, false, true});
  };
  add("demand_mean", "Forecast", &restock::PeriodPlan::demand_mean);
  add("order_quantity", "Order quantity", &restock::PeriodPlan::order_quantity);
  add("reorder_point", "Reorder point", &restock::PeriodPlan::reorder_point);
  return grid;
}

void CatalogueView::add_list_columns(Grid& grid, std::size_t rows_per_item) const {
  const Sheet& list = *columns_.list();
  for (std::size_t column = 0; column < list.columns(); ++column) {
    std::string key(list.header_text(column));
    if (key.empty() || is_period_header(key) || list.column_of("product") == column ||
        list.column_of("warehouse") == column)
      continue;
    while (std::any_of(grid.begin(), grid.end(),
                       [&](const Column& other) { return other.key == key; }))
      key.insert(0, "item_");
    grid.push_back({key, "", [this, &list, column, rows_per_item](std::size_t i) -> Value {
                      const ItemSource& from = source(i / rows_per_item);
                      if (&list == &policies_.file.sheet() && from.history->rows.empty()) return {};
                      std::string_view text = list.cell(from.list_row, column);
                      // In a workbook the sign is only the cell's format.
                      if (list.is_from_workbook()) take_prefix(text, read_number(text).currency);
                      // As text, a negative number would be guarded like a formula.
                      const std::optional<double> number =
                          text.substr(0, 1) == "-" ? read_plain_number(text) : std::nullopt;
                      return number ? Value(*number) : Value(text);
                    }});
  }
}

void CatalogueView::write_json(std::ostream& out, const Log& log) const {
  // In the order of restock::ReplayKind.
  constexpr std::array<std::string_view, 3> kKinds{"rolling", "held_out", "in_sample"};
  const restock::ReplayTotals& totals = plan().replayed;
  JsonWriter json(out, policies_.file.time_unit());
  json.field("promised_fill_rate", totals.promised_fill_rate);
  json.field("replayed_fill_rate", totals.fill_rate);
  json.field("held_out_periods", options_.holdout);
  json.field("replay", kKinds.at(static_cast<std::size_t>(plan().replay_kind)));
  json.field("replayed_periods", timeline_.periods() - plan().first_replayed);
  json.field("replayed_units_filled", totals.units_filled);
  json.field("replayed_mean_stock", totals.mean_stock);
  json.field("replayed_cost", totals.cost);
  json.field("plain_rule_mean_stock", plan().plain_rule_stock.value_or(kUnknown));
  json.field("lift", plan().lift);
  if (has_orders() && has_prices()) {
    json.field("order_value", plan().orders.value);
    json.field("excess_value", plan().excess.value);
    json.field("dead_stock_value", plan().dead.value);
  }
  if (policies_.plans.joint || has_prices()) {
    json.field("replayed_value_filled", totals.value_filled);
    json.field("replayed_stock_value", totals.stock_value);
  }
  const Grid per_item = with_replays(policies_.warehouses());
  const Grid per_period = schedule(false);
  policies_.write_products(json, [&](JsonWriter& object, std::size_t item) {
    object.fields(per_item, item);
    if (ahead() > 0) object.array("schedule", per_period, schedule_rows(item, item + 1));
  });
  json.finish(log.warnings());
}

}  // namespace cli
