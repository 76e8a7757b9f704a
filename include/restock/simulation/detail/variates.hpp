#pragma once

#include <cmath>
#include <random>

// A seed should give the same simulation everywhere. The standard fixes what its engines return,
// but not what its distributions make of that, so the draws are made here.
namespace restock::detail {

/// Strictly inside (0, 1): the middle of one of 2⁵² equal cells, picked by the top 52 bits.
inline double uniform(std::mt19937_64& random) {
  return (static_cast<double>(random() >> 12U) + 0.5) * 0x1p-52;
}

/// By the method of Box and Muller.
inline double standard_normal_variate(std::mt19937_64& random) {
  constexpr double kFullTurn = 6.283185307179586;  // 2π
  const double radius = std::sqrt(-2 * std::log(uniform(random)));
  return radius * std::cos(kFullTurn * uniform(random));
}

/// With scale 1, by Marsaglia and Tsang's method (ACM TOMS 26, 2000). With d = shape − ⅓ and a
/// normal z, it proposes d·v for v = (1 + z/√(9·d))³, and accepts with chance
/// exp(z²/2 + d·(1 − v + ln v)).
inline double gamma_variate(double shape, std::mt19937_64& random) {
  constexpr int kMaxTries = 1000;  // Each succeeds 19 times in 20.
  // The method needs a shape from 1. A smaller one is drawn as shape + 1, times U^(1/shape).
  const double shrink = shape < 1 ? std::pow(uniform(random), 1 / shape) : 1;
  const double d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
  for (int i = 0; i < kMaxTries; ++i) {
    const double z = standard_normal_variate(random);
    const double v = std::pow(1 + z / std::sqrt(9 * d), 3);
    if (v > 0 && std::log(uniform(random)) < z * z / 2 + d * (1 - v + std::log(v))) {
      return shrink * d * v;
    }
  }
  return shape;
}

}  // namespace restock::detail
