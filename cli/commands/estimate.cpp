#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <restock/demand/estimate.hpp>
#include <utility>

#include "commands/commands.hpp"
#include "input/distributions.hpp"
#include "input/history.hpp"
#include "output/destination.hpp"
#include "output/json.hpp"
#include "text.hpp"

namespace cli {
namespace {

struct EstimateFlags {
  std::string file;
  std::string period = "week";
  std::string date_order;
  std::string from;
  std::string to;
  std::string returns = "net";
  FileFlags files;

  void declare(const Command& command) {
    command.text("FILE", file, "", "One row per order line; - for standard input").required();
    command.choice("--period", period, {"day", "week", "month"},
                   "The unit of the estimates (week)");
    command.choice("--date-order", date_order, {"dmy", "mdy", "ymd"}, "How to read 01/02/03");
    command.text("--from", from, "DATE", "The first day that the history covers");
    command.text("--to", to, "DATE", "The last day that it covers");
    command.choice("--returns", returns, {"net", "ignore"},
                   "What to do with negative quantities (net)");
    files.declare(command);
  }
};

Day flag_date(std::string_view flag, const std::string& text) {
  const DateReadings readings = read_date(text);
  if (!readings[0] || readings[0] != readings[1] || readings[0] != readings[2]) {
    throw InputError(fmt::format("{} {}: write the date like 2024-01-31", flag, in_quotes(text)));
  }
  return *readings[0];
}

/// The whole periods that the history covers. Weeks start on Monday.
class Window {
 public:
  Window(const std::vector<History>& histories, const EstimateFlags& flags, Log& log)
      : period_(flags.period) {
    std::vector<Day> days;
    for (const History& history : histories) {
      for (const OrderLine& line : history.lines) days.push_back(line.day);
    }
    std::sort(days.begin(), days.end());
    const Day from = flags.from.empty() ? days.front() : flag_date("--from", flags.from);
    const Day to = flags.to.empty() ? days.back() : flag_date("--to", flags.to);
    // A part period would pass for a weak one, so both ends shrink to whole periods.
    first_ = from;
    last_ = to;
    while (period_of(first_ - 1) == period_of(first_)) ++first_;
    while (period_of(last_ + 1) == period_of(last_)) --last_;
    if (period_of(last_) <= period_of(first_)) {
      throw InputError(
          fmt::format("{} to {} holds fewer than two whole {}s; use a shorter --period, or give "
                      "the true span with --from and --to",
                      date_text(from), date_text(to), period_));
    }
    const auto outside =
        std::count_if(days.begin(), days.end(), [&](Day day) { return !holds(day); });
    log.note(fmt::format("{} whole {}s, from {} to {}; {} lines outside them are left out",
                         periods(), period_, date_text(first_), date_text(last_), outside));
    const auto gap = std::adjacent_find(days.begin(), days.end(), [&](Day a, Day b) {
      return std::min(b, last_) - std::max(a, first_) > std::max(62, (last_ - first_) / 3);
    });
    if (gap != days.end()) {
      log.warn(
          fmt::format("nothing at all is ordered between {} and {}, and that counts as no demand; "
                      "if a date is mistyped, mend it or pass --from and --to",
                      date_text(gap[0]), date_text(gap[1])));
    }
  }

  bool holds(Day day) const { return day >= first_ && day <= last_; }
  std::size_t periods() const {
    return static_cast<std::size_t>(period_of(last_) - period_of(first_)) + 1;
  }

  int period_of(Day day) const {
    if (period_ == "month") return month_of(day);
    return period_ == "week" ? (day + 700) / 7
                             : day;  // The offset keeps the division from rounding up.
  }

 private:
  std::string period_;
  Day first_ = 0;
  Day last_ = 0;
};

/// The demand in each period that had any.
std::vector<double> period_totals(std::vector<OrderLine>& lines, const Window& window,
                                  bool net_returns) {
  // By quantity too, so that the order of the file cannot change the rounding.
  std::sort(lines.begin(), lines.end(), [](const OrderLine& a, const OrderLine& b) {
    return std::pair(a.day, a.quantity) < std::pair(b.day, b.quantity);
  });
  std::vector<double> totals;
  int current = std::numeric_limits<int>::min();
  for (const OrderLine& line : lines) {
    if (!window.holds(line.day) || (line.quantity < 0 && !net_returns)) continue;
    const int period = window.period_of(line.day);
    if (std::exchange(current, period) != period) totals.push_back(0);
    totals.back() += line.quantity;
  }
  for (double& total : totals) total = std::max(total, 0.0);
  return totals;
}

Grid columns(const std::vector<History>& histories,
             const std::vector<restock::DemandEstimate<>>& estimates, const Window& window,
             const EstimateFlags& flags) {
  // In CSV the headers carry the unit, so that `solve` cannot mix it with another.
  const std::string unit = flags.files.format == "json" ? "" : "_per_" + flags.period;
  Grid grid{
      {"product", "Product", [&](std::size_t i) { return std::string_view(histories[i].product); }},
      {"warehouse", "Warehouse",
       [&](std::size_t i) { return std::string_view(histories[i].warehouse); }},
      {"demand_mean" + unit, "Mean per " + flags.period,
       [&](std::size_t i) { return estimates[i].mean; }},
      {"demand_sd" + unit, "Deviation", [&](std::size_t i) { return estimates[i].sd; }},
      {"periods", "Periods", [&](std::size_t) { return window.periods(); }},
      {"lumpy", "Lumpy", [&](std::size_t i) { return estimates[i].lumpy; }},
      {"suggested_distribution", "Suggested distribution",
       [&](std::size_t i) { return family_name(estimates[i].family); }}};
  if (histories.front().product.empty() && flags.files.format != "json") grid.erase(grid.begin());
  return grid;
}

void run_estimate(const EstimateFlags& flags, const Streams& streams) {
  Destination destination(streams.out, flags.files.output, {}, {flags.file});
  Log log(streams.err);
  Reader reader(flags.files.reading, kHistoryFields, streams.in, log);
  std::vector<History> histories = read_histories(flags.file, flags.date_order, reader);
  const Window window(histories, flags, log);

  const bool net_returns = flags.returns == "net";
  std::ptrdiff_t returns = 0;
  std::vector<restock::DemandEstimate<>> estimates;
  for (History& history : histories) {
    returns += std::count_if(history.lines.begin(), history.lines.end(),
                             [](const OrderLine& line) { return line.quantity < 0; });
    estimates.push_back(restock::estimate_demand(period_totals(history.lines, window, net_returns),
                                                 window.periods()));
    if (!estimates.back().lumpy) continue;
    log.warn(
        "demand is lumpy, so normal demand fits poorly; solve with --column "
        "distribution=suggested_distribution",
        (history.product.empty() ? "" : in_quotes(history.product) + " at ") +
            in_quotes(history.warehouse));
  }
  if (returns > 0) {
    log.note(fmt::format(
        "{} lines are returns, which are {}", returns,
        net_returns ? "taken off their period's demand, down to 0; --returns ignore leaves them out"
                    : "left out"));
  }
  log.flush_warnings();

  const Grid grid = columns(histories, estimates, window, flags);
  const Rows all{0, histories.size()};
  if (flags.files.format == "json") {
    JsonWriter json(destination.result(), flags.period);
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
