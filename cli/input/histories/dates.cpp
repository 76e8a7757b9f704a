#include "input/histories/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "text.hpp"

namespace cli {
namespace {

/// Finds the one order of day, month and year that suits a run of dates.
class DateOrder {
 public:
  explicit DateOrder(std::string_view flag) : flagged_(!flag.empty()) {
    for (std::size_t i = 0; i < possible_.size(); ++i)
      possible_[i] = flag.empty() || flag == kDateOrders[i];
  }

  DateReadings read(std::string_view text) const {
    DateReadings readings = read_date(text);
    // Hardly anyone writes 24/01/31 year first, but 24-01-31 is common enough to ask about.
    const bool doubtful = readings[2] != readings[0] || readings[2] != readings[1];
    if (doubtful && !flagged_ && text.find('-') == std::string_view::npos) readings[2].reset();
    return readings;
  }

  /// Returns the fault, if no order is left that suits this date too.
  std::string_view admit(const DateReadings& readings) {
    std::array<bool, 3> left{};
    for (std::size_t i = 0; i < left.size(); ++i) left[i] = possible_[i] && readings[i];
    if (left == std::array<bool, 3>{}) {
      return flagged_
                 ? "is not a date in the order that --date-order gives"
                 : "has day and month in another order than the dates before it; use one order";
    }
    possible_ = left;
    return {};
  }

  std::size_t chosen() const {
    return static_cast<std::size_t>(std::find(possible_.begin(), possible_.end(), true) -
                                    possible_.begin());
  }

  /// Once all are admitted: the question that a date leaves open, if any.
  std::string doubt(const DateReadings& readings) const {
    const std::size_t first = chosen();
    for (std::size_t other = first + 1; other < possible_.size(); ++other) {
      if (!possible_[other] || readings[other] == readings[first]) continue;
      return fmt::format("could be {} or {}; say which with --date-order {} or --date-order {}",
                         date_text(readings[first].value()), date_text(readings[other].value()),
                         kDateOrders[first], kDateOrders[other]);
    }
    return {};
  }

  void note(const Sheet& sheet) const {
    if (flagged_ || std::count(possible_.begin(), possible_.end(), true) != 1) return;
    sheet.reader().log().note(
        fmt::format("{}: dates are read as {}, the only order that suits them all", sheet.name(),
                    kDateOrders[chosen()]));
  }

 private:
  bool flagged_;
  std::array<bool, 3> possible_{};
};

std::vector<Day> distinct(std::vector<Day> days) {
  days.erase(std::unique(days.begin(), days.end()), days.end());
  std::sort(days.begin(), days.end());
  days.erase(std::unique(days.begin(), days.end()), days.end());
  return days;
}

void warn_of_stride(const std::vector<Day>& days, Grain grain, Log& log) {
  int stride = 0;
  for (const Day day : days)
    stride = std::gcd(stride, period_of(grain, day) - period_of(grain, days[0]));
  if (stride < 2 || days.size() < 4) return;
  log.warn(fmt::format(
      "the dates are all a multiple of {0} {1}s apart, and the {1}s between count as no demand; if "
      "each line is a total for {0}, the deviation comes out too large, so give totals per {1}",
      stride, grain_name(grain)));
}

/// Reads a column of dates, of serial dates, or of labels for periods.
class DateColumn {
 public:
  DateColumn(const Sheet& sheet, const Sheet::Source& source, std::string_view order)
      : sheet_(sheet), source_(source), order_(order), readings_(sheet.rows()) {
    if (const auto unit = sheet.header(source).unit())
      usual_ = find_grain(unit->name).value_or(usual_);
    std::size_t last = SIZE_MAX;  // Order lines come in runs with one date.
    for (std::size_t row = 0; row < sheet.rows(); ++row) {
      if (sheet.skipped(row)) continue;
      if (last != SIZE_MAX && text(row) == text(last)) {
        readings_[row] = readings_[last];
      } else if (read(row)) {
        last = row;
      }
    }
  }

  Dates dates() const {
    Dates result;
    std::vector<Day> known;
    for (std::size_t row = 0; row < readings_.size(); ++row) {
      result.days.push_back(readings_[row][order_.chosen()].value_or(0));
      if (sheet_.skipped(row)) continue;
      known.push_back(result.days.back());
      if (const std::string doubt = order_.doubt(readings_[row]); !doubt.empty()) {
        error(row, doubt);
        return result;
      }
    }
    order_.note(sheet_);
    if (has_serials_)
      sheet_.reader().log().note(
          sheet_.name() + ": numbers such as 45663 are read as a spreadsheet's serial dates");
    known = distinct(std::move(known));
    // Three days can share a weekday by chance, but hardly the first of a month.
    result.grain = grain_of(known, known.size() == 3 && grain_of(known, 3) != Grain::week ? 3 : 4);
    if (grain_ != Grain::day) result.grain = grain_.value_or(Grain::day);
    result.guessed = grain_ == Grain::day && result.grain != Grain::day;
    if (result.grain != Grain::day) warn_of_stride(known, result.grain, sheet_.reader().log());
    return result;
  }

 private:
  std::string_view text(std::size_t row) const { return sheet_.cell(source_, row); }

  bool error(std::size_t row, std::string_view problem) const {
    sheet_.reader().log().error(
        fmt::format("{}: {} {}", sheet_.where(row, source_), in_quotes(text(row)), problem));
    return false;
  }

  bool read(std::size_t row) {
    DateReadings readings = order_.read(text(row));
    Grain grain = Grain::day;
    if (readings == DateReadings{}) {
      const std::optional<Period> period = read_period(text(row), usual_);
      if (const std::optional<Day> serial = read_serial_date(text(row))) {
        readings.fill(serial);
        has_serials_ = true;
      } else if (period && period->dated) {
        grain = period->grain;
        readings.fill(first_day(grain, period->number));
      } else {
        sheet_.reject(
            row, source_,
            in_quotes(text(row)) + " is not a date; write it like 2024-01-31, 2024-W05 or 2024-01");
        return false;
      }
    }
    if (!grain_) grain_ = grain;
    if (grain != *grain_)
      return error(row, fmt::format("is a {}, but the rows above hold {}s", grain_name(grain),
                                    grain_name(*grain_)));
    if (const std::string_view fault = order_.admit(readings); !fault.empty())
      return error(row, fault);
    readings_[row] = readings;
    return true;
  }

  const Sheet& sheet_;
  const Sheet::Source& source_;
  DateOrder order_;
  std::vector<DateReadings> readings_;
  Grain usual_ = Grain::month;
  std::optional<Grain> grain_;
  bool has_serials_ = false;
};

[[noreturn]] void reject_header(const Sheet& sheet, std::size_t column, std::string_view fault) {
  throw InputError(fmt::format("{}: column {} {}", sheet.name(), sheet.describe({column}), fault));
}

void read_dated_headers(const Sheet& sheet, std::string_view flag, Dates& dates) {
  DateOrder order(flag);
  std::vector<DateReadings> readings;
  for (const std::size_t column : dates.columns) {
    readings.push_back(order.read(sheet.header_text(column)));
    if (readings.back() == DateReadings{})
      reject_header(sheet, column, "is no day, as the columns before it are; rename or delete it");
    if (const std::string_view fault = order.admit(readings.back()); !fault.empty())
      reject_header(sheet, column, fault);
  }
  for (std::size_t i = 0; i < readings.size(); ++i) {
    if (const std::string doubt = order.doubt(readings[i]); !doubt.empty())
      reject_header(sheet, dates.columns[i], doubt);
    dates.days.push_back(readings[i][order.chosen()].value());
  }
  order.note(sheet);
  dates.grain = grain_of(distinct(dates.days), 2);
}

/// Labels without a year must run on one by one, in either direction, and may pass a year's end.
void read_labelled_headers(const Sheet& sheet, const Period& first, Dates& dates) {
  dates.grain = first.grain;
  dates.dated = first.dated;
  const auto follows = [&](int a, int b) {
    return b == a + 1 ||
           (b == 1 && (first.grain == Grain::week ? a == 52 || a == 53
                                                  : a == (first.grain == Grain::month ? 12 : 4)));
  };
  int last = first.number;
  int way = 0;
  const int origin = period_of(first.grain, make_date(2050, 1, 1).value());
  for (const std::size_t column : dates.columns) {
    const std::optional<Period> period = read_period(sheet.header_text(column));
    if (!period || period->grain != first.grain || period->dated != first.dated)
      reject_header(sheet, column,
                    fmt::format("is not a {} like the columns before it; rename or delete it",
                                grain_name(first.grain)));
    const auto place = static_cast<int>(dates.days.size());
    if (place == 1) way = follows(last, period->number) ? 1 : -1;
    if (!first.dated && place > 0 &&
        !(way > 0 ? follows(last, period->number) : follows(period->number, last)))
      reject_header(sheet, column,
                    "does not follow the column before it; give every period a column, in order");
    last = period->number;
    dates.days.push_back(first_day(first.grain, first.dated ? last : origin + way * place));
  }
}

/// A missing column is not a period without demand, but for days such as Sundays.
void check_period_columns(const Sheet& sheet, const Dates& dates) {
  std::vector<std::pair<int, std::size_t>> sorted;
  sorted.reserve(dates.days.size());
  for (std::size_t i = 0; i < dates.days.size(); ++i)
    sorted.emplace_back(period_of(dates.grain, dates.days[i]), dates.columns[i]);
  std::sort(sorted.begin(), sorted.end());
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    const int step = sorted[i].first - sorted[i - 1].first;
    if (step == 1 || (step > 1 && dates.grain == Grain::day)) continue;
    reject_header(
        sheet, sorted[i].second,
        fmt::format("is {} {}s after column {}; give every period one column, with 0 where there "
                    "was no demand",
                    step, grain_name(dates.grain), sheet.describe({sorted[i - 1].second})));
  }
}

}  // namespace

Dates read_dates(Sheet& sheet, std::string_view order) {
  Dates dates;
  for (const std::size_t column : sheet.unused_columns()) {
    if (is_period_header(sheet.header_text(column))) dates.columns.push_back(column);
  }
  if (dates.columns.size() < 2 || (sheet.offers("date") && sheet.offers("quantity"))) {
    const Sheet::Source* source = sheet.require("date");
    return source == nullptr ? Dates{} : DateColumn(sheet, *source, order).dates();
  }
  const std::string_view first = sheet.header_text(dates.columns[0]);
  if (read_date(first) == DateReadings{}) {
    read_labelled_headers(sheet, read_period(first).value(), dates);
  } else {
    read_dated_headers(sheet, order, dates);
  }
  check_period_columns(sheet, dates);
  sheet.reader().log().note(fmt::format("{}: columns {} to {} hold the demand per {}", sheet.name(),
                                        sheet.describe({dates.columns.front()}),
                                        sheet.describe({dates.columns.back()}),
                                        grain_name(dates.grain)));
  return dates;
}

}  // namespace cli
