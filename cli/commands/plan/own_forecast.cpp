#include "commands/plan/own_forecast.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "input/histories/item_index.hpp"
#include "output/grid.hpp"
#include "text.hpp"

namespace cli {
namespace {

constexpr std::string_view kForecastFileFields =
    "product|warehouse|date|quantity|forecast|forecast_sd";

}  // namespace

OwnForecast::OwnForecast(const std::string& path, std::string_view date_order, Reader& reader)
    : file_({path}, kForecastFileFields, date_order, reader, HistoryFile::Holds::forecast) {
  if (!file_.has_row_per_item()) deviations_ = &file_.numbers().optional("forecast_sd", kUnknown);
  file_.finish();
}

void OwnForecast::settle_calendar(const Timeline& timeline, std::size_t first) {
  const Dates& dates = file_.dates();
  const std::string& name = file_.sheet().name();
  plan_grain_ = timeline.grain();
  // Tuned: further ahead than this is a mistyped year, and no horizon reaches it.
  constexpr double kMostDaysAhead = 20 * 365;
  starts_ =
      timeline.starts(first, static_cast<std::size_t>(kMostDaysAhead / unit_of(plan_grain_).days));
  grain_ = dates.grain;
  if (dates.dated != timeline.is_dated()) {
    throw InputError(
        fmt::format("{}: its periods {} a year, but the history's {}, so they cannot be lined up; "
                    "label both alike",
                    name, dates.dated ? "have" : "lack", dates.dated ? "do not" : "have one"));
  }
  const std::vector<Day> days = distinct_days();
  const Day start = starts_.front();
  if (!dates.dated) shift_ = start - days.front();
  // Weeks that start on the plan's first day are meant to, whatever its weekday.
  if (grain_ == Grain::week && plan_grain_ == Grain::day &&
      std::binary_search(days.begin(), days.end(), start))
    shift_ = start - first_day(grain_, period_of(grain_, start));
  // Under four dates are too few for their spacing to show what each stands for.
  constexpr std::size_t kLeastToGuess = 4;
  if (grain_ != Grain::day || days.size() >= kLeastToGuess) return;
  grain_ = grain_of(days, 2);
  if (days.size() > 1 && (grain_ == Grain::day || grain_ == plan_grain_)) return;
  throw InputError(name +
                   ": its few dates could be days, or stand for weeks or months; give every day "
                   "a line, or label the periods like 2024-W05 or 2024-01");
}

std::vector<Day> OwnForecast::distinct_days() const {
  std::set<Day> days;
  for (std::size_t i = 0; i < file_.dates().days.size(); ++i) {
    if (file_.has_row_per_item() || !file_.sheet().skipped(i)) days.insert(file_.dates().days[i]);
  }
  return {days.begin(), days.end()};
}

std::vector<restock::ForecastLine> OwnForecast::read_lines(const History& lines) {
  const Day start = starts_.front();
  std::vector<restock::ForecastLine> all;
  for (std::size_t i = 0; i < lines.lines.size(); ++i) {
    const std::size_t row = lines.rows[file_.has_row_per_item() ? 0 : i];
    const double mean = lines.lines[i].quantity;
    const double sd = deviations_ != nullptr ? (*deviations_)[row] : kUnknown;
    if (mean < 0 || sd < 0) {
      file_.sheet().reject(
          row, "",
          fmt::format("{} is negative, which no forecast can be; write 0", std::min(mean, sd)));
      continue;
    }
    const int period = period_of(grain_, lines.lines[i].day);
    const Day from = first_day(grain_, period) + shift_;
    const Day to = first_day(grain_, period + 1) + shift_;
    if (from < start && mean > 0) units_past_ += mean * (std::min(to, start) - from) / (to - from);
    all.push_back({from, to, mean, sd});
  }
  return all;
}

void OwnForecast::warn_of_gaps(const std::vector<restock::ForecastLine>& all,
                               const History& lines) const {
  std::map<Day, Day> spans;
  for (const restock::ForecastLine& line : all) {
    if (line.to > starts_.front()) spans[line.from] = line.to;
  }
  int covered = 0;
  for (const auto& [from, to] : spans) covered += to - from;
  if (spans.empty() || 2 * covered + 1 >= spans.rbegin()->second - spans.begin()->first) return;
  file_.sheet().reader().log().warn(
      fmt::format("each line of the forecast is read as one {0}, and most {0}s between them have "
                  "none, so count as 0; if the lines are totals for longer, give them per week, "
                  "month or quarter",
                  grain_name(grain_)),
      file_.subject(lines));
}

// Two forecasts for one item add up, as where the history does not tell their warehouses apart.
void OwnForecast::add_item(const Key& key, const History& lines) {
  const std::vector<restock::ForecastLine> more = read_lines(lines);
  warn_of_gaps(more, lines);
  std::vector<restock::ForecastLine>& all = lines_[key];
  all.insert(all.end(), more.begin(), more.end());
  restock::Item item;
  restock::set_forecast(item, all, starts_);
  if (!item.forecast.empty()) items_[key] = std::move(item);
}

void OwnForecast::join(const HistoryFile& history_file, const Timeline& timeline, std::size_t first,
                       std::vector<History>& histories) {
  Log& log = file_.sheet().reader().log();
  const std::vector<History> forecasts = file_.histories();
  settle_calendar(timeline, first);
  const bool by_warehouse = file_.has_warehouses() && history_file.has_warehouses();
  ItemIndex index(file_.has_products() && history_file.has_products(), by_warehouse);
  for (std::size_t i = 0; i < histories.size(); ++i)
    index.add(histories[i].product, histories[i].warehouse, i);
  for (const History& lines : forecasts) {
    const std::vector<std::size_t> places = index.find(lines.product, lines.warehouse).places;
    const bool lacks_key = history_file.has_products() != file_.has_products() ||
                           (history_file.has_warehouses() && !by_warehouse);
    if (places.size() > 1 || (places.empty() && lacks_key)) {
      log.error(
          fmt::format("{}: {} does not name one item of the history; give the forecast the "
                      "history's product and warehouse columns, and its spelling",
                      file_.sheet().where(lines.rows[0]), file_.subject(lines)));
      continue;
    }
    const Key key =
        places.empty() ? Key(lines.product, by_warehouse ? lines.warehouse : histories[0].warehouse)
                       : Key(histories[places[0]].product, histories[places[0]].warehouse);
    const bool was_known = items_.count(key) > 0;
    add_item(key, lines);
    if (!places.empty() || was_known || items_.count(key) == 0) continue;
    histories.push_back({key.first, key.second});
    log.warn("in " + file_.sheet().name() +
                 " but not in the history, so planned from the forecast alone; if it is no new "
                 "item, check the code",
             file_.subject(lines));
  }
  log.throw_if_errors();
  group_by_product(histories);
  note_span(timeline, first);
}

void OwnForecast::note_span(const Timeline& timeline, std::size_t first) const {
  const std::string& name = file_.sheet().name();
  if (items_.empty()) {
    throw InputError(
        fmt::format("{}: it has no forecast for {} or later, where the plan starts; check its "
                    "dates, or end the history earlier with --to",
                    name, timeline.name(first)));
  }
  std::size_t from = SIZE_MAX;
  std::size_t end = 0;
  for (const auto& [key, item] : items_) {
    for (std::size_t i = 0; i < item.forecast.size(); ++i) {
      if (std::isnan(item.forecast[i])) continue;
      from = std::min(from, i);
      end = std::max(end, i + 1);
    }
  }
  Log& log = file_.sheet().reader().log();
  log.note(fmt::format(
      "{}: it forecasts {} item{} per {}, for the {}s from {} to {}; the history supplies other "
      "items and periods{}{}",
      name, items_.size(), items_.size() == 1 ? "" : "s", grain_name(grain_),
      grain_name(plan_grain_), timeline.name(first + from), timeline.name(first + end - 1),
      file_.sheet().column_of("forecast_sd") ? "" : ", and the deviations",
      units_past_ > 0 ? fmt::format("; {} units lie before the plan's start, and are left out",
                                    amount_text(units_past_))
                      : ""));
  if (from == 0) return;
  log.warn(fmt::format(
      "{} starts at {}, but the plan at {}, after the last whole {} that it sees; until then the "
      "history's forecast holds. {}",
      name, timeline.name(first + from), timeline.name(first), grain_name(plan_grain_),
      first < timeline.periods() ? "--holdout tests a forecast only on the held-out part"
                                 : "--to sets where the history ends"));
}

void OwnForecast::give(const History& history, restock::Item& item) const {
  const auto found = items_.find({history.product, history.warehouse});
  if (found == items_.end()) return;
  item.forecast = found->second.forecast;
  item.forecast_sd = found->second.forecast_sd;
}

}  // namespace cli
