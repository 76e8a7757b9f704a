#pragma once

#include <restock/demand/detail/series.hpp>
#include <restock/demand/estimate.hpp>

// From what was recorded to the demand to plan with. docs/plan.md gives the reasons.
namespace restock {

template <typename Scalar = double>
struct OrderLine {
  int day;
  Scalar quantity;  ///< Negative for a cancellation or a return.
};

/// Takes each negative line off the order that it undoes: the latest of the same size in the 92
/// days up to it, or else the latest that is larger. Both stay in `lines`, which are sorted by day,
/// and no quantity is left negative. Returns the units that matched no order.
template <typename Scalar>
Scalar net_cancellations(std::vector<OrderLine<Scalar>>& lines) {
  constexpr double kReach = 92;
  constexpr std::ptrdiff_t kMostTried = 2000;
  for (const OrderLine<Scalar>& line : lines) {
    if (!detail::is_finite(line.quantity)) throw std::invalid_argument("a quantity is not finite");
  }
  // A day's orders come before its cancellations, so that the order of the file plays no part.
  std::sort(lines.begin(), lines.end(), [](const auto& a, const auto& b) {
    return a.day != b.day ? a.day < b.day : a.quantity > b.quantity;
  });
  Scalar unmatched = 0;
  for (const bool exact : {true, false}) {
    for (auto line = lines.begin(); line != lines.end(); ++line) {
      auto order = line;
      while (line->quantity < 0 && order != lines.begin() && line - order < kMostTried &&
             (--order)->day + kReach >= line->day) {
        const Scalar left = order->quantity + line->quantity;
        if (exact ? left != 0 : left < 0) continue;
        order->quantity = left;
        line->quantity = 0;
      }
      if (exact || line->quantity >= 0) continue;
      unmatched -= line->quantity;
      line->quantity = 0;
    }
  }
  return unmatched;
}

/// How the end of a history compares with the rest, where chance cannot explain it.
enum class Trend { steady, risen, fallen, stopped };

template <typename Scalar = double>
struct HistoryFit {
  Scalar mean = 0;  ///< Per period, as is the deviation.
  Scalar sd = 0;
  Family family = Family::gamma;
  bool whole = true;       ///< Every period's demand is a whole number.
  std::size_t launch = 0;  ///< The periods before it are left out.
  Trend trend = Trend::steady;
};

namespace detail {

/// The period in which an item's demand began. Silence before its first sale counts as no demand,
/// unless it is too long for chance; and a few tiny early orders, such as samples, are no launch.
template <typename Scalar>
std::size_t find_launch(const std::vector<Scalar>& demand) {
  const std::vector<std::size_t> sales = sales_of(demand);
  if (sales.size() < 2) return 0;
  const Scalar total = series_mean(demand, 0) * Scalar(demand.size());
  // The first sale is itself the end of one usual wait.
  const auto start_at = [&](std::size_t k) {
    const std::size_t wait = (demand.size() - 1 - sales[k]) / (sales.size() - 1 - k);
    return sales[k] + 1 - (std::min)(wait, sales[k] + 1);
  };
  std::size_t launch =
      chance_of_silence(sales.size(), demand.size(), sales[0]) < 0.05 ? start_at(0) : 0;
  Scalar early = 0;
  for (std::size_t k = 1; 3 * k <= sales.size(); ++k) {
    early += demand[sales[k - 1]];
    const std::size_t start = start_at(k);
    if (start <= sales[k - 1]) continue;
    const Scalar expected =
        (total - early) / Scalar(demand.size() - start) * Scalar(start - sales[0]);
    if (50 * early < expected && 5 * expected > total && sales.size() >= 6) launch = start;
  }
  return launch;
}

template <typename Scalar>
Trend find_trend(const std::vector<Scalar>& demand, std::size_t launch, const Scalar& variance) {
  const std::vector<std::size_t> sales = sales_of(demand, launch);
  const std::size_t count = demand.size() - launch;
  const std::size_t silence = demand.size() - 1 - sales.back();
  if (6 * silence >= count && chance_of_silence(sales.size(), count, silence) < 0.001)
    return Trend::stopped;
  const std::size_t late = count / 4;
  if (late < 2 || sales.size() < 8) return Trend::steady;
  const Scalar recent = series_mean(demand, demand.size() - late);
  const Scalar before =
      (series_mean(demand, launch) * Scalar(count) - recent * Scalar(late)) / Scalar(count - late);
  const Scalar noise = variance / Scalar(late) + variance / Scalar(count - late);
  if ((recent - before) * (recent - before) < 6 * noise) return Trend::steady;
  return recent > 2 * before ? Trend::risen : 2 * recent < before ? Trend::fallen : Trend::steady;
}

/// The mean with recent periods weighted more, as far as its difference from the plain one stands
/// out from the noise.
template <typename Scalar>
Scalar recent_mean(const std::vector<Scalar>& demand, std::size_t launch, const Scalar& mean,
                   const Scalar& variance) {
  const auto count = static_cast<Scalar>(demand.size() - launch);
  const Scalar decay = exp(-4 / count);
  Scalar sum = 0;
  Scalar weights = 0;
  Scalar squares = 0;
  for (std::size_t i = launch; i < demand.size(); ++i) {
    sum = sum * decay + demand[i];
    weights = weights * decay + 1;
    squares = squares * decay * decay + 1;
  }
  const Scalar shift = sum / weights - mean;
  const Scalar noise = variance * (squares / (weights * weights) - 1 / count);
  return shift * shift > noise ? Scalar(mean + shift - noise / shift) : mean;
}

}  // namespace detail

/// The demand to plan with, from its total in each period.
///
/// `horizon` is the lead time plus the review period, in periods. Over that time the
/// error in the mean adds to the variation, so a short history gets a larger deviation. `cycle` is
/// the length of a rhythm that should not count as variation: 7 for days.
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
  Scalar variance = detail::series_variance(demand, fit.launch, count >= 3 * cycle ? cycle : 1);
  fit.trend = detail::find_trend(demand, fit.launch, variance);
  const Scalar recent = detail::recent_mean(demand, fit.launch, mean, variance);
  // Running short costs more than holding, so a fall is followed only half way.
  fit.mean = std::max<Scalar>(recent, (recent + mean) / 2);
  // A fall is taken as fewer orders, and a rise as larger ones, which errs on the safe side.
  const Scalar growth = fit.mean / mean;
  variance *= growth * std::max<Scalar>(growth, 1) * (1 + horizon / Scalar(count));
  fit.sd = sqrt(variance);
  // Counts matter where a unit is a fair share of the deviation.
  if (fit.whole && variance * (horizon + 1) < 100 && 2 * variance > fit.mean)
    fit.family = variance > fit.mean ? Family::negative_binomial : Family::poisson;
  return fit;
}

}  // namespace restock
