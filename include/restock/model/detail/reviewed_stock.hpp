#pragma once

#include <restock/model/network.hpp>

// What a (Q, r) really gives under review, where the solvers' planning cost is only close. Just
// after a review the position is uniform between r and r + Q, so each figure is a difference of
// losses at those two points. review.hpp defines Y and the waiting demand.
namespace restock::detail {

/// One warehouse that has a review period. It refers to the network, which must outlive it.
template <typename Scalar>
class ReviewedStock {
 public:
  ReviewedStock(const Network<Scalar>& network, Eigen::Index i)
      : demand_(network.distribution(i)),
        mu_(terms(network).data(Term::mu)[i]),
        sigma_(terms(network).data(Term::sigma)[i]),
        waiting_(waiting_demand(network.warehouse(i))),
        lost_(network.shortage() == Shortage::lost_sales) {}

  bool is_counted() const { return demand_.discrete(); }
  bool loses_sales() const { return lost_; }
  Scalar mean() const { return demand_.empty() ? mu_ : demand_.mean(); }
  const Scalar& sd() const { return sigma_; }

  /// Of Y, which decides the service.
  Losses<Scalar> losses(const Scalar& r) const {
    return demand_.empty() ? normal_losses(mu_, sigma_, r) : DistributionAccess::losses(demand_, r);
  }

  /// Of the waiting demand, which decides the stock.
  Losses<Scalar> backlog(const Scalar& r) const {
    return demand_.empty() ? normal_losses<Scalar>(waiting_.mean, sqrt(waiting_.variance), r)
                           : DistributionAccess::backlog(demand_, r);
  }

  /// The mean stock on hand, less Q/2. `unmet` is the units short per lot.
  Scalar safety_stock(const Scalar& quantity, const Scalar& r, const Scalar& unmet) const {
    // A counted position runs from r + 1 to r + Q, so its mean is half a unit higher.
    const Scalar net = r - waiting_.mean + (is_counted() ? Scalar(0.5) : Scalar(0));
    const Scalar mean_backlog = (backlog(r).second - backlog(r + quantity).second) / quantity;
    return std::max<Scalar>(net + mean_backlog + (lost_ ? unmet : Scalar(0)), -quantity / 2);
  }

 private:
  const Distribution<Scalar>& demand_;
  Scalar mu_;
  Scalar sigma_;
  Spread<Scalar> waiting_;
  bool lost_;
};

}  // namespace restock::detail
