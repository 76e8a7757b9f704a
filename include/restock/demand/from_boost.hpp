#pragma once

#include <restock/demand/detail/boost_law.hpp>
#include <restock/demand/distribution.hpp>
#include <stdexcept>
#include <utility>

// Lead-time demand of a shape that `fit` does not offer, such as a Weibull, a beta or a triangle.
namespace restock {

/// Lead-time demand from any continuous Boost.Math distribution with a finite mean. Its shortage
/// comes from quadrature, so it is slower than `fit`, and `solve` does not prove its optimum.
///
/// Throws `std::invalid_argument` if `law` is discrete, has no finite mean, or has quantiles that
/// do not match its tail. What the law itself throws is passed on.
template <typename Law>
Distribution<typename Law::value_type> from_boost(Law law) {
  if (detail::kIsDiscreteLaw<Law>)
    throw std::invalid_argument(
        "from_boost takes no discrete law; use fit with poisson or negative_binomial, or "
        "empirical");
  return detail::BoostDemand<Law>(std::move(law));
}

}  // namespace restock
