#include "input/histories/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "table/number.hpp"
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

  /// Once all are admitted: the days that a date could be, the earliest first.
  std::vector<Day> possible_days(const DateReadings& readings) const {
    std::set<Day> days;
    for (std::size_t i = 0; i < possible_.size(); ++i)
      if (const std::optional<Day>& day = readings[i]; day && possible_[i]) days.insert(*day);
    return {days.begin(), days.end()};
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

/// The text of each row's date. It is joined from several columns where the date's own holds only a
/// month, a week or a day.
class DateText {
 public:
  DateText(Sheet& sheet, const Sheet::Source& source) : sheet_(sheet), source_(source) {
    const std::string_view first = part(source, 0);
    const std::optional<Period> label = read_period(first);
    const bool lacks_year =
        (label && !label->dated) || (first.size() <= 2 && read_plain_number(first));
    if (!lacks_year || !sheet.offers("year")) return;
    year_ = sheet.find("year");
    if (label && label->grain == Grain::month && !is_digit(first.back()) &&
        sheet.header(*year_).has_word("fiscal|fy|exercice")) {
      throw InputError(
          fmt::format("{}: a month's name beside a fiscal year does not say its calendar year; "
                      "give it that, or number the months from the fiscal year's start",
                      sheet.where(0, *year_)));
    }
    const std::optional<TimeUnit> unit = sheet.header(source).unit();
    mark_ = unit ? unit->name : "month";
    for (const std::size_t column : sheet.unused_columns()) {
      const Header& header = sheet.header(column);
      if (mark_ == "day" && header.is_only_a_unit() && header.unit() &&
          header.unit()->name == "month")
        month_ = sheet.take(column, "date");
    }
    if (!unit && !label)
      sheet.reader().log().note(sheet.name() +
                                ": the periods of each year are taken as months; if they are "
                                "weeks, head their column Week");
  }

  bool is_same(std::size_t row, std::size_t other) const {
    return sheet_.cell(source_, row) == sheet_.cell(source_, other) &&
           (year_ == nullptr || text(row) == text(other));
  }

  std::string text(std::size_t row) const {
    if (year_ == nullptr) return std::string(sheet_.cell(source_, row));
    const std::string_view own = part(source_, row);
    const std::string_view year = part(*year_, row);
    if (month_ != nullptr) return fmt::format("{}-{}-{}", year, part(*month_, row), own);
    if (!read_plain_number(own)) return fmt::format("{} {}", own, year);
    const std::string label = fmt::format("{} {} {}", mark_, own, year);
    // A spreadsheet's week 53 may be the few days before the next year's week 1.
    const bool spills = mark_ == "week" && own == "53" && !read_period(label);
    return spills ? fmt::format("week 1 {}", read_plain_number(year).value_or(0) + 1) : label;
  }

 private:
  /// A data frame with gaps writes 2024 as 2024.0.
  std::string_view part(const Sheet::Source& source, std::size_t row) const {
    std::string_view text = sheet_.cell(source, row);
    take_suffix(text, ".0");
    return text;
  }

  const Sheet& sheet_;
  const Sheet::Source& source_;
  const Sheet::Source* year_ = nullptr;
  const Sheet::Source* month_ = nullptr;
  std::string_view mark_;
};

/// Reads a column of dates, of serial dates, or of labels for periods.
class DateColumn {
 public:
  DateColumn(Sheet& sheet, const Sheet::Source& source, std::string_view order)
      : sheet_(sheet),
        source_(source),
        text_(sheet, source),
        order_(order),
        readings_(sheet.rows()) {
    if (const auto unit = sheet.header(source).unit())
      usual_ = find_grain(unit->name).value_or(usual_);
    std::size_t last = SIZE_MAX;  // Order lines come in runs with one date.
    for (std::size_t row = 0; row < sheet.rows(); ++row) {
      if (sheet.skipped(row)) continue;
      if (last != SIZE_MAX && text_.is_same(row, last)) {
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
    if (maybe_swapped_ > 0 && left_as_text_ > 0 && unswapped_ == 0) {
      sheet_.reader().log().warn(
          fmt::format("{}: the date column mixes real dates, none after the 12th, with text, all "
                      "after it; a spreadsheet has most likely swapped day and month in the real "
                      "ones, so import the column again as text",
                      sheet_.name()));
    }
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
  /// A spreadsheet that expects another order takes 03/01 for a date the wrong way round, and
  /// leaves 13/01 as text.
  void count_for_swaps(const DateReadings& readings, std::string_view text) {
    constexpr Day kMostSwapped = 12;
    if (readings[0] != readings[1] && readings[0] && readings[1]) ++unswapped_;
    if (readings[0].has_value() != readings[1].has_value()) ++left_as_text_;
    if (!readings[0] || readings[0] != readings[1] || (text.size() > 2 && !is_digit(text[2])))
      return;
    const Day day = *readings[0] - first_day(Grain::month, month_of(*readings[0])) + 1;
    ++(day <= kMostSwapped ? maybe_swapped_ : unswapped_);
  }

  bool error(std::size_t row, std::string_view problem) const {
    sheet_.reader().log().error(
        fmt::format("{}: {} {}", sheet_.where(row, source_), in_quotes(text_.text(row)), problem));
    return false;
  }

  bool read(std::size_t row) {
    const std::string text = text_.text(row);
    DateReadings readings = order_.read(text);
    Grain grain = Grain::day;
    if (readings == DateReadings{}) {
      const std::optional<Period> period = read_period(text, usual_);
      if (const std::optional<Day> serial = read_serial_date(text)) {
        readings.fill(*serial + sheet_.serial_offset());
        has_serials_ = true;
      } else if (period && period->dated) {
        grain = period->grain;
        readings.fill(first_day(grain, period->number));
      } else {
        sheet_.reject(
            row, source_,
            in_quotes(text) + " is not a date; write it like 2024-01-31, 2024-W05 or 2024-01");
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
    if (grain == Grain::day && unswapped_ == 0) count_for_swaps(readings, text);
    return true;
  }

  const Sheet& sheet_;
  const Sheet::Source& source_;
  DateText text_;
  DateOrder order_;
  std::size_t maybe_swapped_ = 0;
  std::size_t left_as_text_ = 0;
  std::size_t unswapped_ = 0;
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
    if (!period || period->grain != first.grain || period->dated != first.dated ||
        period->is_lag != first.is_lag)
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

/// Among lags, M0 is the month that is running.
void leave_out_running(const Sheet& sheet, std::vector<std::size_t>& columns) {
  const auto period = [&](std::size_t column) {
    return read_period(sheet.header_text(column)).value_or(Period{Grain::day, 1, true});
  };
  const auto running = std::find_if(columns.begin(), columns.end(), [&](std::size_t column) {
    return period(column).number == 0 && !period(column).dated;
  });
  if (running == columns.end() ||
      std::none_of(columns.begin(), columns.end(),
                   [&](std::size_t column) { return period(column).is_lag; }))
    return;
  sheet.reader().log().note(fmt::format("{}: column {} has not ended, and is left out",
                                        sheet.name(), sheet.describe({*running})));
  columns.erase(running);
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
  leave_out_running(sheet, dates.columns);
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
  if (const std::optional<Period> label = read_period(first); label && label->is_lag) {
    sheet.reader().log().note(
        fmt::format("{}: labels such as {} count backwards from now; if they count forwards, take "
                    "out the minus",
                    sheet.name(), in_quotes(first)));
  }
  sheet.reader().log().note(fmt::format("{}: columns {} to {} hold the demand per {}", sheet.name(),
                                        sheet.describe({dates.columns.front()}),
                                        sheet.describe({dates.columns.back()}),
                                        grain_name(dates.grain)));
  return dates;
}

std::vector<std::optional<Day>> read_loose_dates(const Sheet& sheet, const Sheet::Source& source,
                                                 std::string_view flag) {
  DateOrder order(flag);
  for (std::size_t row = 0; row < sheet.rows(); ++row)
    order.admit(order.read(sheet.cell(source, row)));
  std::vector<std::optional<Day>> days(sheet.rows());
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::string_view text = sheet.cell(source, row);
    const DateReadings readings = order.read(text);
    std::vector<Day> could_be = order.possible_days(readings);
    if (const std::optional<Day> serial = read_serial_date(text))
      could_be = {*serial + sheet.serial_offset()};
    if (!could_be.empty()) days[row] = could_be.front();
    if (could_be.size() == 1 || text.empty()) continue;
    sheet.reader().log().warn(
        fmt::format("{} is not clearly one date, and is taken as the earliest that it could be; "
                    "write it like 2024-01-31, or pass --date-order",
                    source.field->name),
        sheet.where(row) + ' ' + in_quotes(text));
  }
  return days;
}

const Sheet::Source* read_row_years(Sheet& sheet, Dates& dates) {
  const std::string_view label = sheet.header_text(dates.columns.front());
  const std::optional<Period> first = read_period(label);
  const std::optional<Period> last = read_period(sheet.header_text(dates.columns.back()));
  const double span = static_cast<double>(dates.columns.size() - 1) *
                      find_time_unit(grain_name(dates.grain)).value().days;
  const bool within_a_year = first && last && !first->dated && !first->is_lag &&
                             dates.days.front() < dates.days.back() &&
                             span < find_time_unit("year").value().days;
  const std::optional<std::size_t> column = sheet.peek("year");
  if (!within_a_year || !column) return nullptr;
  std::vector<int> shifts(sheet.rows());
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::optional<Period> start =
        read_period(fmt::format("{} {}", label, sheet.cell(row, *column)));
    if (!sheet.skipped(row) && !(start && start->dated))
      return nullptr;  // It is some other year, such as a model's.
    if (start) shifts[row] = start->number - period_of(dates.grain, dates.days.front());
  }
  if (last->number < first->number)
    sheet.reader().log().note(
        sheet.name() +
        ": each row's periods are taken to start in its year, and to end in the next");
  dates.shifts = std::move(shifts);
  dates.dated = true;
  return sheet.find("year");
}

}  // namespace cli
