#pragma once

#include <numeric>
#include <restock/hub/plan.hpp>
#include <restock/planning/doubts.hpp>

#include "goals.hpp"
#include "rows.hpp"

namespace bindings {

/// The plans of a table's products, put back in the order of its rows. Threads may set different
/// products at once.
class Outcome {
 public:
  Outcome(std::size_t rows, std::size_t products) : policies_(rows), products_(products) {}

  explicit Outcome(const Rows& rows) : Outcome(rows.size(), rows.products()) {
    if (rows.has_hubs()) mean_waits_.resize(rows.size(), kNone);
  }

  void set(std::size_t product, const std::vector<std::size_t>& rows, restock::ProductPlan plan) {
    require_plan(plan.status);
    for (std::size_t i = 0; i < rows.size(); ++i) policies_[rows[i]] = plan.policies[i];
    plan.policies = {};
    products_[product].plan = std::move(plan);
  }

  void set(std::size_t product, const Rows& rows, const restock::HubPlan& plan) {
    require_plan(plan.status);
    const restock::StockPolicy& hub = plan.policies.hub;
    policies_[rows.hub(product)] = {hub.order_quantity, hub.reorder_point, plan.hub,
                                    plan.hub_limit};
    for (std::size_t i = 0; i < plan.warehouses.size(); ++i) {
      const std::size_t row = rows.members(product)[i];
      const restock::StockPolicy& own = plan.policies.warehouses[i];
      policies_[row] = {own.order_quantity, own.reorder_point, plan.warehouses[i], plan.limit[i]};
      mean_waits_[row] = plan.mean_wait[i];
    }
    Product& own = products_[product];
    own.plan = {plan.status, plan.service_level, plan.cost};
    own.plan.cost_gap = plan.cost.total();  // Nothing is proved.
    own.baseline_cost = plan.baseline_cost.value_or(kNone);
    if (plan.doubtful) own.findings.emplace_back("doubtful_hub", rows.hub(product));
  }

  /// Notes the library's doubts about one row, which is warehouse `i` of `network`.
  void doubt(std::size_t product, std::size_t row, const restock::Network<>& network,
             Eigen::Index i, Target::Kind promise) {
    // In the order of `Doubt::Kind`.
    constexpr std::array kNames{"planning_cost",   "undershoot",        "skew",
                                "negative_demand", "fractional_counts", "tiny_order",
                                "many_shortages",  "long_shortages",    "never_orders"};
    auto& findings = products_[product].findings;
    if (policies_[row].order_quantity == 0 && network.warehouse(i).demand_mean > 0) {
      findings.emplace_back("not stocked", row);
      return;
    }
    for (const restock::Doubt& found : restock::doubts(network, i, policies_[row], promise))
      findings.emplace_back(kNames.at(found.kind), row);
  }

  py::dict to_dict(Findings findings = {}) const {
    restock::ProductPlan all{restock::Status::converged, /*service_level=*/1};
    all.proved_optimal = true;
    for (const Product& product : products_) {
      all.service_level = std::min(all.service_level, product.plan.service_level);
      all.cost += product.plan.cost;
      all.cost_gap += product.plan.cost_gap;
      all.proved_optimal = all.proved_optimal && product.plan.proved_optimal;
      all.planning_cost = all.planning_cost || product.plan.planning_cost;
      for (const auto& [name, row] : product.findings) findings[name].push_back(row);
    }
    py::dict out;
    out["service_level"] = all.service_level;
    out["cost"] = tuple_of(all.cost);
    out["cost_gap"] = all.cost_gap;
    out["proved_optimal"] = all.proved_optimal;
    out["planning_cost"] = all.planning_cost;
    out["levels"] = bytes_of(products_, [](const Product& p) { return p.plan.service_level; });
    out["columns"] = columns_of(policies_);
    out["findings"] = findings;
    if (mean_waits_.empty()) return out;
    out["columns"]["mean_wait"] = bytes_of(mean_waits_);
    out["baseline_costs"] = bytes_of(products_, &Product::baseline_cost);
    return out;
  }

 private:
  struct Product {
    restock::ProductPlan plan;  ///< Without its policies.
    double baseline_cost = kNone;
    std::vector<std::pair<const char*, std::size_t>> findings;
  };

  std::vector<Policy> policies_;
  std::vector<Product> products_;
  std::vector<double> mean_waits_;  ///< Empty without hubs.
};

/// The same for one network's plan.
inline py::dict dict_of(const restock::Network<>& network, const restock::Plan<>& plan) {
  std::vector<std::size_t> rows(network.warehouses().size());
  std::iota(rows.begin(), rows.end(), 0);
  Outcome outcome(rows.size(), 1);
  outcome.set(0, rows, restock::describe(network, plan));
  return outcome.to_dict();
}

}  // namespace bindings
