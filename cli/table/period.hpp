#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "table/date.hpp"

// Weeks, months and quarters. Weeks start on Monday.
namespace cli {

enum class Grain { day, week, month, quarter };

std::string_view grain_name(Grain grain);
std::optional<Grain> find_grain(std::string_view name);

/// Periods that follow each other have numbers that do.
int period_of(Grain grain, Day day);
Day first_day(Grain grain, int period);
inline int days_in(Grain grain, int period) {
  return first_day(grain, period + 1) - first_day(grain, period);
}

struct Period {
  Grain grain;
  int number;  ///< As `period_of` counts; without a year, the label's own.
  bool dated;
  bool is_lag = false;  ///< It counts back from now, so its number is negative.
};

/// A label such as 2025-W02, Jan-25, Q1 2025, Week 7, March or M-1. In a bare 2025-01 or 202501,
/// the second part counts in `usual`.
std::optional<Period> read_period(std::string_view text, Grain usual = Grain::month);

/// The periods that sorted, distinct days stand for, judged by their spacing; days if there are
/// fewer than `least` or it shows none.
Grain grain_of(const std::vector<Day>& days, std::size_t least);

}  // namespace cli
