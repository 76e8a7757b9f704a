#include "commands/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "output/grid.hpp"
#include "text.hpp"

namespace cli {
namespace {

using Lines = std::vector<restock::OrderLine<>>;

Day flag_date(std::string_view flag, const std::string& text, const Dates& dates) {
  if (!dates.dated) throw InputError(fmt::format("{} needs periods that have a year", flag));
  const DateReadings readings = read_date(text);
  if (!readings[0] || readings[0] != readings[1] || readings[0] != readings[2]) {
    throw InputError(fmt::format("{} {}: write the date like 2024-01-31", flag, in_quotes(text)));
  }
  return *readings[0];
}

struct Signs {
  std::size_t positive = 0;
  std::size_t negative = 0;
  double ordered = 0;
  double returned = 0;

  explicit Signs(const std::vector<History>& histories) {
    for (const History& history : histories) {
      for (const restock::OrderLine<>& line : history.lines) {
        if (line.quantity == 0) continue;
        ++(line.quantity > 0 ? positive : negative);
        (line.quantity > 0 ? ordered : returned) += std::abs(line.quantity);
      }
    }
  }
};

}  // namespace

void HistoryFlags::declare(const Command& command, const char* period_help,
                           const char* returns_help) {
  command
      .text("FILE", file, "",
            "Order lines, or items with a column per period; - for standard input")
      .required();
  command.choice("--period", period, {"day", "week", "month"}, period_help);
  command.choice("--date-order", date_order, {"dmy", "mdy", "ymd"}, "How to read 01/02/03");
  command.text("--from", from, "DATE", "The first day that the history covers");
  command.text("--to", to, "DATE", "The last day that it covers");
  const Flag netting =
      command.choice("--returns", returns, {"net", "cancel", "ignore"}, returns_help);
  command
      .toggle("--ledger", ledger, "Negative quantities are the demand, and positive ones receipts")
      .excludes({netting});
}

Grain counting_grain(Grain wanted, const Dates& dates) {
  return dates.grain == Grain::day ? wanted : dates.grain;
}

TimeUnit unit_of(Grain grain) { return find_time_unit(grain_name(grain)).value(); }

Timeline::Timeline(const HistoryFile& file, const std::vector<History>& histories, Grain grain,
                   const HistoryFlags& flags, Log& log)
    : grain_(grain), adds_up_days_(grain != file.dates().grain), dated_(file.dates().dated) {
  const Dates& dates = file.dates();
  std::vector<Day> days = file.has_row_per_item() ? dates.days : std::vector<Day>();
  for (std::size_t i = 0; i < histories.size() && !file.has_row_per_item(); ++i) {
    for (const std::size_t row : histories[i].rows) days.push_back(dates.days[row]);
  }
  std::sort(days.begin(), days.end());
  const Day from = flags.from.empty() ? days.front() : flag_date("--from", flags.from, dates);
  const Day to = flags.to.empty() ? days.back() : flag_date("--to", flags.to, dates);
  // A part period would pass for a weak one, so both ends shrink to whole periods. A total is
  // whole.
  const int shrink = dates.grain == grain ? 0 : 1;
  first_ = period_of(grain, from - shrink) + shrink;
  last_ = period_of(grain, to + shrink) - shrink;
  if (last_ <= first_) {
    throw InputError(
        fmt::format("{} to {} holds fewer than two whole {}s; use a shorter --period, or give the "
                    "true span with --from and --to",
                    date_text(from), date_text(to), grain_name(grain)));
  }
  if (!dated_) return;
  const Day first = first_day(grain, first_);
  const Day last = first_day(grain, last_ + 1) - 1;
  const auto outside =
      std::count_if(days.begin(), days.end(), [&](Day day) { return day < first || day > last; });
  log.note(fmt::format("{} whole {}s, from {} to {}{}", periods(), grain_name(grain),
                       date_text(first), date_text(last),
                       outside == 0 ? ""
                                    : fmt::format("; {} {} outside them are left out", outside,
                                                  file.has_row_per_item() ? "columns" : "lines")));
  const int usual = std::max(62, 2 * static_cast<int>(unit_of(dates.grain).days));
  const auto gap = std::adjacent_find(days.begin(), days.end(), [&](Day a, Day b) {
    return std::min(b, last) - std::max(a, first) > std::max(usual, (last - first) / 3);
  });
  if (gap != days.end()) {
    log.warn(
        fmt::format("nothing at all is ordered between {} and {}, and that counts as no demand; if "
                    "a date is mistyped, mend it or pass --from and --to",
                    date_text(gap[0]), date_text(gap[1])));
  }
}

restock::Period Timeline::period() const {
  using restock::Period;
  if (grain_ == Grain::day) return Period::day;
  if (grain_ == Grain::week) return Period::week;
  return grain_ == Grain::month ? Period::month : Period::quarter;
}

std::string Timeline::name(std::size_t period) const {
  if (!dated_) return fmt::format("{} {}", grain_name(grain_), period + 1);
  return date_text(first_day(grain_, number(period)));
}

/// Takes each return off its own period, down to 0. One that its period cannot bear, and that has
/// the size of an earlier order, is that order's cancellation. Returns the units discarded.
double Timeline::net_within_periods(Lines& lines) const {
  std::map<int, double> totals;
  for (const auto& line : lines) totals[period_of(grain_, line.day)] += line.quantity;
  std::map<double, std::vector<int>> orders;  // The periods in which each size was ordered.
  for (const auto& line : lines) {
    const int period = period_of(grain_, line.day);
    if (line.quantity > 0) orders[line.quantity].push_back(period);
    if (line.quantity >= 0) continue;
    std::vector<int>& same = orders[-line.quantity];
    if (same.empty() || totals[period] >= 0 || line.day - first_day(grain_, same.back() + 1) > 92)
      continue;
    totals[period] -= line.quantity;
    totals[same.back()] += line.quantity;
    same.pop_back();
  }
  lines.clear();
  double discarded = 0;
  for (const auto& [period, total] : totals) {
    lines.push_back({first_day(grain_, period), std::max(total, 0.0)});
    discarded += std::max(-total, 0.0);
  }
  return discarded;
}

void Timeline::settle_negatives(std::vector<History>& histories, const HistoryFlags& flags,
                                std::string_view usual, Log& log) const {
  const Signs signs(histories);
  const bool unsaid = flags.returns.empty() && !flags.ledger;
  const bool ledger = flags.ledger || (unsaid && signs.positive == 0 && signs.negative > 0);
  if (unsaid && !ledger && signs.negative > signs.positive) {
    throw InputError(
        fmt::format("{} of {} quantities are negative, as issues are in a stock ledger; if it is "
                    "one, pass --ledger, and if they are returns, --returns {}",
                    signs.negative, signs.negative + signs.positive, usual));
  }
  const std::string_view way = flags.returns.empty() ? usual : flags.returns;
  double discarded = 0;
  for (History& history : histories) {
    Lines& lines = history.lines;
    // By quantity too, so that the order of the file cannot change the rounding.
    std::sort(lines.begin(), lines.end(), [](const auto& a, const auto& b) {
      return std::pair(a.day, -a.quantity) < std::pair(b.day, -b.quantity);
    });
    if (ledger || way == "ignore") {
      for (auto& line : lines)
        line.quantity = std::max(ledger ? -line.quantity : line.quantity, 0.0);
    } else if (signs.negative > 0) {
      discarded += way == "cancel" ? restock::net_cancellations(lines) : net_within_periods(lines);
    }
  }
  if (ledger) {
    return log.note(
        fmt::format("this is read as a stock ledger: {} negative lines are the demand, and {} "
                    "receipts ({} units) are left out",
                    signs.negative, signs.positive, count_text(signs.ordered)));
  }
  if (signs.negative == 0) return;
  log.note(fmt::format(
      "{} lines ({} units) are returns, which are {}", signs.negative, count_text(signs.returned),
      way == "ignore" ? "left out"
      : way == "cancel"
          ? fmt::format(
                "taken off the orders that they undo; {} units match none, and are discarded",
                count_text(discarded))
          : fmt::format(
                "taken off their period's demand, down to 0, or else off an earlier order of their "
                "size; {} units are discarded, and --returns ignore leaves all out",
                count_text(discarded))));
  if (unsaid && signs.negative >= 3 && 3 * signs.negative > signs.positive) {
    log.warn(
        "over a quarter of the lines are negative; if this is a stock ledger, whose issues are "
        "negative, pass --ledger");
  } else if (unsaid && way == "net" && 20 * discarded > signs.ordered) {
    log.warn(
        "the discarded returns are over 5% of all demand; --returns cancel takes them off the "
        "orders that they undo");
  }
}

std::vector<double> Timeline::demand(const History& history) const {
  std::vector<double> totals(periods());
  for (const restock::OrderLine<>& line : history.lines) {
    const int period = period_of(grain_, line.day);
    if (period >= first_ && period <= last_)
      totals[static_cast<std::size_t>(period - first_)] += line.quantity;
  }
  allow_for_unknown(history, totals);
  return totals;
}

void Timeline::allow_for_unknown(const History& history, std::vector<double>& totals) const {
  std::map<int, int> unknown_days;
  for (const Day day : history.unknown) ++unknown_days[period_of(grain_, day)];
  for (const auto& [period, unknown] : unknown_days) {
    if (period < first_ || period > last_) continue;
    const int days = days_in(grain_, period);
    double& total = totals[static_cast<std::size_t>(period - first_)];
    if (!adds_up_days_ || unknown == days) {
      total = kUnknown;
      continue;
    }
    const double scaled = total * days / (days - unknown);
    total = total == std::floor(total) ? std::round(scaled) : scaled;
  }
}

}  // namespace cli
