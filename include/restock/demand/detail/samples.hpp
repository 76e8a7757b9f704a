#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

// Demand that takes each of some observed values with equal chance. They are sorted, and the
// shortage at each is kept, so that every question takes one binary search.
namespace restock::detail {

template <typename Scalar>
class EmpiricalDemand {
 public:
  /// There must be at least one sample.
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
      const auto i = static_cast<std::size_t>(&sample - samples_.data());
      return share_from(i + 1) > target;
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

  /// The share of the samples from the `i`-th on.
  Scalar share_from(std::size_t i) const {
    return static_cast<Scalar>(samples_.size() - i) / static_cast<Scalar>(samples_.size());
  }

  std::vector<Scalar> samples_;
  std::vector<Scalar> shortages_;  ///< At each sample.
};

}  // namespace restock::detail
