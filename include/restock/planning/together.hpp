#pragma once

#include <restock/planning/detail/together/allocator.hpp>
#include <restock/planning/detail/together/checks.hpp>
#include <restock/planning/detail/together/curve.hpp>

// Plans many products under one fill rate, one budget and shared room. Each limit gets a price, and
// at given prices every product is solved alone; the prices then move until the limits are just
// met. docs/together_model.md has the method.
namespace restock {

/// The cheapest plan for `goal` within `limits`. `items` has one entry for each warehouse of each
/// product, in their order, or is empty for the defaults.
///
/// Throws `std::invalid_argument` for a bad goal or limit, no products or a wrong number of items,
/// and `InvalidField` for a bad item. Limits that cannot be met, and items that allow no plan, are
/// the report's `refusals`. An error's index is that in `items`.
inline JointPlan plan_together(const std::vector<Network<>>& products,
                               const std::vector<ItemTerms>& items, const PlanningGoal& goal,
                               const SharedLimits& limits, const ForEach& for_each = {}) {
  const detail::JointInput input{detail::checked_rows(products, items, goal, limits), goal, limits,
                                 for_each};
  const detail::Allocation allocation = detail::Allocator().run(input, detail::Effort::full);
  JointPlan plan{{}, allocation.report};
  if (!plan.report.refusals.empty()) return plan;
  plan.products = allocation.product_plans(products.size());
  detail::add_curve(allocation, plan.report);
  return plan;
}

}  // namespace restock
