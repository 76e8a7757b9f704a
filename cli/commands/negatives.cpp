// What becomes of a history's negative lines: they are returns, or the issues of a stock ledger.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "commands/timeline.hpp"
#include "output/grid.hpp"

namespace cli {
namespace {

using Lines = std::vector<restock::OrderLine<>>;

struct Signs {
  std::size_t positive = 0;
  std::size_t negative = 0;
  double ordered = 0;
  double returned = 0;

  explicit Signs(const std::vector<History>& histories) {
    for (const History& history : histories) {
      for (const restock::OrderLine<>& line : history.lines) {
        if (line.quantity == 0) continue;
        ++(line.quantity > 0 ? positive : negative);
        (line.quantity > 0 ? ordered : returned) += std::abs(line.quantity);
      }
    }
  }
};

/// Takes each return off its own period, down to 0. One that its period cannot bear, and that has
/// the size of an earlier order, is that order's cancellation. Returns the units discarded.
double net_within_periods(Lines& lines, Grain grain) {
  std::map<int, double> totals;
  for (const auto& line : lines) totals[period_of(grain, line.day)] += line.quantity;
  std::map<double, std::vector<int>> orders;  // The periods in which each size was ordered.
  for (const auto& line : lines) {
    const int period = period_of(grain, line.day);
    if (line.quantity > 0) orders[line.quantity].push_back(period);
    if (line.quantity >= 0) continue;
    std::vector<int>& same = orders[-line.quantity];
    if (same.empty() || totals[period] >= 0 || line.day - first_day(grain, same.back() + 1) > 92)
      continue;
    totals[period] -= line.quantity;
    totals[same.back()] += line.quantity;
    same.pop_back();
  }
  lines.clear();
  double discarded = 0;
  for (const auto& [period, total] : totals) {
    lines.push_back({first_day(grain, period), std::max(total, 0.0)});
    discarded += std::max(-total, 0.0);
  }
  return discarded;
}

/// By quantity too, so that the order of the file cannot change the rounding.
void sort_by_day(Lines& lines) {
  std::sort(lines.begin(), lines.end(), [](const auto& a, const auto& b) {
    return std::pair(a.day, -a.quantity) < std::pair(b.day, -b.quantity);
  });
}

void read_as_ledger(std::vector<History>& histories, const Signs& signs, Log& log) {
  std::size_t reversed = 0;
  std::size_t receipts = signs.positive;
  for (History& history : histories) {
    receipts += std::exchange(history.receipts, {}).size();
    sort_by_day(history.lines);
    reversed += restock::issues_to_demand(history.lines);
  }
  log.note(
      fmt::format("this is read as a stock ledger: {} negative lines are the demand, and {} "
                  "receipts are left out{}",
                  signs.negative - reversed, receipts - reversed,
                  reversed == 0 ? ""
                                : fmt::format("; so are {} issues, each with the positive line of "
                                              "its size that is taken to reverse it",
                                              reversed)));
}

/// Returns the units that are discarded.
double take_off_returns(Lines& lines, std::string_view way, Grain grain) {
  if (way == "cancel") return restock::net_cancellations(lines);
  if (way == "net") return net_within_periods(lines, grain);
  for (auto& line : lines) line.quantity = std::max(line.quantity, 0.0);
  return 0;
}

std::string fate_of_returns(std::string_view way, double discarded) {
  if (way == "ignore") return "left out";
  if (way == "cancel")
    return fmt::format(
        "taken off the orders that they undo; {} units match none, and are discarded",
        count_text(discarded));
  return fmt::format(
      "taken off their period's demand, down to 0, or else off an earlier order of their size; {} "
      "units are discarded, and --returns ignore leaves all out",
      count_text(discarded));
}

/// `unsaid` is true if no flag has said what negative lines are.
void settle_returns(std::vector<History>& histories, std::string_view way, Grain grain, bool unsaid,
                    Log& log) {
  const std::size_t unexplained = Signs(histories).negative;
  for (History& history : histories) {
    for (const Lines* named : {&history.reversals, &history.receipts})
      history.lines.insert(history.lines.end(), named->begin(), named->end());
    sort_by_day(history.lines);
  }
  const Signs signs(histories);
  if (signs.negative == 0) return;
  double discarded = 0;
  for (History& history : histories) discarded += take_off_returns(history.lines, way, grain);
  log.note(fmt::format("{} lines ({} units) are returns, which are {}", signs.negative,
                       count_text(signs.returned), fate_of_returns(way, discarded)));
  if (unsaid && unexplained >= 3 && 3 * unexplained > signs.positive) {
    log.warn(
        "over a quarter of the lines are negative; if this is a stock ledger, whose issues are "
        "negative, pass --ledger");
  } else if (unsaid && way == "net" && 20 * discarded > signs.ordered) {
    log.warn(
        "the discarded returns are over 5% of all demand; --returns cancel takes them off the "
        "orders that they undo");
  }
}

}  // namespace

void settle_negatives(std::vector<History>& histories, const HistoryFlags& flags,
                      std::string_view usual, Grain grain, Log& log) {
  const Signs signs(histories);
  const bool unsaid = flags.returns.empty() && !flags.ledger;
  if (flags.ledger || (unsaid && signs.positive == 0 && signs.negative > 0)) {
    read_as_ledger(histories, signs, log);
    return settle_returns(histories, "cancel", grain, /*unsaid=*/false, log);
  }
  if (unsaid && signs.negative > signs.positive) {
    throw InputError(
        fmt::format("{} of {} quantities are negative, as issues are in a stock ledger; if it is "
                    "one, pass --ledger, and if they are returns, --returns {}",
                    signs.negative, signs.negative + signs.positive, usual));
  }
  settle_returns(histories, flags.returns.empty() ? usual : flags.returns, grain, unsaid, log);
}

}  // namespace cli
