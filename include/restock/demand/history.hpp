#pragma once

#include <map>
#include <restock/demand/detail/cancellations.hpp>
#include <restock/demand/detail/launch.hpp>
#include <restock/demand/detail/series.hpp>
#include <restock/demand/estimate.hpp>
#include <utility>

// From what was recorded to the demand to plan with. A plain mean and deviation mislead where
// orders were cancelled, the item was launched part of the way through, demand has moved, or the
// history is short. docs/api.md lists the corrections.
namespace restock {

/// One line of an item's sales record.
template <typename Scalar = double>
struct OrderLine {
  int day;          ///< Counted from any fixed date.
  Scalar quantity;  ///< Negative for a cancellation or a return.
};

namespace detail {

template <typename Scalar>
void check_quantities(const std::vector<OrderLine<Scalar>>& lines) {
  for (const OrderLine<Scalar>& line : lines) {
    if (!is_finite(line.quantity)) throw std::invalid_argument("a quantity is not finite");
  }
}

}  // namespace detail

/// Takes each negative line off the order that it undoes: the latest of the same size in the 92
/// days up to it, or else the latest that is larger. Both stay in `lines`, which end up sorted by
/// day with no quantity negative. Returns the units that matched no order. It looks back over at
/// most 2,000 lines.
///
/// Throws `std::invalid_argument`, and changes nothing, if a quantity is not finite.
template <typename Scalar>
Scalar net_cancellations(std::vector<OrderLine<Scalar>>& lines) {
  using detail::OrderMatch;
  detail::check_quantities(lines);
  // A day's orders come before its cancellations, so that the order of the file plays no part.
  std::sort(lines.begin(), lines.end(), [](const auto& a, const auto& b) {
    return a.day != b.day ? a.day < b.day : a.quantity > b.quantity;
  });
  // Matches of the same size are made first, before a partial cancellation can shrink their order.
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    if (line->quantity < 0)
      detail::cancel_latest_order<Scalar>(lines.begin(), line, OrderMatch::same_size);
  }
  Scalar unmatched = 0;
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    if (line->quantity >= 0) continue;
    detail::cancel_latest_order<Scalar>(lines.begin(), line, OrderMatch::large_enough);
    if (line->quantity < 0) {
      unmatched -= line->quantity;
      line->quantity = 0;
    }
  }
  return unmatched;
}

/// Turns one item's stock ledger, whose issues are negative, into demand. Receipts become 0, and so
/// does an issue that one of them reverses: it has the same size, and comes on the same day, or
/// within a week if no other issue has that size. Where over a third of the issues match, the item
/// is bought to order and none is taken as reversed. Returns the number that were.
///
/// Throws as `net_cancellations` does.
template <typename Scalar>
std::size_t issues_to_demand(std::vector<OrderLine<Scalar>>& lines) {
  constexpr double kReachInDays = 7;
  constexpr std::size_t kIssuesPerReversal = 3;
  using Line = OrderLine<Scalar>;
  detail::check_quantities(lines);
  std::multimap<std::pair<Scalar, double>, Line*> issues;  // By size and day.
  for (Line& line : lines) {
    line.quantity = -line.quantity;
    if (line.quantity > 0) issues.emplace(std::pair(line.quantity, line.day), &line);
  }
  const std::size_t count = issues.size();
  std::vector<Line*> reversed;
  for (Line& line : lines) {
    if (line.quantity > 0) continue;
    const Scalar size = -std::exchange(line.quantity, Scalar(0));
    auto issue = issues.find({size, line.day});
    const auto first = issues.lower_bound({size, -HUGE_VAL});
    const bool is_only =
        first != issues.end() && std::next(first) == issues.upper_bound({size, HUGE_VAL});
    if (is_only && first->first.second <= line.day &&
        first->first.second + kReachInDays >= line.day)
      issue = first;
    if (issue != issues.end()) reversed.push_back(issues.extract(issue).mapped());
  }
  if (kIssuesPerReversal * reversed.size() > count) return 0;
  for (Line* issue : reversed) issue->quantity = 0;
  return reversed.size();
}

/// How the end of a history compares with the rest, where chance cannot explain it.
enum class Trend { steady, risen, fallen, stopped };

/// What `fit_history` finds.
template <typename Scalar = double>
struct HistoryFit {
  Scalar mean = 0;  ///< Per period, as is the deviation.
  Scalar sd = 0;
  /// Gamma, or Poisson or negative binomial where single units matter.
  Family family = Family::gamma;
  bool whole = true;       ///< Every period's demand is a whole number.
  std::size_t launch = 0;  ///< The periods before it are left out.
  Trend trend = Trend::steady;
};

namespace detail {

/// Whether the silence since the last of `sales` is both long and too long for chance. The history
/// has `periods`, of which `count` are since the launch.
inline bool has_stopped(const std::vector<std::size_t>& sales, std::size_t periods,
                        std::size_t count) {
  // Both are tuned. Looser ones notice a stop sooner, and mistake more pauses for one.
  constexpr std::size_t kPartsOfHistory = 6;  // The silence fills at least the last sixth.
  constexpr double kUnlikely = 0.001;
  const std::size_t silence = periods - 1 - sales.back();
  return kPartsOfHistory * silence >= count &&
         chance_of_silence(sales.size(), count, silence) < kUnlikely;
}

/// Compares the end of the history with the rest. There must be a sale since the launch.
template <typename Scalar>
Trend find_trend(const std::vector<Scalar>& demand, std::size_t launch, const Scalar& variance) {
  // All are tuned, and trade changes that are missed against false alarms. They decide only the
  // trend that is reported, not the mean or the deviation.
  constexpr std::size_t kPartsOfHistory = 4;  // The end is the last quarter.
  constexpr std::size_t kLeastSales = 8;      // Fewer give too rough a variance.
  constexpr int kLeastSquaredErrors = 6;      // The change is about 2.4 standard errors or more,
  constexpr int kLeastFactor = 2;             // and large enough to matter.
  const std::vector<std::size_t> sales = sales_of(demand, launch);
  const std::size_t count = demand.size() - launch;
  if (has_stopped(sales, demand.size(), count)) return Trend::stopped;
  const std::size_t late = count / kPartsOfHistory;
  if (late < 2 || sales.size() < kLeastSales) return Trend::steady;

  const Scalar recent = series_mean(demand, demand.size() - late);
  const Scalar before =
      (series_mean(demand, launch) * Scalar(count) - recent * Scalar(late)) / Scalar(count - late);
  const Scalar noise = variance / Scalar(late) + variance / Scalar(count - late);
  if ((recent - before) * (recent - before) < kLeastSquaredErrors * noise) return Trend::steady;
  if (recent > kLeastFactor * before) return Trend::risen;
  if (kLeastFactor * recent < before) return Trend::fallen;
  return Trend::steady;
}

/// The variance per period since the launch, without a rhythm of `cycle` periods if the history is
/// long enough to tell.
template <typename Scalar>
Scalar variance_without_rhythm(const std::vector<Scalar>& demand, std::size_t launch,
                               std::size_t cycle) {
  constexpr std::size_t kLeastCycles = 3;  // Tuned: fewer totals give too rough a variance.
  const bool long_enough = demand.size() - launch >= kLeastCycles * cycle;
  return series_variance(demand, launch, long_enough ? cycle : 1);
}

/// The mean with recent periods weighted more, as far as its difference from the plain one stands
/// out from the noise.
template <typename Scalar>
Scalar recent_mean(const std::vector<Scalar>& demand, std::size_t launch, const Scalar& mean,
                   const Scalar& variance) {
  // Tuned: the last period weighs about e⁴, or 55, times as much as the first. A higher power
  // follows a change sooner, and makes the mean noisier.
  constexpr int kLogWeightRatio = 4;
  const auto count = static_cast<Scalar>(demand.size() - launch);
  const Scalar decay = exp(-kLogWeightRatio / count);
  Scalar sum = 0;
  Scalar weights = 0;
  Scalar squares = 0;
  for (std::size_t i = launch; i < demand.size(); ++i) {
    sum = sum * decay + demand[i];
    weights = weights * decay + 1;
    squares = squares * decay * decay + 1;
  }
  const Scalar shift = sum / weights - mean;
  // The variance of the shift under steady demand. The share noise/shift² is put down to chance.
  const Scalar noise = variance * (squares / (weights * weights) - 1 / count);
  return shift * shift > noise ? Scalar(mean + shift - noise / shift) : mean;
}

/// The family for demand in whole units, with this mean and variance per period.
template <typename Scalar>
Family family_for_whole_demand(const Scalar& mean, const Scalar& variance, const Scalar& horizon) {
  // Tuned: single units matter while the deviation over the horizon and one more period is under
  // 10. A higher limit counts more items, where gamma would do as well.
  constexpr int kMostCountedVariance = 100;
  // Tuned: a Poisson's variance is its mean, and may overstate that of steadier demand by up to
  // this factor.
  constexpr int kMostOverstated = 2;
  if (variance * (horizon + 1) < kMostCountedVariance && kMostOverstated * variance > mean)
    return variance > mean ? Family::negative_binomial : Family::poisson;
  return Family::gamma;
}

}  // namespace detail

/// The demand to plan with, from its total in each period, oldest first. A history without demand
/// gives a mean of 0.
///
/// `horizon` is the lead time plus the review period, in periods. Over that time the error in the
/// mean adds to the variation, so a short history gets a larger deviation. `cycle` is the length of
/// a rhythm that should not count as variation: 7 for days.
///
/// Throws `std::invalid_argument` for fewer than two periods, a total that `estimate_demand`
/// refuses, a horizon that is negative or not finite, or a cycle of 0.
template <typename Scalar>
HistoryFit<Scalar> fit_history(const std::vector<Scalar>& demand,
                               const detail::NoDeduce<Scalar>& horizon, std::size_t cycle = 1) {
  using std::floor;
  using std::sqrt;
  if (!(horizon >= 0) || !detail::is_finite(horizon) || cycle == 0)
    throw std::invalid_argument("horizon must be finite and not negative, and cycle at least 1");
  HistoryFit<Scalar> fit;
  if (estimate_demand(demand, demand.size()).mean == 0) return fit;  // It checks the values too.
  fit.whole =
      std::all_of(demand.begin(), demand.end(), [](const Scalar& x) { return x == floor(x); });
  fit.launch = detail::find_launch(demand);
  const std::size_t count = demand.size() - fit.launch;
  const Scalar mean = detail::series_mean(demand, fit.launch);
  Scalar variance = detail::variance_without_rhythm(demand, fit.launch, cycle);
  fit.trend = detail::find_trend(demand, fit.launch, variance);
  const Scalar recent = detail::recent_mean(demand, fit.launch, mean, variance);
  // Running short costs more than holding, so a fall is followed only half way.
  fit.mean = std::max<Scalar>(recent, (recent + mean) / 2);
  // A fall is taken as fewer orders, and a rise as larger ones, which errs on the safe side.
  const Scalar growth = fit.mean / mean;
  variance *= growth * std::max<Scalar>(growth, 1) * (1 + horizon / Scalar(count));
  fit.sd = sqrt(variance);
  if (fit.whole) fit.family = detail::family_for_whole_demand<Scalar>(fit.mean, variance, horizon);
  return fit;
}

}  // namespace restock
