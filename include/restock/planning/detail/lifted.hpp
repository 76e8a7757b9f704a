#pragma once

#include <cmath>
#include <restock/demand/history.hpp>
#include <restock/model/detail/quantity.hpp>
#include <restock/model/fit.hpp>
#include <restock/planning/detail/forecast.hpp>

// From a forecast to a problem for the solvers. No forecast's errors are quite as its model says,
// so shortages are taken to have e^lift times the model's odds. The solvers get a target or a
// penalty that is raised by as much, and the lift is taken off what they then expect.
namespace restock::detail {

inline double log_odds_of(double service) { return std::log(service / (1 - service)); }

/// `service` with its log-odds moved by `lift`.
inline double shifted(double service, double lift) {
  return lift == 0 ? service : service / (service + (1 - service) * std::exp(-lift));
}

/// The same for a target, which must stay in the range that every solver takes.
inline double lifted(double target, double lift) {
  constexpr double kAboveHalf = 0.51;
  const double highest = (std::max)(target, 1 - epsilon<double>());
  return std::clamp(shifted(target, lift), (std::min)(target, kAboveHalf), highest);
}

inline Target lifted(const Target& target, double lift) {
  return {target.kind, target.kind == Target::none ? 0 : lifted(target.value, lift)};
}

inline PlanningGoal lifted(PlanningGoal goal, double lift) {
  goal.target = lifted(goal.target, lift);
  goal.options.min_service_level = lifted(goal.options.min_service_level, lift);
  goal.options.max_service_level = lifted(goal.options.max_service_level, lift);
  return goal;
}

/// The costs stay as they are, since the penalty was lifted.
inline void take_off_lift(ProductPlan& product, double lift) {
  product.service_level = shifted(product.service_level, -lift);
  if (product.baseline) product.baseline->level = shifted(product.baseline->level, -lift);
  if (product.shared) product.shared->level = shifted(product.shared->level, -lift);
  for (Policy& policy : product.policies) {
    policy.expected.service_level = shifted(policy.expected.service_level, -lift);
    policy.expected.fill_rate = shifted(policy.expected.fill_rate, -lift);
    policy.expected.expected_shortage *= std::exp(lift);
  }
}

/// An item in one period, as the solvers take it.
struct Stocking {
  Warehouse<> warehouse;
  Family family = Family::normal;
  Units units = Units::any;

  Distribution<> distribution() const {
    return warehouse.demand_mean > 0 ? fit(family, warehouse, units) : Distribution<>();
  }
};

/// Lowers `max_order` to `most`, but not under the least lot that is allowed.
inline void limit_lots(Stocking& stocking, double most) {
  Warehouse<>& w = stocking.warehouse;
  const double least = stocking.units == Units::whole
                           ? (std::max)(std::ceil(allowed_quantities(w).low), 1.0)
                           : allowed_quantities(w).low;
  w.max_order = (std::min)(w.max_order, (std::max)(most, least));
}

/// Whole demand is planned in whole units, unless the item's own limits are fractions.
inline Stocking stocking_of(const Item& item, const HorizonDemand& demand, bool whole,
                            double lift) {
  Stocking stocking{item.warehouse};
  Warehouse<>& w = stocking.warehouse;
  w.review_period = w.review_period.value_or(1);
  w.penalty_cost *= std::exp(lift);
  w.demand_mean = demand.mean;
  w.demand_sd = std::sqrt(demand.variance);
  if (demand.mean == 0) return stocking;
  Family usual = Family::gamma;
  if (whole && w.order_multiple == std::floor(w.order_multiple) &&
      std::floor(w.max_order) >= (std::max)(std::ceil(w.min_order), 1.0)) {
    stocking.units = Units::whole;
    usual = family_for_whole_demand(demand.mean, demand.variance, horizon_of(w));
  }
  limit_lots(stocking, demand.most_lot);
  stocking.family = item.family.value_or(usual);
  if (stocking.family == Family::poisson) w.demand_sd = std::sqrt(w.demand_mean);
  if (stocking.family == Family::negative_binomial)
    w.demand_sd = (std::max)(w.demand_sd, std::sqrt(w.demand_mean));
  return stocking;
}

/// Throws `InvalidField` for a warehouse that its family cannot describe, and as `Network` does.
inline Network<> network_of(const std::vector<Stocking>& stockings, Shortage shortage) {
  std::vector<Warehouse<>> warehouses;
  std::vector<Distribution<>> distributions;
  for (const Stocking& stocking : stockings) {
    const auto i = static_cast<Eigen::Index>(warehouses.size());
    check_warehouse(i, stocking.warehouse);
    warehouses.push_back(stocking.warehouse);
    try {
      distributions.push_back(stocking.distribution());
    } catch (const std::invalid_argument& error) {
      throw InvalidField("warehouse", i, "distribution",
                         std::string("does not suit the forecast: ") + error.what());
    }
  }
  Network<> network(std::move(warehouses), shortage, std::move(distributions));
  NetworkAccess::set_level_moves(network, true);
  return network;
}

}  // namespace restock::detail
