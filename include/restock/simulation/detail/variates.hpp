#pragma once

#include <cmath>
#include <random>

// Random numbers that are the same with every standard library, as std's distributions are not.
namespace restock::detail {

/// Strictly inside (0, 1).
inline double uniform(std::mt19937_64& random) {
  return (static_cast<double>(random() >> 12U) + 0.5) * 0x1p-52;
}

/// With scale 1, by Marsaglia and Tsang's method (ACM TOMS 26, 2000).
inline double gamma_variate(double shape, std::mt19937_64& random) {
  constexpr int kMaxTries = 1000;  // Each succeeds 19 times in 20.
  const double shrink = shape < 1 ? std::pow(uniform(random), 1 / shape) : 1;
  const double centre = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
  for (int i = 0; i < kMaxTries; ++i) {
    const double radius = std::sqrt(-2 * std::log(uniform(random)));
    const double z = radius * std::cos(6.283185307179586 * uniform(random));
    const double cube = std::pow(1 + z / std::sqrt(9 * centre), 3);
    if (cube > 0 && std::log(uniform(random)) < z * z / 2 + centre * (1 - cube + std::log(cube)))
      return shrink * centre * cube;
  }
  return shape;
}

}  // namespace restock::detail
