#pragma once

#include <Eigen/Core>
#include <cmath>

namespace mgh {

/// A value with its exact gradient and Hessian. A constant has empty ones.
struct Jet {
  double value;
  Eigen::VectorXd slope{};
  Eigen::MatrixXd bend{};

  Jet(double constant = 0) : value(constant) {}

  /// f of this, given f, f′ and f″ at its value.
  Jet through(double f, double first, double second) const {
    Jet result(f);
    result.slope = first * slope;
    result.bend = first * bend + second * slope * slope.transpose();
    return result;
  }
};

inline Jet operator+(Jet a, const Jet& b) {
  if (a.slope.size() == 0) return b.through(a.value + b.value, 1, 0);
  a.value += b.value;
  if (b.slope.size() == 0) return a;
  a.slope += b.slope;
  a.bend += b.bend;
  return a;
}

inline Jet operator*(const Jet& a, const Jet& b) {
  Jet product = a.through(a.value * b.value, b.value, 0) + b.through(0, a.value, 0);
  if (a.slope.size() > 0 && b.slope.size() > 0) {
    product.bend += a.slope * b.slope.transpose() + b.slope * a.slope.transpose();
  }
  return product;
}

inline Jet pow(const Jet& a, double p) {
  return a.through(std::pow(a.value, p), p * std::pow(a.value, p - 1),
                   p * (p - 1) * std::pow(a.value, p - 2));
}

inline Jet operator-(const Jet& a) { return a.through(-a.value, -1, 0); }
inline Jet operator-(const Jet& a, const Jet& b) { return a + -b; }
inline Jet operator/(const Jet& a, const Jet& b) { return a * pow(b, -1); }
inline Jet abs(const Jet& a) { return a.value < 0 ? -a : a; }
inline Jet log(const Jet& a) {
  return a.through(std::log(a.value), 1 / a.value, -1 / (a.value * a.value));
}
inline Jet sin(const Jet& a) {
  return a.through(std::sin(a.value), std::cos(a.value), -std::sin(a.value));
}
inline Jet cos(const Jet& a) {
  return a.through(std::cos(a.value), -std::sin(a.value), -std::cos(a.value));
}

inline Jet exp(const Jet& a) {
  const double e = std::exp(a.value);
  return a.through(e, e, e);
}

inline Jet atan(const Jet& a) {
  const double first = 1 / (1 + a.value * a.value);
  return a.through(std::atan(a.value), first, -2 * a.value * first * first);
}

}  // namespace mgh
