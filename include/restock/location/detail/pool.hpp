#pragma once

#include <restock/detail/scalar.hpp>

// Sums that terms join and leave millions of times, as customers move between sites. A plain sum
// would drift, and would leave a little demand at a site that has lost its last customer.
namespace restock::detail {

/// A sum that keeps what each addition rounds away (the two-sum algorithm), so that taking a very
/// large term out leaves the small ones intact.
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

/// The number of customers at one site, and the sums of their means and variances.
template <typename Scalar>
class Pool {
 public:
  /// `sign` is 1 for a customer who comes, and −1 for one who leaves.
  void add(const Scalar& mean, const Scalar& variance, int sign) {
    customers_ += sign;
    mean_.add(mean, sign);
    variance_.add(variance, sign);
  }

  int customers() const { return customers_; }
  Scalar mean() const { return std::max<Scalar>(mean_.sum.value(), 0); }
  Scalar variance() const { return std::max<Scalar>(variance_.sum.value(), 0); }

 private:
  /// Counting the terms that are not 0 makes the sum exactly 0 when the last of them leaves.
  struct CountedSum {
    RunningSum<Scalar> sum{};
    int terms = 0;

    void add(const Scalar& term, int sign) {
      if (term == 0) return;
      sum.add(Scalar(sign) * term);
      terms += sign;
      if (terms == 0) sum = {};
    }
  };

  CountedSum mean_{};
  CountedSum variance_{};
  int customers_ = 0;
};

}  // namespace restock::detail
