#pragma once

#include <algorithm>
#include <cmath>
#include <restock/hub/plan.hpp>
#include <utility>

// Lots that share a divisor keep the hub's stock on its multiples, which saves half of one. So the
// divisor matters, even where the quantities are not whole.
namespace restock::detail {

/// Differences under this share of a quantity are rounding.
inline constexpr double kLotRounding = 1e-11;

/// The greatest number of which both are multiples; 0 if there is none, or either is 0.
inline double common_divisor(double a, double b) {
  // Tuned: a smaller divisor of fractions is taken for chance. Its effect would not show.
  constexpr double kLeastShare = 1e-4;
  constexpr int kMaxSteps = 100;  // Each at least halves the remainder.
  if (a == 0 || b == 0) return 0;
  const bool whole = a == std::floor(a) && b == std::floor(b);
  const double smaller = (std::min)(a, b);
  const double rounding = whole ? 0 : kLotRounding * (std::max)(a, b);
  for (int i = 0; i < kMaxSteps && b > rounding; ++i)
    a = std::exchange(b, std::abs(std::remainder(a, b)));
  if (whole) return a;
  return a < kLeastShare * smaller ? 0 : smaller / std::round(smaller / a);
}

/// That of all the quantities.
inline double common_lot(const HubPolicies& policies) {
  double divisor = policies.hub.order_quantity;
  for (const StockPolicy& policy : policies.warehouses)
    divisor = common_divisor(divisor, policy.order_quantity);
  return divisor;
}

/// The least number that is a multiple of both. A 0 allows any; infinite if there is none.
inline double common_multiple(double a, double b) {
  if (a == 0 || b == 0) return a + b;
  const double divisor = common_divisor(a, b);
  return divisor > 0 ? std::round(a / divisor) * b : HUGE_VAL;
}

/// The multiple of `unit` at or under `value`. A unit of 0 allows any value.
inline double multiple_below(double value, double unit) {
  if (unit == 0) return value;
  const double units = value / unit;
  return std::floor(units + kLotRounding * (1 + std::abs(units))) * unit;
}

}  // namespace restock::detail
