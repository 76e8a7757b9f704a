#pragma once

#include <array>
#include <restock/detail/scalar.hpp>

namespace restock::detail {

/// A sum that keeps what rounding drops, so that taking a giant out leaves the rest intact.
template <typename Scalar>
class RunningSum {
 public:
  void add(const Scalar& term) {
    const Scalar sum = sum_ + term;
    const Scalar taken = sum - sum_;
    lost_ += (sum_ - (sum - taken)) + (term - taken);
    sum_ = sum;
  }

  Scalar value() const { return sum_ + lost_; }

 private:
  Scalar sum_ = 0;
  Scalar lost_ = 0;
};

/// The customers at one site. Counting them makes a sum exactly 0 when its last term leaves.
template <typename Scalar>
class Pool {
 public:
  /// `sign` is 1 for a customer who comes, and −1 for one who leaves.
  void add(const Scalar& mean, const Scalar& variance, int sign) {
    customers_ += sign;
    add_to(0, mean, sign);
    add_to(1, variance, sign);
  }

  int customers() const { return customers_; }
  Scalar mean() const { return std::max<Scalar>(sums_[0].value(), 0); }
  Scalar variance() const { return std::max<Scalar>(sums_[1].value(), 0); }

 private:
  void add_to(std::size_t which, const Scalar& term, int sign) {
    if (term == 0) return;
    sums_[which].add(Scalar(sign) * term);
    if ((terms_[which] += sign) == 0) sums_[which] = {};
  }

  std::array<RunningSum<Scalar>, 2> sums_{};
  std::array<int, 2> terms_{};
  int customers_ = 0;
};

}  // namespace restock::detail
