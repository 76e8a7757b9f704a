#pragma once

#include <algorithm>
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <cmath>
#include <limits>
#include <restock/model/warehouse.hpp>
#include <vector>

// Slow, plain versions of the model, which share no code with the library.
namespace oracle {

/// ∫ f from `from` on, in steps that double from `scale`, so that tails keep their digits.
template <typename Function>
double integral(const Function& f, double from, double scale, double to = HUGE_VAL) {
  double sum = 0;
  for (int i = 0; i < 90 && from < to; ++i, scale *= 1.3) {
    const double next = std::min(from + scale, to);
    sum += boost::math::quadrature::gauss_kronrod<double, 31>::integrate(f, from, next, 0);
    from = next;
  }
  return sum;
}

/// P(X = k) by recurrence: Poisson if the variance is the mean, else negative binomial.
inline std::vector<long double> masses(long double mean, long double variance) {
  const long double failure = 1 - mean / variance;
  const long double successes = failure > 0 ? mean * mean / (variance - mean) : 0;
  std::vector<long double> mass{failure > 0 ? std::pow(1 - failure, successes) : std::exp(-mean)};
  for (long double k = 0; k < mean || mass.back() > 1e-40L; ++k) {
    mass.push_back(mass.back() * (failure > 0 ? failure * (k + successes) : mean) / (k + 1));
  }
  return mass;
}

/// The cost of a policy with expected shortage `n`, where `margin` is r less the mean.
inline double cost(const restock::Warehouse<>& w, double q, double n, double margin,
                   restock::Shortage shortage) {
  const double safety = shortage == restock::Shortage::backorders ? margin : margin + n;
  return w.holding_cost * (q / 2 + safety) +
         w.demand_mean / q * (w.order_cost + w.penalty_cost * n);
}

/// The least of `price` over the allowed quantities from `least` up, by trying every multiple.
template <typename Price>
double best_over_quantities(const restock::Warehouse<>& w, double n, double least,
                            const Price& price) {
  const double free = std::max(
      least, std::sqrt(2 * w.demand_mean * (w.order_cost + w.penalty_cost * n) / w.holding_cost));
  if (w.order_multiple == 0)
    return least > w.max_order ? HUGE_VAL : price(std::clamp(free, w.min_order, w.max_order));
  double best = HUGE_VAL;
  for (int k = 1; k * w.order_multiple <=
                  std::min(w.max_order, std::max(free, w.min_order) + w.order_multiple);
       ++k) {
    if (k * w.order_multiple >= std::max(w.min_order, least))
      best = std::min(best, price(k * w.order_multiple));
  }
  return best;
}

}  // namespace oracle
