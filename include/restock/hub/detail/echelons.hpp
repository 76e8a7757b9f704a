#pragma once

#include <restock/hub/detail/divisor.hpp>
#include <restock/hub/plan.hpp>
#include <restock/model/fit.hpp>

// A hub and its warehouses, checked and in the terms that the model and the simulator both take.
// A "site" is a warehouse that has demand.
namespace restock::detail {

struct HubSite {
  Warehouse<> warehouse;  ///< It has a review period, and the deviation of its own law.
  std::size_t index;      ///< In the network.
  bool counted;           ///< Its demand is Poisson or negative binomial, and otherwise gamma.
  bool whole;             ///< Its policy is in whole units.
};

/// A `Distribution` does not name its family, so each that is covered is fitted and compared.
inline std::optional<Family> covered_family(const Network<>& network, Eigen::Index i) {
  const Distribution<>& demand = network.distribution(i);
  if (demand.empty()) return Family::gamma;
  const Units units = DistributionAccess::is_in_whole_units(demand) ? Units::whole : Units::any;
  const auto is_fit_of = [&](Family family) {
    constexpr double kSameShare = 1e-7;
    try {
      const Distribution<> fitted = fit(family, network.warehouse(i), units);
      const auto agrees = [&](double r) {
        return std::abs(fitted.shortage(r) - demand.shortage(r)) <= kSameShare * demand.shortage(r);
      };
      const double mean = demand.mean();
      return !fitted.empty() && fitted.discrete() == demand.discrete() && agrees(mean) &&
             agrees(mean + 2 * demand.shortage(mean));
    } catch (const std::invalid_argument&) {
      return false;  // The family has no member with these moments.
    }
  };
  for (const Family family :
       {Family::gamma, Family::poisson, Family::negative_binomial, Family::normal}) {
    if (is_fit_of(family)) return family;
  }
  return std::nullopt;
}

class Echelons {
 public:
  Echelons(const Warehouse<>& hub, const Network<>& network)
      : hub_(hub), size_(position(network.size())), shortage_(network.shortage()) {
    if (size_ == 0) reject_empty();
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      if (network.warehouse(i).demand_mean > 0) add_site(network, i);
    }
    try {
      settle_hub();
    } catch (const InvalidField& error) {
      throw blamed_on("hub", 0, error);
    }
  }

  const Warehouse<>& hub() const { return hub_; }
  const std::vector<HubSite>& sites() const { return sites_; }
  Shortage shortage() const { return shortage_; }
  bool loses_sales() const { return shortage_ == Shortage::lost_sales; }
  double review() const { return review_; }
  bool is_whole() const {
    return std::all_of(sites_.begin(), sites_.end(),
                       [](const HubSite& site) { return site.whole; });
  }

  /// The plan in which nobody orders. The sites' figures are written over it.
  HubPlan idle_plan() const {
    HubPlan plan{Status::converged};
    plan.policies.warehouses.resize(size_);
    plan.warehouses.resize(size_);
    plan.mean_wait.resize(size_);
    plan.limit.resize(size_);
    plan.service_level = 1;
    return plan;
  }

  /// Without the idle warehouses.
  HubPolicies of_sites(const HubPolicies& all) const {
    HubPolicies some{all.hub};
    for (const HubSite& site : sites_) some.warehouses.push_back(all.warehouses[site.index]);
    return some;
  }

  void check(const HubPolicies& policies) const {
    if (policies.warehouses.size() != size_)
      throw std::invalid_argument("there must be one policy per warehouse");
    for (const HubSite& site : sites_) check_site_policy(site, policies.warehouses[site.index]);
    if (!sites_.empty()) check_hub_policy(of_sites(policies));
  }

 private:
  static void check_covered(Eigen::Index i, const Warehouse<>& w) {
    if (w.lead_time_sd > 0)
      reject(i, "lead_time_sd", w.lead_time_sd, "with a hub, lead times must be fixed");
    if (is_finite(w.max_stock))
      reject(i, "max_stock", w.max_stock, "with a hub, limits on stock are not covered");
  }

  void check_review(Eigen::Index i, double review) const {
    if (review == review_) return;
    const std::string rule = "with a hub all sites must share one, and the first warehouse has " +
                             (review_ > 0 ? number_text(review_) : "continuous review");
    reject(i, "review_period", review, rule.c_str());
  }

  void add_site(const Network<>& network, Eigen::Index i) {
    // Tuned: a gamma law needs some variance. This share of a lot, as its lump, adds none that
    // shows.
    constexpr double kLeastLump = 1e-5;
    Warehouse<> w = network.warehouse(i);
    check_covered(i, w);
    w.review_period = w.review_period.value_or(0);
    if (sites_.empty()) review_ = *w.review_period;
    check_review(i, *w.review_period);
    const std::optional<Family> family = covered_family(network, i);
    if (!family) {
      throw InvalidField(
          "warehouse", i, "distribution",
          "is not covered with a hub: use gamma, normal, poisson or negative-binomial");
    }
    const Distribution<>& demand = network.distribution(i);
    const bool whole = demand.discrete() || DistributionAccess::is_in_whole_units(demand);
    if (family == Family::poisson) w.demand_sd = std::sqrt(w.demand_mean);
    if (whole && w.order_multiple == 0) w.order_multiple = 1;
    if (demand.discrete() && w.order_multiple != std::floor(w.order_multiple))
      reject(i, "order_multiple", w.order_multiple, "counted demand needs whole units");
    check_warehouse(i, w);
    const double longest = w.lead_time + hub_.lead_time + review_;
    const bool counted = demand.discrete() &&
                         !is_huge_count(w.demand_mean * longest, w.demand_sd * std::sqrt(longest));
    const double least_lump = kLeastLump * (usual_order(w) + w.demand_mean * longest);
    if (!counted && is_finite(least_lump))
      w.demand_sd = (std::max)(w.demand_sd, std::sqrt(least_lump * w.demand_mean));
    sites_.push_back({w, position(i), counted, whole});
  }

  void settle_hub() {
    for (const auto& [field, value] : {std::pair("demand_mean", hub_.demand_mean),
                                       std::pair("penalty_cost", hub_.penalty_cost)}) {
      if (value != 0) reject(0, field, value, "must be 0: the hub serves only its warehouses");
    }
    if (hub_.review_period && !sites_.empty()) check_review(0, *hub_.review_period);
    hub_.review_period = review_;
    if (hub_.order_multiple == 0 && is_whole()) hub_.order_multiple = 1;
    check_warehouse(0, hub_);
    check_covered(0, hub_);
  }

  void check_site_policy(const HubSite& site, const StockPolicy& policy) const {
    const auto i = static_cast<Eigen::Index>(site.index);
    check_policy(i, site.warehouse, policy.order_quantity, policy.reorder_point);
    for (const auto& [field, value] : {std::pair("order_quantity", policy.order_quantity),
                                       std::pair("reorder_point", policy.reorder_point)}) {
      if (site.counted && value != std::floor(value))
        reject(i, field, value, "counted demand needs whole units");
    }
    if (loses_sales() && policy.reorder_point < 0)
      reject(i, "reorder_point", policy.reorder_point,
             "with lost sales a negative one never orders");
  }

  void check_hub_policy(const HubPolicies& policies) const {
    const auto& [quantity, point] = policies.hub;
    if (!(quantity > 0 && is_finite(quantity)))
      reject(0, "order_quantity", quantity, "must be positive and finite", "hub");
    if (!(point >= -quantity && is_finite(point)))
      reject(0, "reorder_point", point, "must be finite, and at least minus the order_quantity",
             "hub");
    const double divisor = common_lot(policies);
    if (loses_sales() && multiple_below(point, divisor) < -divisor) {
      reject(0, "reorder_point", point,
             "with lost sales all warehouses could then wait for ever, for an order that only "
             "their next one would set off",
             "hub");
    }
  }

  Warehouse<> hub_;
  std::vector<HubSite> sites_;
  std::size_t size_;
  Shortage shortage_;
  double review_ = 0;
};

struct SearchGoal : HubGoal {
  double min_hub_fill_rate = 0;  ///< The share of units that the hub must ship at once.
};

inline void check_hub_goal(const HubGoal& goal, const Network<>& network) {
  check_options(goal.options, network.shortage());
  if (goal.fill_rates.size() > 1 && goal.fill_rates.size() != position(network.size()))
    throw std::invalid_argument("there must be one fill rate for all warehouses, or one for each");
  for (const double fill_rate : goal.fill_rates) check_fill_rate(fill_rate, network.shortage());
  for (Eigen::Index i = 0; !goal.fill_rates.empty() && i < network.size(); ++i) {
    const double penalty = network.warehouse(i).penalty_cost;
    if (penalty != 0)
      reject(i, "penalty_cost", penalty, "must be 0: a fill-rate target takes its place");
  }
}

}  // namespace restock::detail
