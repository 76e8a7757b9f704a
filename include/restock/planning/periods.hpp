#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <restock/demand/history.hpp>
#include <restock/planning/item.hpp>
#include <vector>

// Records are dated, but an `Item` holds one figure per period. These turn the one into the other.
// The calendar is the caller's: `starts` holds the first day of each period in rising order, and
// then the day after the last period. Days count from any fixed date.
namespace restock {

/// The demand that is expected from day `from` until the day before `to`. NaN is not known.
struct ForecastLine {
  int from = 0;
  int to = 0;
  double mean = 0;
  double sd = std::numeric_limits<double>::quiet_NaN();
};

namespace detail {

inline std::size_t periods_in(const std::vector<int>& starts) {
  if (starts.size() < 2 ||
      std::adjacent_find(starts.begin(), starts.end(), std::greater_equal<>()) != starts.end())
    throw std::invalid_argument("starts must hold at least two days, in rising order");
  return starts.size() - 1;
}

inline std::optional<std::size_t> period_with(int day, const std::vector<int>& starts) {
  if (day < starts.front() || day >= starts.back()) return std::nullopt;
  return position(std::upper_bound(starts.begin(), starts.end(), day) - starts.begin() - 1);
}

/// What a forecast adds up to over some days.
struct ForecastSums {
  double mean = 0;
  double variance = 0;
  int days = 0;
};

/// Each line is spread evenly. The days run from the first that has a line, or from the periods'
/// first if that is later, to the last.
inline std::map<int, ForecastSums> forecast_by_day(const std::vector<ForecastLine>& lines,
                                                   const std::vector<int>& starts) {
  std::map<int, ForecastSums> days;
  bool has_begun = false;
  for (const ForecastLine& line : lines) {
    if (line.to <= line.from || line.mean < 0 || line.sd < 0)
      throw std::invalid_argument("a forecast's line must cover a day, and not be negative");
    has_begun = has_begun || line.from < starts.front();
    const int end = (std::min)(line.to, starts.back());
    for (int day = (std::max)(line.from, starts.front()); day < end; ++day) {
      days[day].mean += line.mean / (line.to - line.from);
      days[day].variance += line.sd * line.sd / (line.to - line.from);
    }
  }
  if (days.empty()) return days;
  const int last = days.rbegin()->first;
  for (int day = has_begun ? starts.front() : days.begin()->first; day < last; ++day)
    days.try_emplace(day);
  return days;
}

}  // namespace detail

/// Adds `lines` up by period, for `Item::demand`. Lines outside the periods are left out.
///
/// `unknown` holds the days on which the item had no stock, each once; leave their lines out. A
/// period that has some is scaled up from its other days, to a whole number if its total is one. A
/// period that has no others is NaN. Throws `std::invalid_argument` for bad `starts`.
inline std::vector<double> demand_per_period(const std::vector<OrderLine<>>& lines,
                                             const std::vector<int>& starts,
                                             const std::vector<int>& unknown = {}) {
  std::vector<double> totals(detail::periods_in(starts));
  for (const OrderLine<>& line : lines) {
    if (const auto period = detail::period_with(line.day, starts)) totals[*period] += line.quantity;
  }
  std::map<std::size_t, int> unknown_days;
  for (const int day : unknown) {
    if (const auto period = detail::period_with(day, starts)) ++unknown_days[*period];
  }
  for (const auto& [period, count] : unknown_days) {
    const int days = starts[period + 1] - starts[period];
    double& total = totals[period];
    const double scaled =
        count < days ? total * days / (days - count) : std::numeric_limits<double>::quiet_NaN();
    total = total == std::floor(total) ? std::round(scaled) : scaled;
  }
  return totals;
}

/// Sets the item's `forecast` and `forecast_sd`, for periods that start where its plan does.
///
/// Lines that overlap add up. A day between two lines counts as 0, and one whose mean is NaN is not
/// covered. A period that is covered in part is scaled up from that part. The forecast is left
/// empty if none is covered. Throws `std::invalid_argument` for bad `starts` or a bad line.
inline void set_forecast(Item& item, const std::vector<ForecastLine>& lines,
                         const std::vector<int>& starts) {
  detail::periods_in(starts);
  std::vector<detail::ForecastSums> periods;
  for (const auto& [day, own] : detail::forecast_by_day(lines, starts)) {
    if (std::isnan(own.mean)) continue;
    periods.resize(detail::period_with(day, starts).value_or(0) + 1);
    detail::ForecastSums& sums = periods.back();
    sums = {sums.mean + own.mean, sums.variance + own.variance, sums.days + 1};
  }
  const bool has_deviations = std::any_of(
      lines.begin(), lines.end(), [](const ForecastLine& line) { return !std::isnan(line.sd); });
  constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();
  item.forecast.clear();
  item.forecast_sd.clear();
  for (std::size_t i = 0; i < periods.size(); ++i) {
    const double days = starts[i + 1] - starts[i];
    const double scale = periods[i].days > 0 ? days / periods[i].days : kUnknown;
    item.forecast.push_back(periods[i].mean * scale);
    item.forecast_sd.push_back(has_deviations ? std::sqrt(periods[i].variance * scale) : kUnknown);
  }
}

}  // namespace restock
