#pragma once

#include "prepared.hpp"

namespace bench {

/// The problem as a general solver likes it: in Q and z, shifted so that the start (Wilson's
/// quantities at the baseline's level) is 0, and scaled so that the cost there is near 1 and the
/// Hessian near the identity.
class ScaledProblem {
 public:
  using View = Eigen::Map<const Eigen::ArrayXd>;
  using Out = Eigen::Map<Eigen::ArrayXd>;

  explicit ScaledProblem(const Network& network)
      : p_(network), n_(network.size()), stock_(n_), inverse_(n_) {
    const Plan start = restock::baseline(network);
    total_ = start.cost.total();
    z_ = restock::normal_quantile(start.service_level);
    wilson_ = p_.a.sqrt();
    stride_ = (wilson_ * total_).sqrt();
    z_stride_ =
        std::sqrt(total_ / (Prepared::density(z_) * (p_.spread + (p_.b / wilson_).sum() / 2)));
  }

  Eigen::Index size() const { return n_ + 1; }

  /// The cost, and its gradient unless that is null.
  double evaluate(const double* x, double* gradient) {
    const double z = move_to(x);
    const double tail = Prepared::tail(z);
    const double loss = Prepared::density(z) - z * tail;
    if (gradient != nullptr) {
      Out(gradient, n_) = (1 - (p_.a + p_.b * loss) * inverse_.square()) * stride_ * (0.5 / total_);
      gradient[n_] =
          (p_.spread * (1 - tail) - tail * (p_.b * inverse_).sum() / 2) * z_stride_ / total_;
    }
    return ((stock_ + (p_.a + p_.b * loss) * inverse_).sum() / 2 + p_.spread * (z + loss)) / total_;
  }

  /// The diagonal, then the last row without its corner.
  void hessian(const double* x, double factor, double* values) {
    const double z = move_to(x);
    factor /= total_;
    Out(values, n_) =
        (p_.a + p_.b * Prepared::loss(z)) * inverse_.cube() * stride_.square() * factor;
    values[n_] = Prepared::density(z) * (p_.spread + (p_.b * inverse_).sum() / 2) * z_stride_ *
                 z_stride_ * factor;
    Out(values + n_ + 1, n_) =
        p_.b * inverse_.square() * stride_ * (Prepared::tail(z) / 2 * z_stride_ * factor);
  }

  void write(const double* x, double value, Plan& plan) const {
    const double z = z_ + z_stride_ * x[n_];
    plan.order_quantity = (wilson_ + stride_ * View(x, n_)) * p_.inverse_h;
    plan.reorder_point = p_.mu + p_.sigma * z;
    plan.service_level = 1 - Prepared::tail(z);
    plan.cost = {value * total_};
  }

 private:
  double move_to(const double* x) {
    stock_ = wilson_ + stride_ * View(x, n_);
    inverse_ = stock_.inverse();
    return z_ + z_stride_ * x[n_];
  }

  Prepared p_;
  Eigen::Index n_;
  Eigen::ArrayXd wilson_;  ///< h·Q at the start.
  Eigen::ArrayXd stride_;
  Eigen::ArrayXd stock_;
  Eigen::ArrayXd inverse_;
  double total_;
  double z_;
  double z_stride_;
};

}  // namespace bench
