#include "table/date.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/date_time/gregorian/gregorian_types.hpp>
#include <charconv>
#include <ctime>
#include <vector>

#include "text.hpp"
#include "unicode.hpp"

namespace cli {
namespace {

namespace gregorian = boost::gregorian;

constexpr std::array<std::string_view, 60> kMonths = {
    "january",   "february",  "march",     "april",    "may",       "june",     "july",
    "august",    "september", "october",   "november", "december",  "enero",    "febrero",
    "marzo",     "abril",     "mayo",      "junio",    "julio",     "agosto",   "septiembre",
    "octubre",   "noviembre", "diciembre", "januar",   "februar",   "mrz",      "april",
    "mai",       "juni",      "juli",      "august",   "september", "oktober",  "november",
    "dezember",  "janvier",   "fevrier",   "mars",     "avril",     "mai",      "juin",
    "juillet",   "aout",      "septembre", "octobre",  "novembre",  "decembre", "janeiro",
    "fevereiro", "marco",     "abril",     "maio",     "junho",     "julho",    "agosto",
    "setembro",  "outubro",   "novembro",  "dezembro"};
constexpr std::array<std::string_view, 7> kWeekdays = {
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};

gregorian::date epoch() { return {1900, 1, 1}; }
gregorian::date calendar(Day day) { return epoch() + gregorian::days(day); }

struct Part {
  int value;
  std::size_t digits;  ///< 0 for a month's name.
};

/// From 1, for a name or its first three letters or more; else 0.
template <typename Names>
int find_name(const Names& names, std::string_view word) {
  const auto found = std::find_if(names.begin(), names.end(), [&](std::string_view name) {
    return word.size() >= 3 && take_prefix(name, word);
  });
  return found == names.end() ? 0 : static_cast<int>(found - names.begin()) + 1;
}

/// Cuts off a time of day, such as "t09:30:00z" or " 9:30 pm".
std::string_view without_time(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) return text;
  const std::size_t start = text.find_last_of(" t", colon);
  return start == std::string_view::npos || colon - start > 3 ? text : text.substr(0, start);
}

/// Numbers and month names; nothing if the text holds anything foreign to a date.
std::vector<Part> parts_of(std::string_view text) {
  std::vector<Part> parts;
  for (std::string_view rest = text; !rest.empty();) {
    if (std::string_view("-/.,'").find(rest.front()) != std::string_view::npos) {
      rest.remove_prefix(1);
    } else if (!take_space(rest)) {
      const bool digits = is_digit(rest.front());
      const auto size =
          std::find_if_not(rest.begin(), rest.end(), digits ? is_digit : is_lower) - rest.begin();
      const std::string_view word = rest.substr(0, static_cast<std::size_t>(size));
      rest.remove_prefix(word.size());
      if (digits && word.size() <= 8) {
        parts.push_back({0, word.size()});
        std::from_chars(word.data(), word.data() + word.size(), parts.back().value);
      } else if (const int month = find_month(word)) {
        parts.push_back({month, 0});
      } else if (find_name(kWeekdays, word) == 0 && !is_one_of(word, "st|nd|rd|th|of|de|er")) {
        return {};
      }
    }
  }
  return parts;
}

std::optional<Day> make_day(const Part& year, const Part& month, const Part& day) {
  if ((year.digits != 2 && year.digits != 4) || month.digits > 2 || day.digits == 0 ||
      day.digits > 2) {
    return std::nullopt;
  }
  const int century = year.value < 70 ? 2000 : 1900;
  return make_date(year.value + (year.digits == 2 ? century : 0), month.value, day.value);
}

DateReadings certain(std::optional<Day> day) { return {day, day, day}; }

}  // namespace

std::optional<Day> make_date(int year, int month, int day) {
  if (year < 1900 || year > 2199 || month < 1 || month > 12) return std::nullopt;
  const gregorian::date first(static_cast<unsigned short>(year), static_cast<unsigned short>(month),
                              1);
  if (day < 1 || day > first.end_of_month().day()) return std::nullopt;
  return static_cast<Day>((first - epoch()).days()) + day - 1;
}

int find_month(std::string_view word) {
  const int found = word == "jui" ? 0 : find_name(kMonths, word);  // That is juin or juillet.
  return found == 0 ? 0 : (found - 1) % 12 + 1;
}

std::optional<Day> read_serial_date(std::string_view text) {
  const bool fraction = text.size() > 6 && (text[5] == '.' || text[5] == ',');
  if ((text.size() != 5 && !fraction) || !std::all_of(text.begin(), text.begin() + 5, is_digit) ||
      (fraction && !std::all_of(text.begin() + 6, text.end(), is_digit)))
    return std::nullopt;
  int serial = 0;
  std::from_chars(text.data(), text.data() + 5, serial);
  // Spreadsheets count from 1, and hold a 29 February 1900 that never was.
  return serial >= 20000 && serial < 80000 ? std::optional(serial - 2) : std::nullopt;
}

DateReadings read_date(std::string_view text) {
  const std::string lowered = plain_letters(text);
  const std::vector<Part> p = parts_of(without_time(lowered));
  if (p.size() == 1 && p[0].digits == 8) {
    return certain(
        make_day({p[0].value / 10000, 4}, {p[0].value / 100 % 100, 2}, {p[0].value % 100, 2}));
  }
  if (p.size() != 3) return {};
  if (p[0].digits == 4) return certain(make_day(p[0], p[1], p[2]));
  if (p[0].digits == 0) return certain(make_day(p[2], p[0], p[1]));
  if (p[1].digits == 0) return certain(make_day(p[2], p[1], p[0]));
  return {make_day(p[2], p[1], p[0]), make_day(p[2], p[0], p[1]), make_day(p[0], p[1], p[2])};
}

Day today() {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  localtime_r(&now, &local);
  return make_date(local.tm_year + 1900, local.tm_mon + 1, local.tm_mday).value_or(0);
}

std::string date_text(Day day) {
  const auto date = calendar(day).year_month_day();
  return fmt::format("{:04}-{:02}-{:02}", int{date.year}, int{date.month}, int{date.day});
}

int month_of(Day day) {
  const auto date = calendar(day).year_month_day();
  return 12 * int{date.year} + int{date.month} - 1;
}

}  // namespace cli
