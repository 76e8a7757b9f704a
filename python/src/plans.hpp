#pragma once

#include <restock/hub/solve.hpp>
#include <restock/planning/together.hpp>
#include <restock/solve/sensitivities.hpp>

#include "outcome.hpp"

// The calls that plan or price a table of warehouses.
namespace bindings {

/// Calls `work(product, network)` for each product.
template <typename Work>
void for_each_product(const Rows& rows, const Keywords& keywords, const Work& work) {
  const restock::ForEach for_each = threads_of(keywords);
  const py::gil_scoped_release unlocked;
  for_each(rows.products(),
           [&](std::size_t k) { rows.blaming(k, [&] { work(k, rows.network(k)); }); });
}

inline restock::HubPolicies hub_policies(const Rows& rows, std::size_t product,
                                         const std::vector<restock::StockPolicy>& policies) {
  return {policies[rows.hub(product)], rows.pick(policies, product)};
}

inline std::vector<restock::StockPolicy> policies_of(const Columns& columns) {
  std::vector<restock::StockPolicy> policies(columns.size());
  columns.read("order_quantity", policies, &restock::StockPolicy::order_quantity);
  columns.read("reorder_point", policies, &restock::StockPolicy::reorder_point);
  return policies;
}

/// Finds the plan that the keywords ask for.
class Solver {
 public:
  Solver(const py::dict& table, const py::dict& keywords)
      : keywords_(keywords),
        rows_(table, keywords_),
        goal_(goal_of(keywords_)),
        terms_(terms_of(rows_.columns())),
        warns_(keywords_.get("warn", true)),
        outcome_(rows_) {}

  py::dict run() {
    const restock::SharedLimits limits = limits_of(keywords_);
    if (limits.any()) return together(limits);
    for_each_product(rows_, keywords_, [&](std::size_t k, const restock::Network<>& network) {
      if (rows_.has_hubs())
        return outcome_.set(
            k, rows_, restock::solve_with_hub(rows_.warehouse(rows_.hub(k)), network, hub_goal(k)));
      outcome_.set(k, rows_.members(k), restock::plan_product(network, goal_, targets(k)));
      doubt(k, network, goal_.target.kind);
    });
    return outcome_.to_dict(rows_.findings());
  }

 private:
  std::vector<Target> targets(std::size_t product) const {
    std::vector<Target> all;
    all.reserve(rows_.members(product).size());
    for (const std::size_t row : rows_.members(product)) all.push_back(terms_[row].target);
    return all;
  }

  /// The Python layer has seen to it that a product's rows have one level, or all a fill rate.
  restock::HubGoal hub_goal(std::size_t product) const {
    restock::HubGoal goal{{}, goal_.options, /*with_baseline=*/true};
    for (const Target& own : targets(product)) {
      const Target& target = own.kind != Target::none ? own : goal_.target;
      if (target.kind == Target::fill_rate) goal.fill_rates.push_back(target.value);
      if (target.kind == Target::service_level)
        goal.options.min_service_level = goal.options.max_service_level = target.value;
    }
    return goal;
  }

  /// `usual` is the promise of the rows that have no target of their own.
  void doubt(std::size_t product, const restock::Network<>& network, Target::Kind usual) {
    for (Eigen::Index i = 0; warns_ && i < network.size(); ++i) {
      const std::size_t row = rows_.members(product)[static_cast<std::size_t>(i)];
      const Target::Kind own = terms_[row].target.kind;
      outcome_.doubt(product, row, network, i, own != Target::none ? own : usual);
    }
  }

  restock::JointPlan plan_jointly(const restock::SharedLimits& limits) const {
    std::vector<restock::Network<>> networks;
    std::vector<restock::ItemTerms> items;
    std::vector<std::size_t> row_of_item;
    for (std::size_t k = 0; k < rows_.products(); ++k) {
      networks.push_back(rows_.network(k));
      for (const std::size_t row : rows_.members(k)) {
        items.push_back(terms_[row]);
        row_of_item.push_back(row);
      }
    }
    const restock::ForEach for_each = threads_of(keywords_);
    try {
      const py::gil_scoped_release unlocked;
      restock::JointPlan plan = restock::plan_together(networks, items, goal_, limits, for_each);
      if (!plan.report.refusals.empty()) throw restock::InvalidField(plan.report.refusals.front());
      return plan;
    } catch (const restock::InvalidField& error) {
      const std::string_view owner = error.owner();
      if (owner == "limits" || owner == "site") throw;
      throw Rows::at_row(row_of_item.at(static_cast<std::size_t>(error.index())), error.field(),
                         error.rule());
    }
  }

  py::dict together(const restock::SharedLimits& limits) {
    restock::JointPlan plan = plan_jointly(limits);
    for_each_product(rows_, keywords_, [&](std::size_t k, const restock::Network<>& network) {
      outcome_.set(k, rows_.members(k), std::move(plan.products[k]));
      doubt(k, network, plan.report.buys_fill_rate ? Target::fill_rate : goal_.target.kind);
    });
    py::dict out = outcome_.to_dict(rows_.findings());
    out["limits"] = dict_of(plan.report);
    return out;
  }

  Keywords keywords_;
  Rows rows_;
  restock::PlanningGoal goal_;
  std::vector<restock::ItemTerms> terms_;
  bool warns_;
  Outcome outcome_;
};

inline py::dict baseline(const py::dict& table, const py::dict& given) {
  const Keywords keywords(given);
  const Rows rows(table, keywords);
  const restock::Options<> options = keywords.levels();
  Outcome outcome(rows);
  for_each_product(rows, keywords, [&](std::size_t k, const restock::Network<>& network) {
    outcome.set(k, rows.members(k),
                restock::describe(network, restock::baseline(network, options)));
  });
  return outcome.to_dict(rows.findings());
}

inline py::dict performance(const py::dict& table, const py::dict& given) {
  const Keywords keywords(given);
  const Rows rows(table, keywords);
  const std::vector<restock::StockPolicy> policies = policies_of(rows.columns());
  Outcome outcome(rows);
  for_each_product(rows, keywords, [&](std::size_t k, const restock::Network<>& network) {
    if (rows.has_hubs())
      return outcome.set(k, rows,
                         restock::price_with_hub(rows.warehouse(rows.hub(k)), network,
                                                 hub_policies(rows, k, policies)));
    restock::ProductPlan plan{restock::Status::converged, /*service_level=*/1};
    for (const auto& [quantity, point] : rows.pick(policies, k)) {
      const auto i = static_cast<Eigen::Index>(plan.policies.size());
      const restock::Performance<> expected = restock::performance(network, i, quantity, point);
      plan.policies.push_back({quantity, point, expected});
      plan.service_level = std::min(plan.service_level, expected.service_level);
      plan.cost += expected.cost;
    }
    plan.cost_gap = plan.cost.total();  // Nothing is proved.
    outcome.set(k, rows.members(k), std::move(plan));
  });
  return outcome.to_dict(rows.findings());
}

inline py::dict sensitivities(const py::dict& table, const py::dict& given) {
  using Slopes = restock::Sensitivity<>;
  const Keywords keywords(given);
  const Rows rows(table, keywords);
  const restock::Options<> options = keywords.levels();
  std::vector<Slopes> all(rows.size());
  for_each_product(rows, keywords, [&](std::size_t k, const restock::Network<>& network) {
    const std::vector<Slopes> own =
        restock::sensitivities(network, restock::solve(network, options));
    for (std::size_t i = 0; i < own.size(); ++i) all[rows.members(k)[i]] = own[i];
  });
  py::dict out;
  out["demand_mean"] = bytes_of(all, &Slopes::demand_mean);
  out["demand_sd"] = bytes_of(all, &Slopes::demand_sd);
  out["lead_time"] = bytes_of(all, &Slopes::lead_time);
  out["order_cost"] = bytes_of(all, &Slopes::order_cost);
  out["holding_cost"] = bytes_of(all, &Slopes::holding_cost);
  out["penalty_cost"] = bytes_of(all, &Slopes::penalty_cost);
  out["lead_time_sd"] = bytes_of(all, &Slopes::lead_time_sd);
  out["min_order"] = bytes_of(all, &Slopes::min_order);
  out["max_order"] = bytes_of(all, &Slopes::max_order);
  out["order_multiple"] = bytes_of(all, &Slopes::order_multiple);
  out["demand_variance"] = bytes_of(all, &Slopes::demand_variance);
  out["review_period"] = bytes_of(all, &Slopes::review_period);
  return out;
}

inline void bind_plans(py::module_& module) {
  module.def("solve", [](const py::dict& table, const py::dict& keywords) {
    return Solver(table, keywords).run();
  });
  module.def("baseline", baseline);
  module.def("performance", performance);
  module.def("sensitivities", sensitivities);
}

}  // namespace bindings
