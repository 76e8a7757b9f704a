#pragma once

#include <algorithm>
#include <restock/planning/item.hpp>

// The lengths of time that planning works with. Days are added up in "buckets" of a week, so that
// the rhythm of the weekdays does not count as noise. Longer periods are their own buckets.
namespace restock::detail {

inline constexpr double kDaysPerYear = 365;

struct Calendar {
  std::size_t bucket;  ///< Periods in a bucket.
  std::size_t year;    ///< Buckets in a year.
  std::size_t refit;   ///< Periods from one plan to the next: four weeks, or one period if longer.
  double weeks;        ///< The length of a period,
  double days;         ///< and the same by the calendar.

  std::size_t periods_per_year() const { return bucket * year; }
  double in_buckets(double periods) const { return periods / static_cast<double>(bucket); }
};

/// Tuned: fewer buckets say next to nothing about a variance.
inline constexpr std::size_t kLeastBuckets = 3;

/// For a history of so many `periods`. One of only a few days is not added up.
inline Calendar calendar_of(Period period, std::size_t periods) {
  constexpr std::size_t kDays = 7;
  constexpr std::size_t kWeeks = 52;
  constexpr std::size_t kMonths = 12;
  constexpr std::size_t kQuarters = 4;
  constexpr std::size_t kWeeksPerPlan = 4;
  if (period == Period::week) return {1, kWeeks, kWeeksPerPlan, 1, kDays};
  if (period == Period::month)
    return {1, kMonths, 1, double{kWeeks} / kMonths, kDaysPerYear / kMonths};
  if (period == Period::quarter)
    return {1, kQuarters, 1, double{kWeeks} / kQuarters, kDaysPerYear / kQuarters};
  const std::size_t bucket = periods < kLeastBuckets * kDays ? 1 : kDays;
  return {bucket, kWeeks * kDays / bucket, kWeeksPerPlan * kDays, 1.0 / kDays, 1};
}

/// The periods that a reorder point must cover: the lead time and the review period, and at least
/// one.
inline double horizon_of(const Warehouse<>& w) {
  return (std::max)(w.lead_time + w.review_period.value_or(1), 1.0);
}

/// Calls `work(i)` for each i under `count`, on the caller's threads if there are any.
inline void for_each_index(const ForEach& for_each, std::size_t count,
                           const std::function<void(std::size_t)>& work) {
  if (for_each) return for_each(count, work);
  for (std::size_t i = 0; i < count; ++i) work(i);
}

}  // namespace restock::detail
