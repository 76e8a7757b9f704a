#pragma once

#include <restock/planning/item.hpp>
#include <string>
#include <vector>

#include "commands/flags.hpp"
#include "input/histories/history.hpp"

// How `estimate` and `plan` turn order lines into demand per period.
namespace cli {

struct HistoryFlags {
  std::vector<std::string> files;
  std::string period;
  std::string date_order;
  std::string from;
  std::string to;
  std::string returns;
  bool ledger = false;

  /// The defaults differ between the subcommands, and so does their help.
  void declare(const Command& command, const char* period_help, const char* returns_help);
};

/// The whole periods that a history covers.
class Timeline {
 public:
  Timeline(const HistoryFile& file, const std::vector<History>& histories, Grain grain,
           const HistoryFlags& flags, Log& log);

  Grain grain() const { return grain_; }
  restock::Period period() const;
  std::size_t periods() const { return static_cast<std::size_t>(last_ - first_) + 1; }

  /// The first day of a period, or its number if the history has no years.
  std::string name(std::size_t period) const;

  /// As `period_of` counts. The period may lie beyond the history.
  int number(std::size_t period) const { return first_ + static_cast<int>(period); }
  bool is_dated() const { return dated_; }

  /// The first day of each of so many periods, and the day after them.
  std::vector<Day> starts(std::size_t first, std::size_t count) const;

  /// From the history's end; from today, if it has no years.
  double periods_until(Day day) const;

  /// NaN where the item had no stock. A period that had stock on some days is scaled up from them.
  std::vector<double> demand(const History& history) const;

 private:
  void leave_out_unended(Log& log);

  Grain grain_;
  bool adds_up_days_;
  bool dated_;
  int first_ = 0;
  int last_ = 0;
  std::vector<Day> starts_;
};

/// Leaves nothing but demand in the lines, and says what became of the rest. `usual` stands in for
/// --returns, and `grain` is the period within which they are netted.
void settle_negatives(std::vector<History>& histories, const HistoryFlags& flags,
                      std::string_view usual, Grain grain, Log& log);

/// `wanted` for a history of days. Totals can only be counted in their own periods.
Grain counting_grain(Grain wanted, const Dates& dates);

TimeUnit unit_of(Grain grain);

}  // namespace cli
