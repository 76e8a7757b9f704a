#include "table/period.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "text.hpp"
#include "unicode.hpp"

namespace cli {
namespace {

constexpr std::array<std::string_view, 4> kGrainNames = {"day", "week", "month", "quarter"};
constexpr std::array<std::string_view, 4> kGrainMarks = {
    "day|dia|tag|jour", "w|wk|week|cw|kw|woche|s|sem|semana|semaine", "m|month|mes|monat|mois",
    "q|qtr|quarter|t|trimestre|quartal"};

struct PeriodLabel {
  std::vector<std::string_view> numbers;
  bool marked = false;
  Grain grain = Grain::month;
  int month = 0;
  bool month_is_last = false;
};

std::optional<PeriodLabel> cut_label(std::string_view text) {
  PeriodLabel label;
  while (!text.empty()) {
    if (std::string_view(" -/._',").find(text.front()) != std::string_view::npos) {
      text.remove_prefix(1);
      continue;
    }
    const bool digits = is_digit(text.front());
    const auto size =
        std::find_if_not(text.begin(), text.end(), digits ? is_digit : is_lower) - text.begin();
    const std::string_view word = text.substr(0, static_cast<std::size_t>(size));
    text.remove_prefix(word.size());
    const auto mark = std::find_if(kGrainMarks.begin(), kGrainMarks.end(),
                                   [&](std::string_view marks) { return is_one_of(word, marks); });
    const bool named = label.marked || label.month > 0;
    if (digits && word.size() <= 6) {
      label.numbers.push_back(word);
    } else if (!named && mark != kGrainMarks.end()) {
      label.marked = true;
      label.grain = static_cast<Grain>(mark - kGrainMarks.begin());
    } else if (!named && find_month(word) > 0) {
      label.month = find_month(word);
      label.month_is_last = !label.numbers.empty();
    } else if (!is_one_of(word, "sales|demand|qty|quantity|units|usage|de|sum|of")) {
      return std::nullopt;
    }
  }
  return label;
}

/// As M-1, W-1 and "Month -1" are. "Week-1" and Q-1 are more often the first of their kind.
bool is_lag(std::string_view label) {
  const std::size_t minus = label.rfind('-');
  if (minus == std::string_view::npos || minus == 0 || minus + 1 == label.size()) return false;
  const std::string_view mark = label.substr(0, minus);
  return is_one_of(trim(mark), "m|w") || (mark.back() == ' ' && is_digit(label[minus + 1]));
}

int value_of(std::string_view digits) {
  int value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

std::optional<Period> in_year(Grain grain, int year, int number) {
  std::optional<Day> day;
  if (grain == Grain::month) day = make_date(year, number, 1);
  if (grain == Grain::quarter) day = make_date(year, 3 * number - 2, 1);
  // ISO week 1 holds 4 January, and the last week 28 December.
  if (grain == Grain::week && make_date(year, 1, 4) && number >= 1) {
    const int week = period_of(grain, *make_date(year, 1, 4)) + number - 1;
    if (week <= period_of(grain, *make_date(year, 12, 28))) return Period{grain, week, true};
  }
  return day ? std::optional(Period{grain, period_of(grain, *day), true}) : std::nullopt;
}

}  // namespace

std::string_view grain_name(Grain grain) { return kGrainNames.at(static_cast<std::size_t>(grain)); }

std::optional<Grain> find_grain(std::string_view name) {
  const auto found = std::find(kGrainNames.begin(), kGrainNames.end(), name);
  if (found == kGrainNames.end()) return std::nullopt;
  return static_cast<Grain>(found - kGrainNames.begin());
}

int period_of(Grain grain, Day day) {
  if (grain == Grain::day) return day;
  if (grain == Grain::week) return (day + 700) / 7 - 100;  // The offset keeps it from rounding up.
  return month_of(day) / (grain == Grain::month ? 1 : 3);
}

Day first_day(Grain grain, int period) {
  if (grain == Grain::day || grain == Grain::week) return grain == Grain::day ? period : 7 * period;
  const int month = grain == Grain::month ? period : 3 * period;
  return make_date(month / 12, month % 12 + 1, 1).value_or(make_date(2199, 12, 31).value() + 1);
}

std::optional<Period> read_period(std::string_view text, Grain usual) {
  if (text.size() > 40) return std::nullopt;
  const std::string plain = plain_letters(text);
  std::optional<PeriodLabel> label = cut_label(plain);
  if (!label) return std::nullopt;
  std::vector<std::string_view>& numbers = label->numbers;
  if (label->marked && numbers.size() == 1 && numbers[0].size() <= 3 && is_lag(plain))
    return Period{label->grain, -value_of(numbers[0]), false, true};
  if (label->month > 0) {
    if (numbers.empty()) return Period{Grain::month, label->month, false};
    // 25-Jan is more likely a day than a year.
    const bool short_year = numbers[0].size() == 2 && !label->month_is_last;
    if (numbers.size() > 1 || (numbers[0].size() != 4 && !short_year)) return std::nullopt;
    const int year = value_of(numbers[0]);
    return in_year(Grain::month, year + (!short_year ? 0 : year < 70 ? 2000 : 1900), label->month);
  }
  if (numbers.size() == 1 && numbers[0].size() == 6)
    numbers = {numbers[0].substr(0, 4), numbers[0].substr(4)};
  if (numbers.size() == 1 && label->marked && numbers[0].size() <= 4)
    return Period{label->grain, value_of(numbers[0]), false};
  if (numbers.size() != 2) return std::nullopt;
  if (numbers[1].size() == 4) std::swap(numbers[0], numbers[1]);
  if (numbers[0].size() != 4 || numbers[1].size() > 2) return std::nullopt;
  return in_year(label->marked ? label->grain : usual, value_of(numbers[0]), value_of(numbers[1]));
}

Grain grain_of(const std::vector<Day>& days, std::size_t least) {
  if (days.size() < least) return Grain::day;
  const auto all_steps = [&](const auto& holds) {
    return std::adjacent_find(days.begin(), days.end(),
                              [&](Day a, Day b) { return !holds(a, b); }) == days.end();
  };
  const auto on_edge = [&](int side) {
    return std::all_of(days.begin(), days.end(),
                       [&](Day day) { return month_of(day + side) != month_of(day); });
  };
  const bool weekly = all_steps([](Day a, Day b) { return (b - a) % 7 == 0; });
  // The first working day of each month wanders a little.
  const auto month_apart = [](Day a, Day b) {
    return month_of(b) == month_of(a) + 1 && b - a >= 25 && b - a <= 36;
  };
  if (on_edge(-1) || on_edge(1) ||
      (all_steps(month_apart) && !all_steps([](Day a, Day b) { return b - a == 28; }))) {
    return all_steps([](Day a, Day b) { return month_of(b) - month_of(a) == 3; }) ? Grain::quarter
                                                                                  : Grain::month;
  }
  return weekly ? Grain::week : Grain::day;
}

}  // namespace cli
