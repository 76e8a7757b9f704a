#pragma once

#include <restock/planning/shared_limits.hpp>

// What `plan_together` takes for each item beside its network, and what it gives.
namespace restock {

/// One product at one warehouse.
struct ItemTerms {
  Footprint footprint{};
  Target target{};  ///< It stands, whatever the goal. Its demand counts in the overall fill rate.

  /// Today's policy, to be priced beside the plan. Without a quantity it takes the plan's.
  std::optional<double> current_reorder_point{};
  std::optional<double> current_order_quantity{};
};

struct JointPlan {
  /// Empty if the report has refusals. An item that is not stocked has a quantity of 0.
  std::vector<ProductPlan> products{};
  LimitReport report{};
};

}  // namespace restock
