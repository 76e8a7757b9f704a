#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <limits>

// The library computes in any `Scalar`: float, double, long double, or a class such as those of
// Boost.Multiprecision. These are the limits, tests and functions that it needs of a number,
// spelt so that they work for all of them.
namespace restock::detail {

// Unqualified calls find these for built-in types, and a class type's own overloads by lookup.
using std::abs;
using std::ceil;
using std::exp;
using std::floor;
using std::log;
using std::sqrt;

template <typename Scalar>
Scalar epsilon() {
  return std::numeric_limits<Scalar>::epsilon();
}

template <typename Scalar>
Scalar infinity() {
  return std::numeric_limits<Scalar>::infinity();
}

/// The greatest finite value.
template <typename Scalar>
Scalar huge() {
  return (std::numeric_limits<Scalar>::max)();
}

/// The least positive value that has all its digits, and an inverse well short of overflow. In IEEE
/// types the two limits all but agree, as min·max is just under 4.
template <typename Scalar>
Scalar tiny() {
  return std::max<Scalar>((std::numeric_limits<Scalar>::min)(), 4 / huge<Scalar>());
}

/// False for NaN too. Unlike std::isfinite, it takes class types.
template <typename Scalar>
bool is_finite(const Scalar& value) {
  return abs(value) <= huge<Scalar>();
}

/// One vectorised pass: zero times anything but a finite number is NaN.
template <typename Derived>
bool all_finite(const Eigen::MatrixBase<Derived>& values) {
  using Scalar = typename Derived::Scalar;
  return (values * Scalar(0)).sum() == Scalar(0);
}

/// Three quarters of the digits: 2e-12 for double. The last quarter is left to rounding.
template <typename Scalar>
Scalar default_tolerance() {
  const Scalar half_the_digits = sqrt(epsilon<Scalar>());
  return half_the_digits * sqrt(half_the_digits);
}

template <typename T>
struct Identity {
  using Type = T;
};

/// Keeps an argument out of template deduction, so that 0.95 suits a network of floats.
template <typename T>
using NoDeduce = typename Identity<T>::Type;

}  // namespace restock::detail
