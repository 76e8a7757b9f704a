#pragma once

#include <restock/demand/history.hpp>
#include <restock/planning/detail/forecast.hpp>

// Whether an item's demand has ended. Such an item is not ordered, so a seasonal one must not pass
// for it just before its season.
namespace restock::detail {

/// Whether the newest `silent` buckets are a time of year at which the item hardly sells.
inline bool is_off_season(const Forecast& forecast, std::size_t silent, std::size_t year) {
  constexpr double kHardly = 0.2;  // Tuned, as a share of the usual rate.
  const std::vector<Bucket>& buckets = forecast.history().by_age;
  double factors = 0;
  Bucket year_before;
  for (std::size_t age = 0; age < silent; ++age) {
    factors += factor_at_age(forecast.season(), age);
    if (age + year >= buckets.size()) continue;
    year_before.demand += buckets[age + year].demand;
    year_before.known += buckets[age + year].known;
  }
  const auto length = static_cast<double>(silent);
  const double usual = forecast.history().total / static_cast<double>(buckets.size() - silent);
  return factors < kHardly * length || (2 * year_before.known >= length &&
                                        year_before.demand < kHardly * usual * year_before.known);
}

/// Silent for a year, or for longer than chance and the season explain.
inline bool is_stopped(const Forecast& forecast, const Calendar& calendar) {
  const std::vector<Bucket>& buckets = forecast.history().by_age;
  std::size_t silent = 0;
  double silence = 0;
  for (; silent < buckets.size() && buckets[silent].demand == 0; ++silent)
    silence += buckets[silent].known;
  if (silence == 0) return false;
  if (silence >= static_cast<double>(calendar.year)) return true;
  std::vector<std::size_t> sales;
  std::size_t known = 0;
  for (auto bucket = buckets.rbegin(); bucket != buckets.rend(); ++bucket) {
    if (bucket->demand > 0) sales.push_back(known);
    known += bucket->known > 0 ? 1 : 0;
  }
  return has_stopped(sales, known, known) && !is_off_season(forecast, silent, calendar.year);
}

/// Why an item is to have no stock, if so. The user's own forecast overrules its silence.
inline std::optional<Attention> reason_to_stop(const Item& item, const Forecast& forecast,
                                               const Calendar& calendar) {
  if (item.discontinued) return Attention::discontinued;
  if (item.forecast.empty() && is_stopped(forecast, calendar)) return Attention::stopped;
  return std::nullopt;
}

}  // namespace restock::detail
