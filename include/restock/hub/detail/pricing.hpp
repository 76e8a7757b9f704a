#pragma once

#include <restock/hub/detail/delayed.hpp>
#include <restock/hub/detail/validity.hpp>
#include <restock/solve/detail/plan_writer.hpp>

// What the model expects of a whole network's policies.
namespace restock::detail {

/// `policies` are the sites', and `sold` is the share of each one's demand that it orders again.
inline HubDemand demand_on_hub(const Echelons& echelons, const HubPolicies& all,
                               const std::vector<double>& sold, Resolution resolution) {
  // The laws span the largest lot, yet must resolve the hub's. Both are tuned: the ratio of the two
  // that they do resolve, and how much finer they may get.
  constexpr double kUsualRatio = 8;
  constexpr double kMostFiner = 32;
  const std::vector<StockPolicy>& policies = all.warehouses;
  double ratio = 0;
  std::vector<LotStream> streams;
  streams.reserve(policies.size());
  for (std::size_t k = 0; k < policies.size(); ++k) {
    const HubSite& site = echelons.sites()[k];
    streams.push_back({policies[k].order_quantity, site.warehouse.demand_mean * sold[k],
                       lump(site.warehouse), site.counted});
    if (all.hub.order_quantity > 0)
      ratio = (std::max)(ratio, policies[k].order_quantity / all.hub.order_quantity);
  }
  resolution.values *= std::clamp(ratio / kUsualRatio, 1.0, kMostFiner);
  return {std::move(streams), echelons.hub().lead_time, echelons.review(), resolution};
}

/// The network under one policy of the hub.
struct Supplied {
  Performance<> hub;
  std::vector<Wait> waits;
  std::vector<Network<>> sites;
};

inline Supplied supplied(const Echelons& echelons, HubDemand& asked, const StockPolicy& policy) {
  const Supply supply(echelons.hub(), asked, policy);
  Supplied result;
  result.waits.reserve(echelons.sites().size());
  result.sites.reserve(echelons.sites().size());
  for (const HubSite& site : echelons.sites()) {
    result.waits.push_back(supply.wait(result.waits.size()));
    result.sites.push_back(delayed(site, result.waits.back(), echelons.shortage()));
  }
  result.hub = supply.performance(result.waits);
  return result;
}

inline Limit limit_on(Warehouse<> w, double quantity) {
  w.demand_mean = 1;  // A hub has none of its own, yet is not idle.
  return binding_limit(w, quantity, wanted_quantity(w, quantity), infinity<double>());
}

/// `policies` are the sites'.
inline HubPlan plan_of(const Echelons& echelons, const HubPolicies& policies,
                       const Supplied& network) {
  HubPlan plan = echelons.idle_plan();
  plan.policies.hub = policies.hub;
  plan.common_lot = common_lot(policies);
  plan.hub = network.hub;
  plan.hub_limit = limit_on(echelons.hub(), policies.hub.order_quantity);
  plan.cost = network.hub.cost;
  for (std::size_t k = 0; k < network.sites.size(); ++k) {
    const HubSite& site = echelons.sites()[k];
    const StockPolicy& policy = plan.policies.warehouses[site.index] = policies.warehouses[k];
    const Performance<>& figures = plan.warehouses[site.index] =
        performance(network.sites[k], 0, policy.order_quantity, policy.reorder_point);
    plan.mean_wait[site.index] = network.waits[k].mean();
    plan.limit[site.index] = limit_on(site.warehouse, policy.order_quantity);
    plan.service_level = (std::min)(plan.service_level, figures.service_level);
    plan.cost += figures.cost;
  }
  if (!is_finite(plan.cost.total())) plan.status = Status::non_finite;
  return plan;
}

/// Lost sales thin the hub's demand, which shortens the waits and so saves sales. A few rounds
/// settle that.
inline HubPlan price_policies(const Echelons& echelons, const HubPolicies& policies) {
  constexpr int kMaxRounds = 30;
  constexpr double kSettled = 1e-6;
  std::vector<double> sold(policies.warehouses.size(), 1);
  HubPlan plan;
  for (int round = 0; round < kMaxRounds; ++round) {
    HubDemand asked = demand_on_hub(echelons, policies, sold, kFineResolution);
    plan = plan_of(echelons, policies, supplied(echelons, asked, policies.hub));
    plan.doubtful = echelons.loses_sales()
                        ? falls_in_step(plan)
                        : !allows_negative_position(asked) &&
                              Supply(echelons.hub(), asked, policies.hub).can_be_negative();
    if (!echelons.loses_sales()) break;
    double change = 0;
    for (std::size_t k = 0; k < sold.size(); ++k) {
      const double filled = plan.warehouses[echelons.sites()[k].index].fill_rate;
      change = (std::max)(change, std::abs(filled - sold[k]));
      sold[k] = round == 0 ? filled : (sold[k] + 2 * filled) / 3;  // Whole steps would overshoot.
    }
    if (change < kSettled) break;
  }
  return plan;
}

}  // namespace restock::detail
