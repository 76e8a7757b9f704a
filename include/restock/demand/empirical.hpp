#pragma once

#include <restock/demand/detail/samples.hpp>
#include <restock/demand/distribution.hpp>
#include <restock/detail/number_text.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

// Lead-time demand straight from observations, for when no family of distributions fits them.
namespace restock {

/// Discrete demand that takes each of `samples` with equal chance. Each is the demand over one
/// whole lead time. Throws `std::invalid_argument` if there is none, or one is negative or not
/// finite.
template <typename Scalar = double>
Distribution<Scalar> empirical(std::vector<Scalar> samples) {
  if (samples.empty()) throw std::invalid_argument("empirical demand needs at least one sample");
  for (const Scalar& sample : samples) {
    if (sample >= 0 && sample <= (std::numeric_limits<Scalar>::max)()) continue;
    throw std::invalid_argument("a sample is " + detail::number_text(sample) +
                                ", but must be finite and not negative");
  }
  return detail::EmpiricalDemand<Scalar>(std::move(samples));
}

}  // namespace restock
