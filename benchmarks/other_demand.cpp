// Gamma and counted demand, and pack sizes.
#include <boost/math/tools/minima.hpp>
#include <restock/model/fit.hpp>

#include "prepared.hpp"
#include "support/random.hpp"

namespace bench {
namespace {

using restock::Family;

/// Large, varied demand for the gamma; a few dozen units for the counts; and normal demand in
/// packs.
std::vector<Network> networks_of(Family family, int size) {
  Random random(1);
  std::vector<Network> all;
  for (const double penalty : {10, 50, 100}) {
    Warehouses rows = random.typical(size, family == Family::normal ? 0.2 : 0.7, penalty);
    std::vector<restock::Distribution<>> demand;
    for (auto& w : rows) {
      if (family == Family::normal) {
        w.order_multiple = 100;
      } else if (family != Family::gamma) {
        w = {w.demand_mean / 100, w.demand_sd / 100, w.lead_time, 40, 0.5, penalty};
      }
      demand.push_back(restock::fit(family, w));
    }
    all.emplace_back(rows, restock::Shortage::lost_sales, demand);
  }
  return all;
}

/// In z, in which the cost is nearest to a parabola. It proves nothing.
Solver gamma_brent(const Network& network) {
  return [&network](Plan& plan) {
    using Quick = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
    plan.order_quantity.resize(network.size());
    plan.reorder_point.resize(network.size());
    const auto cost = [&](double z) {
      const double tail = Prepared::tail(z);
      double sum = 0;
      for (Eigen::Index i = 0; i < network.size(); ++i) {
        const restock::Warehouse<>& w = network.warehouse(i);
        const double mean = w.lead_time_demand_mean();
        const double scale = w.demand_sd * w.demand_sd / w.demand_mean;
        const double x = boost::math::gamma_q_inv(mean / scale, tail, Quick());
        const double r = plan.reorder_point[i] = scale * x;
        const double shortage =
            (mean - r) * tail + r * boost::math::gamma_p_derivative(mean / scale, x, Quick());
        plan.order_quantity[i] = std::sqrt(
            2 * w.demand_mean * (w.order_cost + w.penalty_cost * shortage) / w.holding_cost);
        sum += w.holding_cost * (plan.order_quantity[i] + r - mean + shortage);
      }
      return sum;
    };
    // The policies are those of the last level tried, which is as near as the method can tell.
    const auto [z, total] =
        boost::math::tools::brent_find_minima(cost, 0.0, Prepared::kHighestZ, 22);
    plan.service_level = 1 - Prepared::tail(z);
    plan.cost = {total};
  };
}

}  // namespace

void add_other_demand() {
  for (const auto& [name, family] :
       {std::pair("gamma", Family::gamma), std::pair("poisson", Family::poisson),
        std::pair("negative_binomial", Family::negative_binomial),
        std::pair("packs", Family::normal)}) {
    const Inputs inputs = [family = family](int size) { return networks_of(family, size); };
    add_solver(name, {20, 200, 2000}, inputs, prepared_solve);
    if (family == Family::gamma) add_solver("gamma_brent", {200}, inputs, gamma_brent);
  }
}

}  // namespace bench
