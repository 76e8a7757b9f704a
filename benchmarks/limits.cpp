// Normal demand under limits, beside Brent's method on the clamped cost.
#include <boost/math/tools/minima.hpp>

#include "prepared.hpp"
#include "support/random.hpp"

namespace bench {
namespace {

/// About half of the limits bind.
std::vector<Network> limited_networks(int size, bool storage) {
  Random random(2);
  std::vector<Network> all;
  for (const Network& network : networks(size)) {
    Warehouses rows = network.warehouses();
    const Plan free = restock::solve(network);
    for (Eigen::Index i = 0; i < size; ++i) {
      restock::Warehouse<>& w = rows[static_cast<std::size_t>(i)];
      w.min_order = free.order_quantity[i] * random.uniform(0.5, 1.2);
      w.max_order = w.min_order * random.uniform(1, 1.8);
      if (storage) w.max_stock = free.reorder_point[i] + w.min_order * random.uniform(1, 1.8);
    }
    all.emplace_back(rows);
  }
  return all;
}

Solver clamped_brent(const Network& network) {
  const Prepared p(network);
  Eigen::ArrayXd low(network.size());
  Eigen::ArrayXd high(low.size());
  Eigen::ArrayXd room(low.size());
  for (Eigen::Index i = 0; i < low.size(); ++i) {
    const restock::Warehouse<>& w = network.warehouse(i);
    std::tie(low[i], high[i], room[i]) =
        std::tuple(w.holding_cost * w.min_order, w.holding_cost * w.max_order,
                   w.holding_cost * (w.max_stock - p.mu[i]));
  }
  const Eigen::ArrayXd spread = p.sigma / p.inverse_h;
  const bool storage = std::isfinite(room[0]);
  const double top =
      std::min(Prepared::kHighestZ, storage ? ((room - low) / spread).minCoeff() : HUGE_VAL);
  return [=, stock = Eigen::ArrayXd(low.size())](Plan& plan) mutable {
    const auto cost = [&](double z) {
      const double loss = Prepared::loss(z);
      const auto squared = p.a + p.b * loss;
      if (storage) {
        stock = squared.sqrt().min(high).min(room - spread * z).max(low);
      } else {
        stock = squared.sqrt().min(high).max(low);
      }
      return (squared / stock + stock).sum() / 2 + p.spread * (z + loss);
    };
    // At a corner Brent's method only comes near the end, so that is tried first.
    const bool corner = storage && cost(top) < cost(top - 1e-7);
    const double z = corner ? top : boost::math::tools::brent_find_minima(cost, 0.0, top, 26).first;
    plan.cost = {cost(z)};
    plan.order_quantity = stock * p.inverse_h;
    plan.reorder_point = p.mu + p.sigma * z;
    plan.service_level = 1 - Prepared::tail(z);
  };
}

}  // namespace

void add_limits() {
  for (const bool storage : {false, true}) {
    const Inputs inputs = [storage](int size) { return limited_networks(size, storage); };
    const std::string name = storage ? "storage" : "orders";
    add_solver(name, {8, 200}, inputs, prepared_solve);
    add_solver(name + "_brent", {8, 200}, inputs, clamped_brent);
  }
}

}  // namespace bench
