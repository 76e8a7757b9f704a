#include "table/date.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/date_time/gregorian/gregorian_types.hpp>
#include <charconv>
#include <vector>

#include "text.hpp"

namespace cli {
namespace {

namespace gregorian = boost::gregorian;

constexpr std::array<std::string_view, 12> kMonths = {
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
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
      } else if (const int month = find_name(kMonths, word)) {
        parts.push_back({month, 0});
      } else if (find_name(kWeekdays, word) == 0 && !is_one_of(word, "st|nd|rd|th|of")) {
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
  const int full_year = year.value + (year.digits == 2 ? century : 0);
  if (full_year < 1900 || full_year > 2199 || month.value < 1 || month.value > 12)
    return std::nullopt;
  const gregorian::date first(static_cast<unsigned short>(full_year),
                              static_cast<unsigned short>(month.value), 1);
  if (day.value < 1 || day.value > first.end_of_month().day()) return std::nullopt;
  return static_cast<Day>((first - epoch()).days()) + day.value - 1;
}

DateReadings certain(std::optional<Day> day) { return {day, day, day}; }

}  // namespace

DateReadings read_date(std::string_view text) {
  const std::string lowered = lower(text);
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

std::string date_text(Day day) {
  const auto date = calendar(day).year_month_day();
  return fmt::format("{:04}-{:02}-{:02}", int{date.year}, int{date.month}, int{date.day});
}

int month_of(Day day) {
  const auto date = calendar(day).year_month_day();
  return 12 * int{date.year} + int{date.month} - 1;
}

}  // namespace cli
