#include <fmt/format.h>

#include <restock/planning/together.hpp>

#include "commands/model_fit.hpp"
#include "commands/planning.hpp"
#include "parallel.hpp"

namespace cli {
namespace {

Limits limits_of(const WarehouseList& file, const LimitFlags& flags) {
  std::vector<std::string_view> warehouses;
  warehouses.reserve(file.rows().size());
  for (const WarehouseRow& row : file.rows()) warehouses.push_back(row.name);
  return {flags, warehouses};
}

std::vector<restock::ItemTerms> items_of(const WarehouseList& file, const Limits& limits) {
  std::vector<restock::ItemTerms> items;
  items.reserve(file.rows().size());
  for (const WarehouseRow& row : file.rows()) {
    restock::ItemTerms& item = items.emplace_back(file.terms()[row.row]);
    item.target = row.target;
    item.footprint.site = limits.site_of(row.name);
  }
  return items;
}

restock::JointPlan solve_jointly(const WarehouseList& file,
                                 const std::vector<restock::Network<>>& networks,
                                 const GoalFlags& goal, const Limits& limits, Log& log) {
  restock::JointPlan plan;
  try {
    plan = restock::plan_together(networks, items_of(file, limits), planning_goal(goal),
                                  limits.shared(), in_parallel);
  } catch (const restock::InvalidField& error) {
    plan.report.refusals.push_back(error);
  }
  for (const restock::InvalidField& error : plan.report.refusals) {
    if (!is_of_item(error)) continue;
    log.error(fmt::format("{}: {} {}", file.subject(static_cast<std::size_t>(error.index())),
                          error.field(), error.rule()));
  }
  log.throw_if_errors();
  limits.check(plan.report, log);
  check_floor_is_used(goal, plan.report);
  return plan;
}

/// `fills` says whether a row without a target of its own is planned for a fill rate.
void warn_of_rows(const WarehouseList& file, std::size_t product, const restock::Network<>& network,
                  const Plans& plans, bool fills, Log& log) {
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const std::size_t row = file.products()[product].first + static_cast<std::size_t>(i);
    const Policy& policy = plans.policies[row];
    if (file.terms()[file.rows()[row].row].footprint.unit_cost == 0)
      log.warn(kNoPrice, file.subject(row));
    if (is_unstocked(file.rows()[row], policy)) {
      log.warn(kNotStocked, file.subject(row));
      continue;
    }
    const Target::Kind own = file.rows()[row].target.kind;
    const Target::Kind promise = own == Target::none && fills ? Target::fill_rate : own;
    check_fit(
        network, i, {policy, promise, kTrueCostRemedy}, [&] { return file.subject(row); }, log);
  }
}

}  // namespace

Plans make_joint_plans(const WarehouseList& file, const GoalFlags& goal, Log& log) {
  Plans plans(file, goal);
  const Limits limits = limits_of(file, goal.limits);
  std::vector<restock::Network<>> networks;
  networks.reserve(file.products().size());
  for (const Product& product : file.products()) networks.push_back(file.network(product));
  restock::JointPlan plan = solve_jointly(file, networks, goal, limits, log);
  for (std::size_t k = 0; k < networks.size(); ++k)
    plans.set(file, k, std::move(plan.products[k]), log);
  const bool fills = goal.fill_rate || plan.report.buys_fill_rate;
  for_each_logged(networks.size(), log, [&](std::size_t k, Log& own) {
    warn_of_rows(file, k, networks[k], plans, fills, own);
  });
  note_order_up_to(plans.policies, log);
  plans.joint = {limits, std::move(plan.report), file.time_unit(),
                 file.sheet().offers("unit_cost")};
  plans.joint->warn_of_small_orders(log);
  return plans;
}

}  // namespace cli
