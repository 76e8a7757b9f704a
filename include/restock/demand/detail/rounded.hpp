#pragma once

#include <restock/demand/detail/gamma.hpp>
#include <restock/detail/least_count.hpp>

// Counts so large that single units cannot matter. Their exact law is slow to compute, and a gamma
// law with the same two moments has their quantiles to about a unit. Rounding it up or down at
// random keeps its mean, and its shortage at each whole number.
namespace restock::detail {

/// Tuned: from this deviation one unit is too little of it to matter.
inline constexpr int kMostCountedDeviation = 1000;

/// Whether the gamma law should stand in for counts with these moments.
template <typename Scalar>
bool is_huge_count(const Scalar& mean, const Scalar& sd) {
  // Tuned: lumpier demand may well be 0, where units do matter, and its exact law is quick.
  constexpr int kLeastMeanInDeviations = 10;
  return sd > kMostCountedDeviation && mean > kLeastMeanInDeviations * sd;
}

template <typename Scalar>
class RoundedGamma {
 public:
  RoundedGamma(const Scalar& mean, const Scalar& sd) : gamma_(mean, sd) {}

  Scalar mean() const { return gamma_.mean(); }
  /// Within a unit the gamma's tail is all but straight, so its middle stands for its mean.
  Scalar tail(const Scalar& r) const { return gamma_.tail(floor(r) + Scalar(0.5)); }
  Scalar mass(const Scalar& r) const {
    return r == floor(r) ? gamma_.losses(r).density : Scalar(0);
  }

  Scalar shortage(const Scalar& r) const {
    const Scalar k = floor(r);
    return r == k ? gamma_.shortage(k) : Scalar(gamma_.shortage(k) - (r - k) * tail(k));
  }

  Scalar upper_quantile(const Scalar& target) const {
    return least_count(Scalar(floor(gamma_.upper_quantile(target) + Scalar(0.5))),
                       [&](const Scalar& k) { return tail(k) <= target; });
  }

 private:
  GammaDemand<Scalar> gamma_;
};

}  // namespace restock::detail
