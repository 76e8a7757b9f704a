#include "commands/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <restock/planning/periods.hpp>
#include <set>

#include "output/grid.hpp"
#include "text.hpp"

namespace cli {
namespace {

Day flag_date(std::string_view flag, const std::string& text, const Dates& dates) {
  if (!dates.dated) throw InputError(fmt::format("{} needs periods that have a year", flag));
  const DateReadings readings = read_date(text);
  if (!readings[0] || readings[0] != readings[1] || readings[0] != readings[2]) {
    throw InputError(fmt::format("{} {}: write the date like 2024-01-31", flag, in_quotes(text)));
  }
  return *readings[0];
}

}  // namespace

void HistoryFlags::declare(const Command& command, const char* period_help,
                           const char* returns_help) {
  command
      .files("FILE", files,
             "Order lines, or items with a column per period; several are stacked; - for standard "
             "input")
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
  const std::vector<Day> days = file.covered_days(histories);
  const Day from = flags.from.empty() ? days.front() : flag_date("--from", flags.from, dates);
  const Day to = flags.to.empty() ? days.back() : flag_date("--to", flags.to, dates);
  // A part period would pass for a weak one, so both ends shrink to whole periods. A total is
  // whole.
  const int shrink = dates.grain == grain ? 0 : 1;
  first_ = period_of(grain, from - shrink) + shrink;
  last_ = period_of(grain, to + shrink) - shrink;
  if (dated_ && flags.to.empty()) leave_out_unended(log);
  if (last_ <= first_) {
    throw InputError(
        fmt::format("{} to {} holds fewer than two whole {}s; use a shorter --period, or give the "
                    "true span with --from and --to",
                    date_text(from), date_text(to), grain_name(grain)));
  }
  starts_ = starts(0, periods());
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

/// A history that lies nearly all in the future is an exercise, and stays as it is.
void Timeline::leave_out_unended(Log& log) {
  const int running = period_of(grain_, today());
  if (last_ < running || running - first_ < 2) return;
  last_ = running - 1;
  log.note(
      fmt::format("the {}s from {} on have not ended, and are left out; --to DATE takes them in",
                  grain_name(grain_), date_text(first_day(grain_, running))));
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

double Timeline::periods_until(Day day) const {
  return (day - (dated_ ? first_day(grain_, last_ + 1) : today())) / unit_of(grain_).days;
}

std::vector<Day> Timeline::starts(std::size_t first, std::size_t count) const {
  std::vector<Day> days;
  for (std::size_t period = first; period <= first + count; ++period)
    days.push_back(first_day(grain_, number(period)));
  return days;
}

std::vector<double> Timeline::demand(const History& history) const {
  if (adds_up_days_) return restock::demand_per_period(history.lines, starts_, history.unknown);
  std::set<Day> unknown;  // A total's date stands for all the days of its period.
  for (const Day date : history.unknown) {
    const int period = period_of(grain_, date);
    for (Day day = first_day(grain_, period); day < first_day(grain_, period + 1); ++day)
      unknown.insert(day);
  }
  return restock::demand_per_period(history.lines, starts_, {unknown.begin(), unknown.end()});
}

}  // namespace cli
