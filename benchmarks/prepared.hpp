#pragma once

#include <cmath>

#include "bench.hpp"

namespace bench {

/// The arrays that an expert would prepare once per network, and the normal functions by hand.
struct Prepared {
  Prepared() = default;
  explicit Prepared(const Network& network) { assign(network.warehouses()); }

  /// It checks nothing, and reuses its arrays.
  void assign(const std::vector<restock::Warehouse<>>& rows) {
    const auto size = static_cast<Eigen::Index>(rows.size());
    for (Eigen::ArrayXd* column : {&a, &b, &mu, &sigma, &inverse_h}) column->resize(size);
    double sum = 0;
    for (Eigen::Index i = 0; i < size; ++i) {
      const restock::Warehouse<>& w = rows[static_cast<std::size_t>(i)];
      mu[i] = w.lead_time_demand_mean();
      sigma[i] = w.lead_time_demand_sd();
      a[i] = 2 * w.holding_cost * w.demand_mean * w.order_cost;
      b[i] = 2 * w.holding_cost * w.demand_mean * w.penalty_cost * sigma[i];
      inverse_h[i] = 1 / w.holding_cost;
      sum += w.holding_cost * sigma[i];
    }
    spread = sum;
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
