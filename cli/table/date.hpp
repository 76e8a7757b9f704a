#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace cli {

/// Days since Monday 1 January 1900.
using Day = int;

/// What a cell can mean as a date: day first, month first, and year first. A spelling that leaves
/// no doubt gives the same day for all three; text that is no date gives none.
using DateReadings = std::array<std::optional<Day>, 3>;
constexpr std::array<std::string_view, 3> kDateOrders = {"dmy", "mdy", "ymd"};

/// Takes years from 1900 to 2199, and drops a time of day.
DateReadings read_date(std::string_view text);

/// Nothing if there is no such day from 1900 to 2199.
std::optional<Day> make_date(int year, int month, int day);

/// From 1, for a month's name or its first three letters or more, in plain lower case; else 0.
/// English, Spanish, German, French and Portuguese are known.
int find_month(std::string_view word);

/// A spreadsheet's day number, such as 45663 or 45663.5, from 1954 to 2119.
std::optional<Day> read_serial_date(std::string_view text);

/// By the local clock.
Day today();

/// 2024-01-31
std::string date_text(Day day);

/// Counts months from year 0.
int month_of(Day day);

}  // namespace cli
