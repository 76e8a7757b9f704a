#pragma once

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <limits>
#include <restock/detail/unroll.hpp>
#include <stdexcept>

// The standard normal, in the terms of inventory. With stock for z deviations above the mean
// demand, the service level is Φ(z), and L(z) = φ(z) − z·(1 − Φ(z)) deviations are short per cycle.
// High levels are the usual case, so tails and losses are computed in ways that keep their digits.
namespace restock {
namespace detail {

/// Boost.Math would compute doubles in long double, at several times the cost.
using MathPolicy = boost::math::policies::policy<
    boost::math::policies::promote_double<false>,
    boost::math::policies::overflow_error<boost::math::policies::ignore_error>>;

}  // namespace detail

/// The standard normal density φ(z).
template <typename Scalar>
Scalar normal_density(const Scalar& z) {
  using std::exp;
  return boost::math::constants::one_div_root_two_pi<Scalar>() * exp(-z * z / 2);
}

/// 1 − Φ(z), taken directly: the difference has no digits left beyond z = 8. Φ(z) is the tail of
/// −z.
template <typename Scalar>
Scalar normal_tail(const Scalar& z) {
  using std::erfc;
  return erfc(z * boost::math::constants::one_div_root_two<Scalar>()) / 2;
}

/// Φ⁻¹(level), for a level strictly between 0 and 1. Throws `std::invalid_argument` for any other.
template <typename Scalar>
Scalar normal_quantile(const Scalar& level) {
  if (!(level > 0 && level < 1)) throw std::invalid_argument("a level must lie inside (0, 1)");
  const Scalar scaled = boost::math::erfc_inv(Scalar(2 * level), detail::MathPolicy());
  return 0 - boost::math::constants::root_two<Scalar>() * scaled;  // Negating would give −0 at ½.
}

namespace detail {

/// Everything that the model needs of the standard normal at one z.
template <typename Scalar>
struct NormalPoint {
  Scalar z;
  Scalar level;    ///< Φ(z)
  Scalar tail;     ///< 1 − Φ(z), with its own digits
  Scalar density;  ///< φ(z)
  Scalar loss;     ///< L(z)
};

/// Beyond this z, L(z) comes from a continued fraction, since φ − z·(1 − Φ) loses about z⁴ units in
/// the last place. Tuned: a lower one keeps more digits, and needs a longer fraction.
inline constexpr int kNormalFarTail = 6;

/// L(z)/(1 − Φ(z)) in the far tail, by Laplace's continued fraction 1/(z + 2/(z + 3/(z + …))).
template <typename Scalar>
Scalar normal_mean_excess(const Scalar& z) {
  constexpr int kDigits = std::numeric_limits<Scalar>::digits;
  // Tuned to the digits of the type at `kNormalFarTail`, where the fraction is slowest.
  constexpr int kDepth = 8 + kDigits / 4 + kDigits * kDigits / 300;
  Scalar fraction = 0;
  for (int k = kDepth; k > 0; --k) fraction = Scalar(k) / (z + fraction);
  return fraction;
}

/// The point at `z`, whose level and tail are known.
template <typename Scalar>
NormalPoint<Scalar> normal_point(const Scalar& z, const Scalar& level, const Scalar& tail) {
  const Scalar density = normal_density(z);
  const Scalar loss =
      z > kNormalFarTail ? Scalar(tail * normal_mean_excess(z)) : Scalar(density - z * tail);
  return {z, level, tail, density, loss};
}

template <typename Scalar>
NormalPoint<Scalar> normal_point(const Scalar& z) {
  const auto smaller = normal_tail<Scalar>(z < 0 ? -z : z);
  const Scalar larger = 1 - smaller;
  return z < 0 ? normal_point(z, smaller, larger) : normal_point(z, larger, smaller);
}

/// The point at a level. `tail` is 1 − level, and z comes from the smaller, which has more digits.
template <typename Scalar>
NormalPoint<Scalar> normal_point_at(const Scalar& level, const Scalar& tail) {
  const Scalar z = tail < level ? Scalar(-normal_quantile(tail)) : normal_quantile(level);
  return normal_point(z, level, tail);
}

template <typename Scalar>
NormalPoint<Scalar> normal_point_at(const Scalar& level) {
  return normal_point_at<Scalar>(level, 1 - level);
}

/// The stock left when an order arrives, in deviations: L(−z) = z + L(z). That sum cancels for
/// negative z, so there it is taken by symmetry.
template <typename Scalar>
Scalar normal_leftover(const NormalPoint<Scalar>& at) {
  return at.z >= 0 ? Scalar(at.z + at.loss) : normal_point<Scalar>(-at.z, at.tail, at.level).loss;
}

/// The point at z + h. A short step integrates the density's series, in place of erfc and exp.
template <typename Scalar>
inline NormalPoint<Scalar> normal_step(const NormalPoint<Scalar>& from, const Scalar& h) {
  using std::abs;
  // Within this reach the first term left out is under 3e-15 of φ for |z| ≤ 6: enough for double.
  constexpr std::size_t kTerms = 6;
  constexpr double kReach = 0.04;
  const bool short_step = abs(h) * (abs(from.z) + 2) < Scalar(kReach);
  if (std::numeric_limits<Scalar>::digits > std::numeric_limits<double>::digits || !short_step) {
    return normal_point<Scalar>(from.z + h);
  }
  // φ(z + h)/φ(z) is the sum of terms that follow Hermite's recurrence.
  const Scalar zh = from.z * h;
  const Scalar hh = h * h;
  Scalar before = 0;
  Scalar term = 1;
  Scalar sum = 1;
  Scalar once = 1;               // Integrated once, over h.
  Scalar twice = Scalar(1) / 2;  // Integrated twice, over h².
  unroll<kTerms>([&](auto index) {
    constexpr int k = static_cast<int>(decltype(index)::value) + 1;
    const Scalar inverse = Scalar(-1) / Scalar(k);
    const Scalar next = (zh * inverse) * term + (hh * inverse) * before;
    before = term;
    term = next;
    sum += term;
    once += term * (Scalar(1) / Scalar(k + 1));
    twice += term * (Scalar(1) / Scalar((k + 1) * (k + 2)));
  });
  const Scalar mass = from.density * h * once;
  return {from.z + h, from.level + mass, from.tail - mass, from.density * sum,
          from.loss - from.tail * h + from.density * hh * twice};
}

/// Roughly the z at which ln(Φ/(1 − Φ)) = w. The coefficients are a least-squares fit of (z/w)² by
/// a ratio of polynomials in |w|, good to 3e-4 for |z| < 6.5.
inline double z_from_log_odds(double w) {
  const double x = std::abs(w);
  const double above = 1 + x * (0.3001797 + x * 0.0793113);
  const double below = (2.5464791 + x * 0.7716256) + x * x * (0.2771939 + x * 0.03991362);
  return w * std::sqrt(above / below);
}

}  // namespace detail

/// L(z): units short per cycle, in standard deviations, when stock covers `z` of them.
template <typename Scalar>
Scalar normal_loss(const Scalar& z) {
  return detail::normal_point(z).loss;
}

}  // namespace restock
