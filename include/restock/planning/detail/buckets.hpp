#pragma once

#include <cmath>
#include <restock/planning/catalogue_plan.hpp>
#include <restock/planning/detail/calendar.hpp>

// One item's history, as a plan made after its first `end` periods may use it: from its launch on,
// with an outsized sale cut, and added up in buckets.
namespace restock::detail {

struct Bucket {
  double demand = 0;
  double known = 0;  ///< The share of the bucket whose demand is known and counts.
};

struct Buckets {
  /// The newest comes first, so an index is an age. There are none if the item never sold.
  std::vector<Bucket> by_age{};
  std::size_t launch = 0;   ///< A period.
  std::size_t periods = 0;  ///< Those that count.
  std::size_t sales = 0;    ///< The periods that had demand.
  double total = 0;         ///< Of all demand, uncut.
  bool whole = true;
  std::optional<Outsized> outsized{};
};

/// The largest period, if it is far above the others. One freak order would otherwise set the
/// variance for years. Two such periods are no freak, and hide each other.
inline std::optional<Outsized> find_outsized(const std::vector<double>& demand, std::size_t end) {
  // Both are tuned. The usual size is Σx²/Σx: that of the period in which a typical unit was sold.
  constexpr std::size_t kLeastSales = 3;
  constexpr double kTimesUsualSize = 3;
  Outsized largest;
  std::size_t sales = 0;
  double sum = 0;  // Both sums leave out the largest.
  double squares = 0;
  for (std::size_t period = 0; period < end; ++period) {
    double other = demand[period];
    if (!(other > 0)) continue;
    ++sales;
    if (other > largest.demand) {
      largest.period = period;
      std::swap(other, largest.demand);
    }
    sum += other;
    squares += other * other;
  }
  if (sales < kLeastSales) return std::nullopt;
  largest.counted = kTimesUsualSize * squares / sum;
  return largest.demand > largest.counted ? std::optional(largest) : std::nullopt;
}

inline double cut_demand(const std::vector<double>& demand, std::size_t period,
                         const std::optional<Outsized>& outsized) {
  return outsized && outsized->period == period ? outsized->counted : demand[period];
}

/// The period from which an item counts. The silence before the `first` of its `sales` may be part
/// of a slow mover's demand, so a little of it is kept. One sale alone is no launch.
inline std::size_t launch_of(std::size_t first, std::size_t sales, std::size_t known_since) {
  constexpr std::size_t kUsualWaits = 3;  // Tuned: fewer overrate an item that seldom sells.
  if (sales < 2) return 0;
  const std::size_t silence = kUsualWaits * (known_since - sales) / (sales - 1);
  return first - (std::min)(silence, first);
}

inline Buckets make_buckets(const std::vector<double>& demand, std::size_t end,
                            const Calendar& calendar) {
  Buckets result;
  std::size_t first = 0;
  std::size_t known_since = 0;
  for (std::size_t period = 0; period < end; ++period) {
    const double sold = demand[period];
    if (sold > 0) {
      if (result.sales++ == 0) first = period;
      result.total += sold;
      result.whole = result.whole && sold == std::floor(sold);
    }
    if (result.sales > 0 && !std::isnan(sold)) ++known_since;
  }
  if (result.sales == 0) return result;
  result.launch = launch_of(first, result.sales, known_since);
  result.outsized = find_outsized(demand, end);
  for (std::size_t period = end; period > result.launch;) {
    Bucket& bucket = result.by_age.emplace_back();
    for (std::size_t i = 0; i < calendar.bucket && period > result.launch; ++i) {
      if (std::isnan(demand[--period])) continue;
      bucket.demand += cut_demand(demand, period, result.outsized);
      bucket.known += 1;
      ++result.periods;
    }
    bucket.known = calendar.in_buckets(bucket.known);
  }
  return result;
}

}  // namespace restock::detail
