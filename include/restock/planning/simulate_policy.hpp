#pragma once

#include <optional>
#include <restock/demand/family.hpp>
#include <restock/planning/product.hpp>
#include <restock/simulation/simulate.hpp>

// Checks one policy of a plan: it picks the customers that suit the demand, and sets what the model
// expects beside what they met.
namespace restock {

struct SimulatedPolicy {
  /// As it was run, with its true cost. Counted demand has its order quantity rounded.
  Policy policy{};
  Simulation<> simulated{};
  /// The customers gave the demand's mean and deviation, but not the shape of its distribution.
  bool other_shape = false;
};

/// `family` is that of the warehouse's demand, or nothing for samples or a type of your own. It
/// decides `options.orders`. Throws as `simulate` does.
inline SimulatedPolicy simulate_policy(const Network<>& network, Eigen::Index warehouse,
                                       Policy policy, std::optional<Family> family,
                                       SimulationOptions options = {}) {
  options.orders = family == Family::poisson             ? Orders::single_units
                   : family == Family::negative_binomial ? Orders::whole_lots
                                                         : Orders::any_amount;
  const bool counted = options.orders != Orders::any_amount;
  double& quantity = policy.order_quantity;
  if (counted && quantity > 0) quantity = (std::max)(std::round(quantity), 1.0);
  policy.expected = performance(network, warehouse, quantity, policy.reorder_point);
  const bool reviewed_gamma = family == Family::gamma && network.warehouse(warehouse).review_period;
  return {policy, simulate(network, warehouse, quantity, policy.reorder_point, options),
          !counted && family != Family::normal && !reviewed_gamma};
}

}  // namespace restock
