#include "commands/hub_plans.hpp"

#include <fmt/format.h>

#include <restock/hub/solve.hpp>

#include "text.hpp"

namespace cli {
namespace {

/// Throws `InvalidField` where the rows ask for levels that differ.
restock::HubGoal hub_goal(const WarehouseList& file, const HubNetwork& product,
                          const GoalFlags& flags) {
  restock::HubGoal goal{{}, flags.model.levels(), /*with_baseline=*/true};
  std::optional<double> level = flags.service_level;
  if (flags.fill_rate) goal.fill_rates = {*flags.fill_rate};
  for (std::size_t i = 0; i < product.rows().size(); ++i) {
    const WarehouseRow& row = file.rows()[product.rows()[i]];
    const Target& own = row.target;
    if (own.kind == Target::fill_rate) goal.fill_rates.push_back(own.value);
    if (own.kind != Target::service_level || row.warehouse.demand_mean == 0) continue;
    if (level.value_or(own.value) != own.value) {
      throw restock::InvalidField("warehouse", static_cast<Eigen::Index>(i), "service_level",
                                  "differs from that of the product's other rows, but under a hub "
                                  "they share one; a fill_rate may differ");
    }
    level = own.value;
  }
  if (level) goal.options.min_service_level = goal.options.max_service_level = *level;
  return goal;
}

void take_plan(const HubNetwork& product, std::size_t index, const restock::HubPlan& plan,
               Plans& plans) {
  require_converged(plan.status);
  const auto policy_of = [](const restock::StockPolicy& policy,
                            const restock::Performance<>& expected, restock::Limit limit) {
    return Policy{policy.order_quantity, policy.reorder_point, expected, limit};
  };
  plans.policies[product.hub_row()] = policy_of(plan.policies.hub, plan.hub, plan.hub_limit);
  for (std::size_t i = 0; i < product.rows().size(); ++i) {
    plans.policies[product.rows()[i]] =
        policy_of(plan.policies.warehouses[i], plan.warehouses[i], plan.limit[i]);
    plans.mean_waits[product.rows()[i]] = plan.mean_wait[i];
  }
  ProductPlan& whole = plans.products[index];
  whole = {plan.status, plan.service_level, plan.cost, plan.cost.total(), plan.bound};
  whole.cost_gap = plan.cost.total();  // Nothing is proved.
  plans.hubs[index] = {product.hub_row(), plan.baseline_cost.value_or(kUnknown), plan.common_lot,
                       plan.raised};
}

}  // namespace

HubNetwork::HubNetwork(const WarehouseList& file, std::size_t product) : file_(file) {
  for (std::size_t row = file.products()[product].first; row < file.products()[product].last;
       ++row) {
    if (file.rows()[row].is_hub) {
      hub_row_ = row;
    } else {
      rows_.push_back(row);
    }
  }
}

restock::Network<> HubNetwork::network() const {
  std::vector<restock::Warehouse<>> warehouses;
  std::vector<restock::Distribution<>> distributions;
  for (const std::size_t row : rows_) {
    warehouses.push_back(file_.rows()[row].warehouse);
    distributions.push_back(file_.rows()[row].demand().distribution);
  }
  return restock::Network<>(std::move(warehouses), file_.shortage(), std::move(distributions));
}

void HubNetwork::report(const restock::InvalidField& error, Log& log) const {
  const std::size_t row = std::string_view(error.owner()) == "hub"
                              ? hub_row_
                              : rows_[static_cast<std::size_t>(error.index())];
  log.error(fmt::format("{}: {} {}", file_.sheet().where(file_.rows()[row].row, error.field()),
                        error.field(), error.rule()));
}

Plans make_hub_plans(const WarehouseList& file, const GoalFlags& goal, Log& log) {
  Plans plans(file, goal);
  plans.hubs.resize(file.products().size());
  plans.mean_waits.assign(file.rows().size(), kUnknown);
  for_each_logged(file.products().size(), log, [&](std::size_t index, Log& own) {
    const HubNetwork product(file, index);
    try {
      const restock::HubPlan plan =
          restock::solve_with_hub(product.hub(), product.network(), hub_goal(file, product, goal));
      take_plan(product, index, plan, plans);
    } catch (const restock::InvalidField& error) {
      product.report(error, own);
    }
  });
  log.throw_if_errors();
  note_order_up_to(plans.policies, log);
  return plans;
}

}  // namespace cli
