#pragma once

// A mean and a deviation do not say how often demand is far above its mean, which is what safety
// stock is for. A family supplies that shape.
namespace restock {

/// The distributions that `fit` can match to a mean and a deviation.
enum class Family {
  normal,            ///< The quickest to solve. It has no skew, and can be negative.
  gamma,             ///< Skewed, and never negative.
  lognormal,         ///< The same, with a longer tail.
  uniform,           ///< Within √3 deviations of the mean, which can reach below 0.
  truncated_normal,  ///< Cut off at 0. Its deviation is under its mean.
  poisson,           ///< Whole units, with a variance equal to the mean.
  negative_binomial  ///< Whole units, with a variance of at least the mean.
};

}  // namespace restock
