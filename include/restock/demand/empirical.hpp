#pragma once

#include <algorithm>
#include <restock/demand/distribution.hpp>
#include <restock/detail/number_text.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

namespace restock {
namespace detail {

template <typename Scalar>
class EmpiricalDemand {
 public:
  explicit EmpiricalDemand(std::vector<Scalar> samples)
      : samples_(std::move(samples)), shortages_(samples_.size(), Scalar(0)) {
    std::sort(samples_.begin(), samples_.end());
    // Summed from the top down, every term is positive and nothing cancels.
    for (std::size_t i = samples_.size() - 1; i > 0; --i) {
      shortages_[i - 1] = shortages_[i] + (samples_[i] - samples_[i - 1]) * share_from(i);
    }
  }

  Scalar mean() const { return samples_.front() + shortages_.front(); }
  Scalar tail(const Scalar& r) const { return share_from(first_above(r)); }

  Scalar mass(const Scalar& r) const {
    const auto same = std::equal_range(samples_.begin(), samples_.end(), r);
    return static_cast<Scalar>(same.second - same.first) / static_cast<Scalar>(samples_.size());
  }

  Scalar upper_quantile(const Scalar& target) const {
    return *std::partition_point(samples_.begin(), samples_.end() - 1, [&](const Scalar& sample) {
      return share_from(static_cast<std::size_t>(&sample - samples_.data()) + 1) > target;
    });
  }

  Scalar shortage(const Scalar& r) const {
    const std::size_t i = first_above(r);
    if (i == samples_.size()) return 0;
    return shortages_[i] + (samples_[i] - r) * share_from(i);
  }

 private:
  std::size_t first_above(const Scalar& r) const {
    const auto above = std::upper_bound(samples_.begin(), samples_.end(), r);
    return static_cast<std::size_t>(above - samples_.begin());
  }

  Scalar share_from(std::size_t i) const {
    return static_cast<Scalar>(samples_.size() - i) / static_cast<Scalar>(samples_.size());
  }

  std::vector<Scalar> samples_;
  std::vector<Scalar> shortages_;  ///< At each sample.
};

}  // namespace detail

/// Lead-time demand that takes each of the observed values with equal chance.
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
