#pragma once

#include <restock/demand/normal.hpp>
#include <type_traits>

// The normal quantile for automatic-differentiation scalars, called duals here, few of which have
// erfc or its inverse. It lets `Cost` be differentiated in the service level with only exp and
// arithmetic.
namespace restock::detail {

template <typename T, typename = void>
inline constexpr bool kHasValue = false;
template <typename T>
inline constexpr bool kHasValue<T, std::void_t<decltype(std::declval<const T&>().value())>> = true;

/// A dual's value without its derivatives. Eigen's have `value()`, and Boost's convert explicitly.
template <typename Scalar, typename Dual>
Scalar value_of(const Dual& dual) {
  if constexpr (kHasValue<Dual>) {
    return value_of<Scalar>(dual.value());
  } else {
    return static_cast<Scalar>(dual);
  }
}

template <typename Scalar, typename Dual>
Dual dual_density(const Dual& z) {
  using std::exp;
  const Dual exponent = z * z * Scalar(-0.5);
  return exp(exponent) * boost::math::constants::one_div_root_two_pi<Scalar>();
}

/// Φ⁻¹(level), with derivatives that are exact to the fourth order.
///
/// The value is known, so only the derivatives need Newton's method. Each round doubles their
/// order, and Simpson's rule for Φ(z) − Φ(z₀) is exact up to the fourth.
template <typename Scalar, typename Dual>
Dual dual_quantile(const Dual& level) {
  constexpr int kRounds = 2;  // From the first order to the second, and to the fourth.
  const auto level_value = value_of<Scalar>(level);
  const Scalar z_value = normal_quantile(level_value);
  const Scalar density = normal_density(z_value);
  const Dual rise = level - level_value;
  Dual step = rise / density;
  for (int round = 0; round < kRounds; ++round) {
    const Dual middle = dual_density<Scalar, Dual>(step * Scalar(0.5) + z_value);
    const Dual end = dual_density<Scalar, Dual>(step + z_value);
    const Dual mass = step * (middle * Scalar(4) + end + density) / Scalar(6);
    step = Dual(step - (mass - rise) / end);
  }
  return step + z_value;
}

}  // namespace restock::detail
