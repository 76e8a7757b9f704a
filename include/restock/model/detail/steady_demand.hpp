#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <restock/demand/normal.hpp>
#include <utility>
#include <vector>

// The demand of `SteadyRun`. It is not drawn at random: it takes each of the law's quantiles once,
// in a fixed shuffled order. So it has the law's own mean, and a short run has little noise.
namespace restock::detail {

/// Tuned: the review periods of a run. Four times as many take four times as long, and halve a
/// noise of about 0.2 points in the fill rate.
inline constexpr std::size_t kRunPeriods = 4096;

/// The middle of the `i`-th of `kRunPeriods` equal shares of chance.
inline double middle_chance(std::size_t i) { return (static_cast<double>(i) + 0.5) / kRunPeriods; }

inline const std::vector<double>& normal_scores() {
  static const std::vector<double> scores = [] {
    std::vector<double> z(kRunPeriods);
    for (std::size_t i = 0; i < kRunPeriods; ++i) z[i] = normal_quantile(middle_chance(i));
    return z;
  }();
  return scores;
}

/// `lump` is the variance over the mean.
inline std::vector<double> gamma_quantiles(double mean, double lump) {
  std::vector<double> values(kRunPeriods);
  const double spread = lump / mean;  // The squared variation, and 1 over the shape.
  if (spread <= 2) {                  // Wilson and Hilferty's cube of a normal.
    const double width = std::sqrt(spread) / 3;
    const std::vector<double>& z = normal_scores();
    for (std::size_t i = 0; i < kRunPeriods; ++i) {
      const double root = (std::max)(1 - spread / 9 + width * z[i], 0.0);
      values[i] = root * root * root;
    }
  } else {  // The cube fails here. This power of a uniform has the same variation.
    const double power = (std::min)(spread + std::sqrt(spread * (spread + 1)), double{kRunPeriods});
    for (std::size_t i = 0; i < kRunPeriods; ++i) values[i] = std::pow(middle_chance(i), power);
  }
  const double scale = mean * kRunPeriods / std::accumulate(values.begin(), values.end(), 0.0);
  for (double& value : values) value *= scale;
  return values;
}

/// Poisson if `excess`, the variance over the mean less 1, is 0; and otherwise negative binomial.
inline std::vector<double> count_quantiles(double mean, double excess) {
  std::vector<double> values(kRunPeriods);
  double mass = std::exp(excess > 0 ? -mean / excess * std::log1p(excess) : -mean);
  double below = mass;
  double count = 0;
  for (std::size_t i = 0; i < kRunPeriods; ++i) {
    for (; below < middle_chance(i) && mass > 0; ++count) {
      mass *= (mean + excess * count) / ((1 + excess) * (count + 1));
      below += mass;
    }
    values[i] = count;
  }
  return values;
}

/// Fisher and Yates's shuffle on Knuth's MMIX generator. `std::shuffle` differs between libraries.
inline void shuffle_portably(std::vector<double>& values, std::uint64_t state) {
  constexpr std::uint64_t kMultiplier = 6364136223846793005U;
  constexpr std::uint64_t kIncrement = 1442695040888963407U;
  for (std::size_t i = values.size(); i > 1; --i) {
    state = state * kMultiplier + kIncrement;
    std::swap(values[i - 1], values[static_cast<std::size_t>((state >> 32U) * i >> 32U)]);
  }
}

/// The demand in one stretch of each review period. `lump` is less 1 for counted demand.
inline std::vector<double> steady_demand(double mean, double lump, bool counted,
                                         std::uint64_t seed) {
  constexpr double kMostCounted = 500;  // Above it P(0) nears underflow, and gamma is as good.
  std::vector<double> values(kRunPeriods);
  if (!(mean > 0)) return values;
  values = counted && mean <= kMostCounted ? count_quantiles(mean, lump)
                                           : gamma_quantiles(mean, lump + (counted ? 1 : 0));
  shuffle_portably(values, seed);
  return values;
}

}  // namespace restock::detail
