#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>
#include <restock/planning/catalogue.hpp>

#include "commands/plan/catalogue_view.hpp"
#include "commands/plan/own_forecast.hpp"
#include "input/warehouses/distributions.hpp"
#include "output/destination.hpp"
#include "parallel.hpp"
#include "text.hpp"

namespace cli {
namespace {

struct PlanFlags {
  HistoryFlags history;
  std::string items;
  std::string forecast;
  int ahead = 0;
  std::optional<double> holdout;
  bool keep_columns = false;
  std::optional<double> max_cover;
  std::string orders;
  std::string report;
  GoalFlags goal;
  FileFlags files;

  void declare(const Command& command) {
    history.declare(command, "Add the order lines up by this period, and review once in each (day)",
                    "What to do with negative quantities (cancel)");
    command.text("--items", items, "FILE", "Costs, lead times, limits, targets and stock per item");
    command.text("--forecast", forecast, "FILE",
                 "Your own demand for the periods to come, laid out as a history is");
    command.count("--ahead", ahead, 0, "Give the forecast and the policy for so many periods");
    command
        .number("--holdout", holdout, kShare,
                "Plan once, on the earlier part, and replay on this last share (a third)")
        .or_alone("0.3333333333");
    command.toggle("--keep-columns", keep_columns, "Add the item list's columns to the CSV");
    command.number("--max-cover", max_cover, kPositive,
                   "The days of demand that one lot may cover (365)");
    command.text("--orders", orders, "FILE", "Also write what to order now, as CSV");
    command.report(report);
    goal.declare(command, false);
    files.declare(command);
  }
};

std::size_t periods_held_out(const PlanFlags& flags, const Timeline& timeline) {
  const auto held = static_cast<std::size_t>(
      std::lround(flags.holdout.value_or(0) * static_cast<double>(timeline.periods())));
  if (flags.holdout && (held == 0 || timeline.periods() - held < 2)) {
    throw InputError(fmt::format(
        "--holdout must leave two {}s to fit and one to replay, but there are {} in all",
        grain_name(timeline.grain()), timeline.periods()));
  }
  return held;
}

std::size_t periods_ahead(const PlanFlags& flags, Grain grain) {
  constexpr int kMostYears = 10;  // The forecast only repeats its year.
  const double most =
      std::ceil(kMostYears * find_time_unit("year").value().days / unit_of(grain).days);
  if (flags.ahead > most) {
    throw InputError(fmt::format("--ahead is {} {}s, but may be at most {}, which is {} years",
                                 flags.ahead, grain_name(grain), most, kMostYears));
  }
  return static_cast<std::size_t>(flags.ahead);
}

restock::CatalogueOptions options_of(const PlanFlags& flags, const Timeline& timeline,
                                     const Limits& limits, const Streams& streams) {
  restock::CatalogueOptions options{timeline.period(),
                                    planning_goal(flags.goal),
                                    flags.goal.model.kind(),
                                    periods_ahead(flags, timeline.grain()),
                                    periods_held_out(flags, timeline),
                                    in_parallel};
  options.limits = limits.shared();
  options.max_cover = flags.max_cover.value_or(options.max_cover);
  if (options.max_cover < 1) throw InputError("--max-cover is in days, and must be at least 1");
  if (!streams.err_is_terminal) return options;
  options.progress = [&err = streams.err](double done) {
    err << "\r\x1b[K"
        << (done < 1 ? fmt::format("planning and replaying: {:.0f}%", 100 * done) : "")
        << std::flush;
  };
  return options;
}

Limits limits_of(const std::vector<History>& histories, const LimitFlags& flags) {
  std::vector<std::string_view> warehouses;
  warehouses.reserve(histories.size());
  for (const History& history : histories) warehouses.push_back(history.warehouse);
  return {flags, warehouses};
}

Grain planning_grain(const PlanFlags& flags, const Dates& dates, Log& log) {
  const Grain wanted = find_grain(flags.history.period).value_or(dates.grain);
  const Grain grain = counting_grain(wanted, dates);
  if (dates.guessed || grain != wanted) {
    log.note(
        fmt::format("each date stands for a {0}, so the plan is made in {0}s", grain_name(grain)));
  }
  return grain;
}

/// Gives the library every item that has what it needs.
class CatalogueReader {
 public:
  CatalogueReader(const ItemColumns& columns, const Timeline& timeline,
                  const restock::CatalogueOptions& options, const Limits& limits,
                  const HistoryFile& file)
      : columns_(columns),
        timeline_(timeline),
        options_(options),
        limits_(limits),
        file_(file),
        log_(file.sheet().reader().log()) {}

  /// `histories` must outlive the result.
  PlannedCatalogue plan(std::vector<History>& histories,
                        const std::optional<OwnForecast>& own) const {
    PlannedCatalogue catalogue;
    const std::vector<std::size_t> listed = columns_.join(histories);
    for (std::size_t i = 0; i < histories.size(); ++i)
      add_item({&histories[i], listed[i]}, own, catalogue);
    do {
      log_.throw_if_errors();
      if (catalogue.items.empty()) file_.sheet().reject_all();
    } while (!try_plan(catalogue));
    if (catalogue.plan.limits) limits_.check(*catalogue.plan.limits, log_);
    return catalogue;
  }

 private:
  void add_item(const ItemSource& source, const std::optional<OwnForecast>& own,
                PlannedCatalogue& catalogue) const {
    const History& history = *source.history;
    restock::Item demand{timeline_.demand(history)};
    if (own) own->give(history, demand);
    const auto seen = demand.demand.end() - static_cast<std::ptrdiff_t>(options_.holdout);
    const bool sold = std::any_of(demand.demand.begin(), seen, [](double x) { return x > 0; });
    if (!history.unknown.empty() && !sold && demand.forecast.empty()) {
      log_.warn(
          "it sold nothing while it was in stock, if it ever was, so it is not stocked; if there "
          "is demand, give your own --forecast",
          file_.subject(history));
    }
    std::optional<restock::Item> item =
        columns_.item(history, source.list_row, sold || !demand.forecast.empty());
    if (!item) return;
    columns_.add_today(*item, history, source.list_row,
                       [this](Day day) { return timeline_.periods_until(day); });
    item->demand = std::move(demand.demand);
    item->forecast = std::move(demand.forecast);
    item->forecast_sd = std::move(demand.forecast_sd);
    item->footprint.site = limits_.site_of(history.warehouse);
    // The histories are grouped by product.
    const bool same =
        !catalogue.items.empty() && catalogue.sources.back().history->product == history.product;
    item->product = same ? catalogue.items.back().product : catalogue.items.size();
    catalogue.items.push_back(std::move(*item));
    catalogue.sources.push_back(source);
  }

  /// Returns false once the items that the library refuses are reported and left out.
  bool try_plan(PlannedCatalogue& catalogue) const {
    std::vector<restock::InvalidField> refusals;
    try {
      catalogue.plan = restock::plan_catalogue(catalogue.items, options_);
      for (const restock::ItemPlan& item : catalogue.plan.items) {
        if (item.refusal) refusals.push_back(*item.refusal);
      }
    } catch (const restock::InvalidField& error) {
      refusals.push_back(error);
    }
    for (const restock::InvalidField& error : refusals) {
      const ItemSource& source = catalogue.sources[static_cast<std::size_t>(error.index())];
      const std::string fault =
          fmt::format("for {}, {} {}", file_.subject(*source.history), error.field(), error.rule());
      if (is_one_of(error.field(), "demand|forecast|forecast_sd")) {
        log_.error(fault);
      } else {
        columns_.reject(*source.history, source.list_row, error.field(), fault);
      }
    }
    for (auto error = refusals.rbegin(); error != refusals.rend(); ++error) {
      catalogue.items.erase(catalogue.items.begin() + error->index());
      catalogue.sources.erase(catalogue.sources.begin() + error->index());
    }
    return refusals.empty();
  }

  const ItemColumns& columns_;
  const Timeline& timeline_;
  const restock::CatalogueOptions& options_;
  const Limits& limits_;
  const HistoryFile& file_;
  Log& log_;
};

std::vector<WarehouseRow> rows_of(const PlannedCatalogue& catalogue) {
  std::vector<WarehouseRow> rows;
  for (std::size_t i = 0; i < catalogue.items.size(); ++i) {
    const History& history = *catalogue.sources[i].history;
    const restock::Item& item = catalogue.items[i];
    rows.push_back({history.product, history.warehouse, item.warehouse, item.target,
                    static_cast<std::uint32_t>(history.rows.empty() ? 0 : history.rows[0])});
    rows.back().set_demand({family_name(catalogue.plan.items[i].family)});
    rows.back().warehouse.review_period = item.warehouse.review_period.value_or(1);
  }
  return rows;
}

void write_result(std::ostream& out, const CatalogueView& view, const PlanFlags& flags,
                  const Log& log) {
  if (flags.files.format == "json") return view.write_json(out, log);
  const Rows items{0, view.items().size()};
  const Rows periods = view.schedule_rows(items.first, items.last);
  if (flags.files.format == "csv") {
    const bool ahead = view.ahead() > 0;
    Grid grid = ahead ? view.schedule(true) : view.with_replays(view.policies().flat());
    if (flags.keep_columns) view.add_list_columns(grid, ahead ? view.ahead() : 1);
    return write_csv(out, grid, ahead ? periods : items);
  }
  write_text(out, view.with_replays(view.policies().flat()), items);
  out << '\n';
  if (view.ahead() > 0) {
    write_text(out, view.schedule(true), periods);
    out << '\n';
  }
  if (const std::optional<LimitView>& joint = view.policies().plans.joint) {
    joint->write_text(out);
    out << '\n';
  }
  for (const std::string& line : replay_summary(view)) out << line << '\n';
  for (const std::string& line : order_summary(view)) out << line << '\n';
}

void show(const PlanFlags& flags, const CatalogueView& view, const HistoryFile& file,
          Destination& destination) {
  Log& log = file.sheet().reader().log();
  log_findings(view, file, log);
  log.flush_warnings();
  if (destination.wants_report()) destination.write_report(plan_report(view, log));
  if (!flags.orders.empty()) destination.write_orders(orders_csv(view));
  write_result(destination.result(), view, flags, log);
  destination.commit();
}

void run_plan(const PlanFlags& flags, const Streams& streams) {
  std::vector<std::string> inputs = flags.history.files;
  inputs.insert(inputs.end(), {flags.items, flags.forecast});
  Destination destination(streams.out, flags.files.output, flags.report, inputs, flags.orders);
  Log log(streams.err);
  const std::string fields =
      fmt::format("{}|{}", kHistoryFields, kItemFields.substr(kItemFields.find("lead_time")));
  const std::string all_fields = fmt::format("{}|{}", fields, kForecastFields);
  Reader reader(flags.files.reading, all_fields, streams.in, log);
  HistoryFile file(flags.history.files, fields, flags.history.date_order, reader);
  const ItemColumns columns(flags.items, file, model_choice(flags.goal), flags.history.date_order,
                            reader);
  if (!flags.orders.empty() && (!columns.has_stock() || flags.holdout))
    log.error("--orders needs each item's on_hand, and no --holdout");
  if (flags.keep_columns && (flags.files.format != "csv" || columns.list() == nullptr))
    log.error("--keep-columns needs an item list and --format csv");
  file.finish();
  std::optional<OwnForecast> own;
  if (!flags.forecast.empty()) own.emplace(flags.forecast, flags.history.date_order, reader);
  const Grain grain = planning_grain(flags, file.dates(), log);
  std::string time_unit = reader.finish(unit_of(grain));

  std::vector<History> histories = file.histories();
  const Timeline timeline(file, histories, grain, flags.history, log);
  settle_negatives(histories, flags.history, "cancel", timeline.grain(), log);
  if (own)
    own->join(file, timeline, timeline.periods() - periods_held_out(flags, timeline), histories);
  const Limits limits = limits_of(histories, flags.goal.limits);
  const restock::CatalogueOptions options = options_of(flags, timeline, limits, streams);
  const PlannedCatalogue catalogue =
      CatalogueReader(columns, timeline, options, limits, file).plan(histories, own);

  const WarehouseList list(file.sheet(), rows_of(catalogue), options.shortage,
                           std::move(time_unit));
  Plans plans(list, flags.goal);
  for (std::size_t i = 0; i < plans.products.size(); ++i)
    plans.set(list, i, catalogue.plan.products[i], log);
  if (const std::optional<restock::LimitReport>& report = catalogue.plan.limits) {
    check_floor_is_used(flags.goal, *report);
    plans.joint = {limits, *report, list.time_unit(), columns.has("unit_cost")};
  }
  const PlanView policies{list, plans, flags.goal};
  show(flags, {policies, catalogue, columns, timeline, options}, file, destination);
}

}  // namespace

Subcommand plan_command(const Streams& streams) {
  return subcommand(
      "plan", "Go from a history of demand to a forecast and a plan, and test them on that history",
      run_plan, streams);
}

}  // namespace cli
