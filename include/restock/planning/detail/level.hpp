#pragma once

#include <restock/planning/detail/season.hpp>

// One item's level, which is its demand per bucket apart from the season, and how far demand strays
// from it. Recent buckets weigh more. There is no trend, and a stopped item needs no rule, since
// its level falls.
namespace restock::detail {

struct DemandLevel {
  double now = 0;
  double slow = 0;         ///< With twice the memory. The figures below are about this one.
  double variance = 0;     ///< Of one bucket.
  double persistence = 0;  ///< The covariance of one bucket's error with the next's.
  double weight = 0;       ///< The buckets that it rests on, in effect.
  double selling = 0;      ///< The buckets that had demand.
};

/// Calls `visit(age, weight)`, with weights that halve in `half_life` known buckets.
template <typename Visit>
void weigh_by_age(const std::vector<Bucket>& buckets, double half_life, const Visit& visit) {
  const double decay = std::exp2(-1 / half_life);
  double weight = 1;
  for (std::size_t age = 0; age < buckets.size(); ++age) {
    visit(age, weight);
    weight *= buckets[age].known == 1 ? decay : std::pow(decay, buckets[age].known);
  }
}

/// Sums are divided by sums, since a mean of ratios explodes out of season.
inline double weighted_level(const std::vector<Bucket>& buckets, const Season& season,
                             double half_life) {
  // Tuned, and only against underflow: the level falls no further than to this share of the mean.
  constexpr double kLeastShare = 1e-6;
  double demand = 0;
  double exposure = 0;
  double total = 0;
  weigh_by_age(buckets, half_life, [&](std::size_t age, double weight) {
    demand += weight * buckets[age].demand;
    exposure += weight * buckets[age].known * factor_at_age(season, age);
    total += buckets[age].demand;
  });
  return (std::max)(demand / exposure, kLeastShare * total / static_cast<double>(buckets.size()));
}

/// `horizon` is in periods. An item that never sold has a level of 0.
inline DemandLevel find_level(const std::vector<Bucket>& buckets, const Season& season,
                              const Calendar& calendar, double horizon) {
  // Both are tuned. A long horizon needs a steadier level, and an item that seldom sells a longer
  // memory to hold any sales.
  constexpr double kHalfLifeWeeks = 4;
  constexpr double kHalfLifeHorizons = 1.5;
  DemandLevel level;
  if (buckets.empty()) return level;
  double known = 0;
  for (const Bucket& bucket : buckets) {
    known += bucket.known;
    if (bucket.demand > 0) level.selling += 1;
  }
  const double half_life =
      calendar.in_buckets(kHalfLifeWeeks / calendar.weeks + kHalfLifeHorizons * horizon) *
      std::sqrt((std::max)(known / level.selling, 1.0));
  level.now = weighted_level(buckets, season, half_life);
  level.slow = weighted_level(buckets, season, 2 * half_life);

  double squares = 0;
  double products = 0;
  double newer = 0;
  weigh_by_age(buckets, 2 * half_life, [&](std::size_t age, double weight) {
    const Bucket& bucket = buckets[age];
    const double error = bucket.demand - level.slow * bucket.known * factor_at_age(season, age);
    squares += weight * error * error;
    products += weight * error * std::exchange(newer, error);
    level.weight += weight * bucket.known;
  });
  // Under two buckets show no variance, so the deviation is taken to equal the mean.
  level.variance = known < 2 ? level.slow * level.slow : squares / (level.weight - 1);
  level.persistence = products / level.weight;
  return level;
}

}  // namespace restock::detail
