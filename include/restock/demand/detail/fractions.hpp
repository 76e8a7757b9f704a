#pragma once

#include <cmath>
#include <optional>
#include <utility>

// The tail of gamma or counted demand is its density or mass times a series or a continued
// fraction. Boost.Math's incomplete functions work that factor out afresh on each call, which is
// most of their time; these functions take it as known. They are for double, and give nothing where
// they do not converge. The caller then turns to Boost.Math.
namespace restock::detail {

/// Tuned: the work spent on a slow series or fraction before it is left to Boost.Math.
inline constexpr int kMaxTailTerms = 400;

/// b₀ + a₁/(b₁ + a₂/(b₂ + …)), where `term(n)` gives {aₙ, bₙ}. The convergents' own recurrence
/// needs no division.
template <typename Term>
std::optional<double> continued_fraction(double first, const Term& term) {
  constexpr int kTermsPerTest = 4;      // Tuned: fewer tests, against terms that were not needed.
  constexpr double kTolerance = 5e-16;  // Two convergents agree but for rounding.
  // The convergents are scaled down long before their products overflow. A power of two does that
  // exactly, and this one is about the inverse of the limit.
  constexpr double kLarge = 1e60;
  constexpr double kShrink = 0x1p-200;
  double top_before = 1;
  double bottom_before = 0;
  double top = first;
  double bottom = 1;
  for (int n = 1; n < kMaxTailTerms;) {
    for (const int end = n + kTermsPerTest; n < end; ++n) {
      const auto [a, b] = term(n);
      top_before = std::exchange(top, b * top + a * top_before);
      bottom_before = std::exchange(bottom, b * bottom + a * bottom_before);
    }
    if (std::abs(top * bottom_before - top_before * bottom) <=
        kTolerance * std::abs(top * bottom_before))
      return top / bottom;
    if (std::abs(top) < kLarge) continue;
    for (double* value : {&top, &bottom, &top_before, &bottom_before}) *value *= kShrink;
  }
  return std::nullopt;
}

/// 1 + x/(s + 1) + x²/((s + 1)·(s + 2)) + …, for x not far above s. Terms are taken in pairs,
/// which share one division.
inline std::optional<double> rising_series(double s, double x) {
  constexpr double kNegligible = 1e-17;  // This share of the sum is lost in rounding.
  double term = 1;
  double sum = 1;
  for (int n = 1; n < kMaxTailTerms; n += 2) {
    const double pair = x / ((s + n) * (s + n + 1));
    sum += term * pair * (s + n + 1 + x);
    term *= pair * x;
    if (term <= kNegligible * sum) return sum;
  }
  return std::nullopt;
}

/// Whether to take a gamma tail from the series, which is quicker than the fraction but gives the
/// tail as a difference from 1. The limits are tuned: within them that difference keeps 13 digits.
inline bool gamma_series_suits(double shape, double x, double front) {
  constexpr double kAlwaysWithin = 2;          // Of the mean, which is the shape.
  constexpr double kNeverBeyond = 6;           // Twice the mean, plus this.
  constexpr double kLeastFrontSquared = 4e-4;  // Per 1 + shape. A small front means a small tail.
  return x < shape + kAlwaysWithin ||
         (front * front > kLeastFrontSquared * (1 + shape) && x < 2 * shape + kNeverBeyond);
}

/// The tail at x of a gamma with scale 1, from `front` = x^shape·exp(−x)/Γ(shape).
inline std::optional<double> gamma_tail(double shape, double x, double front) {
  if (gamma_series_suits(shape, x, front)) {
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
    const double m = n >> 1;  // n/2, rounded down.
    return std::pair(failure * (n % 2 == 0 ? m * (successes - m) : -(a + m) * (a + successes + m)),
                     a + n);
  });
  return fraction ? std::optional(a / *fraction) : std::nullopt;
}

}  // namespace restock::detail
