#pragma once

#include <restock/demand/detail/series.hpp>
#include <restock/planning/detail/replayer.hpp>

// Service can always be bought with stock, so a replay needs a rival. This is the rule that most
// planners use: r = mean·H + z·deviation·√H, from a moving window, with one z for all items. It is
// refitted when the plan was, orders the plan's quantities, and gets its z in hindsight.
namespace restock::detail {

/// One item under the rule.
class PlainCourse {
 public:
  /// `course` is the plan's, which must outlive this. `planned_at(period)` is the number of periods
  /// that had been seen when that period's plan was made.
  template <typename PlannedAt>
  PlainCourse(const Item& item, const Course& course, const Calendar& calendar, bool whole,
              const PlannedAt& planned_at)
      : course_(course), room_(item.warehouse.max_stock), whole_(whole) {
    std::size_t seen = 0;
    for (std::size_t i = 0; i < course.plans.size(); ++i) {
      const std::size_t end = planned_at(course.first + i);
      if (std::exchange(seen, end) != end) fits_.push_back(fit_window(item, end, calendar));
      fits_.back().end = i + 1;
    }
  }

  Course at(double z, Shortage shortage) const {
    Course course = course_;
    std::size_t i = 0;
    for (const Fit& fit : fits_) {
      const double point = fit.mean + z * fit.sd;
      for (; i < fit.end; ++i) {
        PeriodPlan& plan = course.plans[i];
        plan.reorder_point =
            (std::min)(whole_ ? std::round(point) : point, room_ - plan.order_quantity);
        if (shortage == Shortage::lost_sales)
          plan.reorder_point = (std::max)(plan.reorder_point, 0.0);
      }
    }
    return course;
  }

 private:
  struct Fit {
    double mean = 0;  ///< Over the horizon, as is the deviation.
    double sd = 0;
    std::size_t end = 0;  ///< It serves the course's plans up to this one.
  };

  static Fit fit_window(const Item& item, std::size_t end, const Calendar& calendar) {
    // The usual choices: a quarter of a year, and six periods at least.
    constexpr std::size_t kWindowsPerYear = 4;
    constexpr std::size_t kLeastPeriods = 6;
    const std::size_t length =
        (std::max)(calendar.periods_per_year() / kWindowsPerYear, kLeastPeriods);
    std::vector<double> window;
    for (std::size_t period = end; period > 0 && window.size() < length; --period) {
      if (!std::isnan(item.demand[period - 1])) window.push_back(item.demand[period - 1]);
    }
    if (window.empty()) return {};
    const double horizon = item.warehouse.lead_time + item.warehouse.review_period.value_or(1);
    return {series_mean(window, 0) * horizon, std::sqrt(series_variance(window, 0, 1) * horizon)};
  }

  const Course& course_;
  double room_;
  bool whole_;
  std::vector<Fit> fits_;
};

/// What a rule delivers over a catalogue.
struct Outcome {
  double filled;
  double mean_stock;
  double stock_value = 0;
};

inline constexpr double kUsualZ = 1.5;  ///< Where the search below starts.

/// The outcome at which `outcome_at(z)` fills the share `wanted`. Nothing if no z does.
template <typename OutcomeAt>
std::optional<Outcome> stock_for_service(double wanted, const OutcomeAt& outcome_at) {
  // All are tuned. Beyond the furthest z, only items that never vary are still short. Within the
  // tolerance, as a share of the stock, a straight line between two outcomes is as good as exact.
  constexpr double kLowestZ = -16;
  constexpr double kHighestZ = 256;
  constexpr double kTolerance = 0.05;
  constexpr int kMaxSteps = 16;
  std::optional<Outcome> short_of;
  std::optional<Outcome> enough;
  double low = kLowestZ;
  double high = kHighestZ;
  double z = kUsualZ;
  double stride = 1;
  for (int i = 0; i < kMaxSteps && low < high; ++i, stride *= 2) {
    const Outcome outcome = outcome_at(z);
    const bool fills = outcome.filled >= wanted;
    (fills ? enough : short_of) = outcome;
    (fills ? high : low) = z;
    if (!enough || !short_of) {
      z = std::clamp(fills ? z - stride : z + stride, low, high);
    } else if (enough->mean_stock > (1 + kTolerance) * short_of->mean_stock) {
      z = (low + high) / 2;
    } else {
      break;
    }
  }
  if (!enough) return std::nullopt;
  if (!short_of) return enough;
  const double share = (wanted - short_of->filled) / (enough->filled - short_of->filled);
  return Outcome{wanted, short_of->mean_stock + share * (enough->mean_stock - short_of->mean_stock),
                 short_of->stock_value + share * (enough->stock_value - short_of->stock_value)};
}

}  // namespace restock::detail
