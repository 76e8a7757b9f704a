#pragma once

#include <array>
#include <boost/math/constants/constants.hpp>
#include <boost/math/special_functions/log1p.hpp>
#include <boost/math/tools/rational.hpp>
#include <cmath>
#include <restock/demand/normal.hpp>

// A gamma law of a large shape a is nearly normal, and its series need about 8·√a terms. Temme's
// expansion (DLMF 8.12) corrects the normal law instead, in the same few steps for any shape. At μ
// times the mean above the mean, with η²/2 = μ − ln(1 + μ),
//
//     P(X > x) = 1 − Φ(η·√a) + φ(η·√a)/√a·(c₀(η) + c₁(η)/a + c₂(η)/a²)
namespace restock::detail {

/// From here the terms that are kept give 10 digits in the furthest tails, and 13 elsewhere.
inline constexpr double kLeastLargeShape = 1e4;

struct GammaTails {
  double below;
  double above;
  double front;  ///< x·f(x)
};

/// `excess` is μ, which must be at least −1.
inline GammaTails large_gamma(double shape, double excess) {
  using boost::math::tools::evaluate_polynomial;
  namespace constant = boost::math::double_constants;
  // Taylor series in η, from DLMF 8.12.
  constexpr std::array kC0{-1. / 3,    1. / 12,           -2. / 135,
                           1. / 864,   1. / 2835,         -139. / 777600,
                           1. / 25515, -571. / 261273600, -281. / 151559100};
  constexpr std::array kC1{-1. / 540, -1. / 288, 1. / 378, -77. / 77760, 1. / 4860};
  constexpr std::array kC2{25. / 6048, -139. / 51840};
  // Γ(a) over Stirling's formula, as a series in 1/a.
  constexpr std::array kStirling{1., 1. / 12, 1. / 288};
  constexpr double kFurthest = 0.5;  // Beyond this μ the tail is under the least double.
  if (excess > kFurthest) return {1, 0, 0};
  if (excess < -kFurthest) return {0, 1, 0};
  const double half_square = -boost::math::log1pmx(excess, MathPolicy());
  const double eta = std::copysign(std::sqrt(2 * half_square), excess);
  const double root = std::sqrt(shape);
  const double density = std::exp(-shape * half_square) * constant::one_div_root_two_pi;
  const auto at_eta = [&](const auto& c) { return evaluate_polynomial(c.data(), eta, c.size()); };
  const double correction =
      density / root * (at_eta(kC0) + (at_eta(kC1) + at_eta(kC2) / shape) / shape);
  const double z = eta * root * constant::one_div_root_two;
  return {(std::max)(std::erfc(-z) / 2 - correction, 0.0),
          (std::max)(std::erfc(z) / 2 + correction, 0.0),
          density * root / evaluate_polynomial(kStirling.data(), 1 / shape, kStirling.size())};
}

}  // namespace restock::detail
