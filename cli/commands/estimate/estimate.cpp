#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "commands/commands.hpp"
#include "commands/timeline.hpp"
#include "input/warehouses/distributions.hpp"
#include "output/destination.hpp"
#include "output/json.hpp"

namespace cli {
namespace {

struct EstimateFlags {
  HistoryFlags history;
  bool from_launch = false;
  FileFlags files;

  void declare(const Command& command) {
    history.declare(command, "The unit of the estimates (week)",
                    "What to do with negative quantities (net)");
    command.toggle("--from-launch", from_launch,
                   "Leave out the time before each item's demand began");
    files.declare(command);
  }
};

struct ItemEstimate {
  restock::DemandEstimate<> demand;
  std::size_t periods;
};

/// Weeks, unless the flag or the history's own totals say otherwise.
Grain estimate_grain(const HistoryFlags& flags, const Dates& dates, Log& log) {
  const Grain grain = find_grain(flags.period).value_or(std::max(Grain::week, dates.grain));
  if (dates.grain == Grain::day) return grain;
  const std::string totals = fmt::format("each date stands for a {}", grain_name(dates.grain));
  if (grain != dates.grain) {
    log.note(fmt::format("{}, so demand is estimated per {} and then converted to {}s", totals,
                         grain_name(dates.grain), grain_name(grain)));
  } else if (dates.guessed && flags.period.empty() && grain != Grain::week) {
    log.warn(fmt::format(
        "{}, going by their spacing, so the estimates are per {}; --period week converts them",
        totals, grain_name(grain)));
  } else if (dates.guessed) {
    log.note(totals + ", going by their spacing");
  }
  return grain;
}

ItemEstimate estimate_item(std::vector<double> demand, bool from_launch, const std::string& subject,
                           Log& log) {
  const auto launch =
      demand.begin() + static_cast<std::ptrdiff_t>(
                           std::min(restock::fit_history(demand, 0).launch, demand.size() - 2));
  if (from_launch) {
    demand.erase(demand.begin(), launch);
  } else if (launch - demand.begin() > (demand.end() - launch) / 5) {
    log.warn(
        "there is next to no demand before a late launch, which dilutes the mean; --from-launch "
        "leaves that time out",
        subject);
  }
  const ItemEstimate item{restock::estimate_demand(demand, demand.size()), demand.size()};
  if (item.demand.lumpy) {
    log.warn(
        "demand is lumpy, so normal demand fits poorly; solve with --column "
        "distribution=suggested_distribution",
        subject);
  }
  return item;
}

Grid columns(const std::vector<History>& histories, const std::vector<ItemEstimate>& estimates,
             const std::string& period, const EstimateFlags& flags) {
  // In CSV the headers carry the unit, so that `solve` cannot mix it with another.
  const std::string unit = flags.files.format == "json" ? "" : "_per_" + period;
  Grid grid{
      {"product", "Product", [&](std::size_t i) { return std::string_view(histories[i].product); }},
      {"warehouse", "Warehouse",
       [&](std::size_t i) { return std::string_view(histories[i].warehouse); }},
      {"demand_mean" + unit, "Mean per " + period,
       [&](std::size_t i) { return estimates[i].demand.mean; }},
      {"demand_sd" + unit, "Deviation", [&](std::size_t i) { return estimates[i].demand.sd; }},
      {"periods", "Periods", [&](std::size_t i) { return estimates[i].periods; }},
      {"lumpy", "Lumpy", [&](std::size_t i) { return estimates[i].demand.lumpy; }},
      {"suggested_distribution", "Suggested distribution",
       [&](std::size_t i) { return family_name(estimates[i].demand.family); }}};
  if (histories.front().product.empty() && flags.files.format != "json") grid.erase(grid.begin());
  return grid;
}

void run_estimate(const EstimateFlags& flags, const Streams& streams) {
  Destination destination(streams.out, flags.files.output, {}, flags.history.files);
  Log log(streams.err);
  Reader reader(flags.files.reading, kHistoryFields, streams.in, log);
  HistoryFile file(flags.history.files, kHistoryFields, flags.history.date_order, reader);
  file.finish();
  reader.finish();
  std::vector<History> histories = file.histories();
  const Grain grain = estimate_grain(flags.history, file.dates(), log);
  const Timeline timeline(file, histories, counting_grain(grain, file.dates()), flags.history, log);
  settle_negatives(histories, flags.history, "net", timeline.grain(), log);

  const double scale = unit_of(grain).days / unit_of(timeline.grain()).days;
  std::vector<ItemEstimate> estimates;
  estimates.reserve(histories.size());
  std::vector<History> kept;
  for (History& history : histories) {
    std::vector<double> known = timeline.demand(history);
    known.erase(std::remove_if(known.begin(), known.end(), [](double x) { return std::isnan(x); }),
                known.end());
    if (known.size() < 2) {
      log.warn(
          "in stock in fewer than two periods, so left out; try a shorter --period, or a longer "
          "history",
          file.subject(history));
      continue;
    }
    estimates.push_back(
        estimate_item(std::move(known), flags.from_launch, file.subject(history), log));
    kept.push_back(std::move(history));
    estimates.back().demand.mean *= scale;
    estimates.back().demand.sd *= std::sqrt(scale);
  }
  histories = std::move(kept);
  if (histories.empty()) file.sheet().reject_all();
  reader.list_skipped_rows();
  log.flush_warnings();

  const std::string period(grain_name(grain));
  const Grid grid = columns(histories, estimates, period, flags);
  const Rows all{0, histories.size()};
  if (flags.files.format == "json") {
    JsonWriter json(destination.result(), period);
    json.array("estimates", grid, all);
    json.finish(log.warnings());
  } else if (flags.files.format == "table") {
    write_text(destination.result(), grid, all);
  } else {
    write_csv(destination.result(), grid, all);
  }
  destination.commit();
}

}  // namespace

Subcommand estimate_command(const Streams& streams) {
  return subcommand("estimate", "Turn order lines into means and deviations", run_estimate,
                    streams);
}

}  // namespace cli
