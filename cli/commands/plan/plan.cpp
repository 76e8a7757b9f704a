#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ostream>

#include "commands/plan/trials.hpp"
#include "input/warehouses/distributions.hpp"
#include "output/destination.hpp"
#include "text.hpp"

namespace cli {
namespace {

struct PlanFlags {
  HistoryFlags history;
  std::string items;
  std::optional<double> holdout;
  bool keep_columns = false;
  std::string report;
  GoalFlags goal;
  FileFlags files;

  void declare(const Command& command) {
    history.declare(command, "Add the order lines up by this period, and review once in each (day)",
                    "What to do with negative quantities (cancel)");
    command.text("--items", items, "FILE", "Costs, lead times, limits, targets and stock per item");
    command
        .number("--holdout", holdout, kShare,
                "Fit on the earlier part, and replay on this last share (a third)")
        .or_alone("0.3333333333");
    command.toggle("--keep-columns", keep_columns, "Add the item list's columns to the CSV");
    command.report(report);
    goal.declare(command, false);
    files.declare(command);
  }
};

std::size_t periods_to_fit(const PlanFlags& flags, const Timeline& timeline) {
  const auto held = static_cast<std::size_t>(
      std::lround(flags.holdout.value_or(0) * static_cast<double>(timeline.periods())));
  if (flags.holdout && (held == 0 || timeline.periods() - held < 2)) {
    throw InputError(fmt::format(
        "--holdout must leave two {}s to fit and one to replay, but there are {} in all",
        grain_name(timeline.grain()), timeline.periods()));
  }
  return timeline.periods() - held;
}

/// Whole demand is planned in whole units, unless the item's own limits are fractions.
WarehouseRow row_of(const Trial& trial, restock::Shortage shortage) {
  const History& history = *trial.history;
  WarehouseRow row{history.rows[0],  history.product,      history.warehouse,
                   "normal",         trial.item.warehouse, {},
                   trial.item.target};
  restock::Warehouse<>& w = row.warehouse;
  if (trial.fit.mean == 0) return row;
  w.demand_mean = trial.fit.mean;
  w.demand_sd = trial.fit.sd;
  const bool whole = trial.fit.whole && w.order_multiple == std::floor(w.order_multiple) &&
                     std::floor(w.max_order) >= std::max(std::ceil(w.min_order), 1.0);
  if (whole) row.units = restock::Units::whole;
  row.family = trial.item.family.empty()
                   ? family_name(whole ? trial.fit.family : restock::Family::gamma)
                   : standard_family(trial.item.family);
  if (row.family == "poisson") w.demand_sd = std::sqrt(w.demand_mean);
  if (row.family == "negative-binomial")
    w.demand_sd = std::max(w.demand_sd, std::sqrt(w.demand_mean));
  complete_row(row, shortage);
  return row;
}

/// Fits every item that has what it needs, and leaves a row beside each trial.
std::vector<WarehouseRow> fit_items(std::vector<History>& histories, const ItemColumns& items,
                                    const Timeline& timeline, const PlanFlags& flags,
                                    std::vector<Trial>& trials) {
  const std::size_t fitted = periods_to_fit(flags, timeline);
  const std::vector<std::size_t> listed = items.join(histories);
  std::vector<WarehouseRow> rows;
  for (std::size_t i = 0; i < histories.size(); ++i) {
    std::vector<double> demand = timeline.demand(histories[i]);
    const double held_out =
        std::accumulate(demand.begin() + static_cast<std::ptrdiff_t>(fitted), demand.end(), 0.0);
    demand.resize(fitted);
    const double seen = std::accumulate(demand.begin(), demand.end(), 0.0);
    const std::optional<Item> item = items.item(histories[i], listed[i], seen > 0);
    if (!item) continue;
    try {
      const double horizon =
          item->warehouse.lead_time + std::max(item->warehouse.review_period.value_or(0), 0.0);
      Trial trial{&histories[i], *item,
                  restock::fit_history(demand, horizon, timeline.grain() == Grain::day ? 7 : 1)};
      trial.first_replayed = flags.holdout ? fitted : trial.fit.launch;
      const double replayed =
          flags.holdout
              ? held_out
              : std::accumulate(demand.begin() + static_cast<std::ptrdiff_t>(trial.fit.launch),
                                demand.end(), 0.0);
      trial.demand = replayed / static_cast<double>(timeline.periods() - trial.first_replayed);
      if (seen > 0 &&
          std::count_if(demand.begin(), demand.end(), [](double x) { return x > 0; }) < 3)
        trial.attention = "few sales";
      rows.push_back(row_of(trial, flags.goal.model.kind()));
      trials.push_back(std::move(trial));
    } catch (const restock::InvalidField& error) {
      items.reject(histories[i], listed[i], error.field(),
                   fmt::format("{} {}", error.field(), error.rule()));
    } catch (const std::invalid_argument& error) {
      items.reject(histories[i], listed[i], "", error.what());
    }
  }
  return rows;
}

/// Each item's `attention` is the first of these that applies, and so is its warning.
void flag_item(Trial& trial, const Policy& policy, const std::string& subject, Log& log) {
  using restock::Trend;
  if (!trial.planned) {
    trial.attention = trial.demand > 0 ? "new" : "no demand";
  } else if (trial.fit.trend == Trend::stopped) {
    trial.attention = "stopped";
    log.warn("demand has stopped; check that it will return before you order", subject);
  } else if (trial.fit.trend != Trend::steady) {
    trial.attention = trial.fit.trend == Trend::risen ? "risen" : "fallen";
    log.warn(
        "demand has lately doubled or halved, and the plan follows only part of the way; if it "
        "will last, plan from the change with --from",
        subject);
  } else if (trial.demand > 0 && trial.planned->fill_rate < policy.expected.fill_rate - 0.1) {
    trial.attention = "falls short";
    log.warn(
        "the replay falls over 10 points short of the promised fill rate; look for outsized orders "
        "in --report, or raise the target",
        subject);
  }
}

void replay_items(const TrialView& view, std::vector<Trial>& trials, const HistoryFile& file,
                  Log& log) {
  for (std::size_t i = 0; i < trials.size(); ++i) {
    Trial& trial = trials[i];
    const Policy& policy = view.plan.plans.policies[i];
    try {
      if (policy.order_quantity > 0) trial.planned = view.replay(i, false, false);
      if (trial.planned && !std::isnan(trial.item.current_reorder_point))
        trial.current = view.replay(i, true, false);
    } catch (const restock::InvalidField& error) {
      log.warn(fmt::format("the {}policy is not replayed, since {} {}",
                           trial.planned ? "current " : "", error.field(), error.rule()),
               file.subject(*trial.history));
      if (!trial.planned) continue;
    }
    if (!std::isnan(trial.item.position))
      trial.order_now =
          restock::quantity_due(policy.order_quantity, policy.reorder_point, trial.item.position);
    flag_item(trial, policy, file.subject(*trial.history), log);
  }
}

void note_assumptions(const TrialView& view, Log& log) {
  const auto count = [&](const auto& holds) {
    return std::count_if(view.trials.begin(), view.trials.end(), holds);
  };
  log.note(
      fmt::format("assumed: a review each {}{}; unmet demand {} (--shortage); whole units where "
                  "demand is whole; a larger deviation where the history is short{}{}",
                  grain_name(view.timeline.grain()),
                  view.items.has("review_period") ? " where no review_period is given" : "",
                  view.plan.file.shortage() == restock::Shortage::lost_sales ? "is lost" : "waits",
                  view.has_current() && !view.items.has("current_order_quantity")
                      ? "; the plan's quantities for the current policy"
                      : "",
                  view.items.has("lead_time_sd") ? "; the mean lead time in the replay" : ""));
  std::vector<std::string> parts;
  for (const auto& [items, text] :
       {std::pair(count([](const Trial& t) { return t.fit.launch > 0; }),
                  "planned from a late launch"),
        std::pair(count([](const Trial& t) { return t.attention == "few sales"; }),
                  "resting on one or two sales"),
        std::pair(count([](const Trial& t) { return t.attention == "no demand"; }),
                  "without demand, and so without orders"),
        std::pair(count([](const Trial& t) { return t.attention == "new"; }),
                  "first sold in the held-out part, and so not counted")}) {
    if (items > 0) parts.push_back(fmt::format("{} {}", items, text));
  }
  if (!parts.empty())
    log.note(fmt::format("of {} items: {}", view.trials.size(), fmt::join(parts, "; ")));
}

void add_list_columns(Grid& grid, const Sheet& list, const std::vector<Trial>& trials) {
  for (std::size_t column = 0; column < list.columns(); ++column) {
    std::string key(list.header_text(column));
    if (key.empty() || is_period_header(key) || list.column_of("product") == column ||
        list.column_of("warehouse") == column)
      continue;
    while (std::any_of(grid.begin(), grid.end(),
                       [&](const Column& other) { return other.key == key; }))
      key.insert(0, "item_");
    grid.push_back({key, "", [&list, &trials, column](std::size_t i) -> Value {
                      std::string_view text = list.cell(trials[i].item.row, column);
                      take_prefix(text, "¤");
                      // As text, a negative number would be guarded like a formula.
                      const std::optional<double> number =
                          text.substr(0, 1) == "-" ? read_plain_number(text) : std::nullopt;
                      return number ? Value(*number) : Value(text);
                    }});
  }
}

void write_trials(std::ostream& out, const TrialView& view, const PlanFlags& flags,
                  const Log& log) {
  const Rows all{0, view.trials.size()};
  if (flags.files.format == "json") {
    JsonWriter json(out, view.plan.file.time_unit());
    const Totals totals = view.totals(TrialView::Scope::plan);
    json.field("promised_fill_rate", totals.promised);
    json.field("replayed_fill_rate", totals.fill_rate);
    json.field("held_out_periods", view.timeline.periods() - view.fitted_periods);
    view.plan.write_products(json, view.with_trials(view.plan.warehouses()));
    return json.finish(log.warnings());
  }
  Grid grid = view.with_trials(view.plan.flat());
  if (flags.keep_columns) add_list_columns(grid, *view.items.list(), view.trials);
  if (flags.files.format == "csv") return write_csv(out, grid, all);
  write_text(out, grid, all);
  out << '\n';
  for (const std::string& line : view.summary()) out << line << '\n';
}

void run_plan(const PlanFlags& flags, const Streams& streams) {
  Destination destination(streams.out, flags.files.output, flags.report,
                          {flags.history.file, flags.items});
  Log log(streams.err);
  const std::string fields =
      fmt::format("{}|{}", kHistoryFields, kItemFields.substr(kItemFields.find("lead_time")));
  Reader reader(flags.files.reading, fields, streams.in, log);
  HistoryFile file(flags.history.file, fields, flags.history.date_order, reader);
  const ItemColumns items(flags.items, file, model_choice(flags.goal), reader);
  if (flags.keep_columns && (flags.files.format != "csv" || items.list() == nullptr))
    log.error("--keep-columns needs an item list and --format csv");
  file.finish();
  const Grain wanted = find_grain(flags.history.period).value_or(file.dates().grain);
  const Grain grain = counting_grain(wanted, file.dates());
  if (file.dates().guessed || grain != wanted) {
    log.note(
        fmt::format("each date stands for a {0}, so the plan is made in {0}s", grain_name(grain)));
  }
  std::string time_unit = reader.finish(unit_of(grain));
  std::vector<History> histories = file.histories();
  const Timeline timeline(file, histories, grain, flags.history, log);
  timeline.settle_negatives(histories, flags.history, "cancel", log);

  std::vector<Trial> trials;
  std::vector<WarehouseRow> rows = fit_items(histories, items, timeline, flags, trials);
  log.throw_if_errors();
  const WarehouseList list(file.sheet(), std::move(rows), flags.goal.model.kind(),
                           std::move(time_unit));
  const Plans plans = make_plans(list, flags.goal, log);
  const PlanView plan{list, plans, flags.goal};
  const TrialView view{plan, trials, items, timeline, periods_to_fit(flags, timeline)};
  replay_items(view, trials, file, log);
  note_assumptions(view, log);
  log.flush_warnings();

  if (destination.wants_report()) destination.write_report(plan_report(view, log));
  write_trials(destination.result(), view, flags, log);
  destination.commit();
}

}  // namespace

Subcommand plan_command(const Streams& streams) {
  return subcommand("plan", "Go from a history of demand to a plan, and test it on that history",
                    run_plan, streams);
}

}  // namespace cli
