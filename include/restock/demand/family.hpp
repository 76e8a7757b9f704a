#pragma once

namespace restock {

/// The distributions that `fit` can match to a mean and a deviation.
enum class Family {
  normal,
  gamma,
  lognormal,
  uniform,
  truncated_normal,
  poisson,
  negative_binomial
};

}  // namespace restock
