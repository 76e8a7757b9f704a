#pragma once

#include <cmath>
#include <optional>
#include <utility>

// Tails from a density or a mass that is already known. Boost.Math's incomplete functions work that
// factor out afresh on each call, which is most of their time. They remain for every type but
// double, and wherever these give nothing.
namespace restock::detail {

/// b₀ + a₁/(b₁ + a₂/(b₂ + …)), where `term(n)` gives {aₙ, bₙ}. The convergents' own recurrence
/// needs no division.
template <typename Term>
std::optional<double> continued_fraction(double first, const Term& term) {
  constexpr int kMaxTerms = 400;
  double top_before = 1;
  double bottom_before = 0;
  double top = first;
  double bottom = 1;
  for (int n = 1; n < kMaxTerms;) {
    for (const int end = n + 4; n < end; ++n) {
      const auto [a, b] = term(n);
      top_before = std::exchange(top, b * top + a * top_before);
      bottom_before = std::exchange(bottom, b * bottom + a * bottom_before);
    }
    if (std::abs(top * bottom_before - top_before * bottom) <=
        5e-16 * std::abs(top * bottom_before))
      return top / bottom;
    if (std::abs(top) < 1e60) continue;
    for (double* value : {&top, &bottom, &top_before, &bottom_before}) *value *= 0x1p-200;
  }
  return std::nullopt;
}

/// 1 + x/(s + 1) + x²/((s + 1)·(s + 2)) + …, for x not far above s.
inline std::optional<double> rising_series(double s, double x) {
  constexpr int kMaxTerms = 400;
  double term = 1;
  double sum = 1;
  for (int n = 1; n < kMaxTerms; n += 2) {
    const double pair = x / ((s + n) * (s + n + 1));
    sum += term * pair * (s + n + 1 + x);
    term *= pair * x;
    if (term <= 1e-17 * sum) return sum;
  }
  return std::nullopt;
}

/// Q(shape, x), from `front` = x^shape·exp(−x)/Γ(shape).
inline std::optional<double> gamma_tail(double shape, double x, double front) {
  // The series is the quicker, and its difference from 1 keeps 13 digits this far out.
  if (x < shape + 2 || (front * front > 4e-4 * (1 + shape) && x < 2 * shape + 6)) {
    const std::optional<double> sum = rising_series(shape, x);
    return sum ? std::optional(1 - front / shape * *sum) : std::nullopt;
  }
  const std::optional<double> fraction = continued_fraction(
      x + 1 - shape, [&](int n) { return std::pair(n * (shape - n), x + 2 * n + 1 - shape); });
  return fraction ? std::optional(front / *fraction) : std::nullopt;
}

/// P(X > k) over P(X = k + 1) for a negative binomial, at k above its mean: the incomplete beta
/// function's fraction, cleared of denominators.
inline std::optional<double> count_tail_ratio(double k, double successes, double failure) {
  const double a = k + 1;
  const std::optional<double> fraction = continued_fraction(a, [&](int n) {
    const double m = n >> 1;
    return std::pair(failure * (n % 2 == 0 ? m * (successes - m) : -(a + m) * (a + successes + m)),
                     a + n);
  });
  return fraction ? std::optional(a / *fraction) : std::nullopt;
}

}  // namespace restock::detail
