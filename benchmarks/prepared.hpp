#pragma once

#include <cmath>

#include "bench.hpp"

namespace bench {

/// The arrays that an expert would prepare once per network, and the normal functions by hand.
struct Prepared {
  explicit Prepared(const Network& network)
      : a(network.size()), b(a.size()), mu(a.size()), sigma(a.size()), inverse_h(a.size()) {
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      const restock::Warehouse<>& w = network.warehouse(i);
      mu[i] = w.lead_time_demand_mean();
      sigma[i] = w.lead_time_demand_sd();
      a[i] = 2 * w.holding_cost * w.demand_mean * w.order_cost;
      b[i] = 2 * w.holding_cost * w.demand_mean * w.penalty_cost * sigma[i];
      inverse_h[i] = 1 / w.holding_cost;
      spread += w.holding_cost * sigma[i];
    }
  }

  static double tail(double z) { return 0.5 * std::erfc(z * 0.7071067811865476); }
  static double density(double z) { return 0.3989422804014327 * std::exp(-0.5 * z * z); }
  static double loss(double z) { return density(z) - z * tail(z); }

  void write_policies(double z, double loss_at_z, Plan& plan) const {
    plan.order_quantity = (a + b * loss_at_z).sqrt() * inverse_h;
    plan.reorder_point = mu + sigma * z;
  }

  static constexpr double kHighestZ = 5.9978;  // Of the default bounds; the lowest is 0.

  Eigen::ArrayXd a;
  Eigen::ArrayXd b;
  Eigen::ArrayXd mu;
  Eigen::ArrayXd sigma;
  Eigen::ArrayXd inverse_h;
  double spread = 0;
};

}  // namespace bench
