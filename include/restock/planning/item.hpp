#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <restock/demand/family.hpp>
#include <restock/planning/shared_limits.hpp>
#include <vector>

// What `plan_catalogue` takes: for each item its history, its costs and its stock, and for all of
// them the length of a period and the plan that is wanted. One period is the unit of time.
namespace restock {

/// What each entry of a history covers.
enum class Period { day, week, month, quarter };

/// One product at one warehouse.
struct Item {
  /// In each period, oldest first. All items have the same periods. NaN is unknown demand, as where
  /// there was no stock.
  std::vector<double> demand{};

  /// The lead time, costs and limits. Its demand is not used, and its review period is 1 if unset.
  Warehouse<> warehouse{};

  Target target{};  ///< In place of the goal's.

  /// Items with the same number are one product: without targets, they share a service level.
  std::optional<std::size_t> product{};

  /// Left unset, it is gamma, or Poisson or negative binomial where single units matter.
  std::optional<Family> family{};

  /// Your own means, and their deviations, from the first period that is planned on. Where one is
  /// NaN or they end, the history supplies it.
  std::vector<double> forecast{};
  std::vector<double> forecast_sd{};

  /// Today's policy, to be replayed beside the plan. Without a quantity it takes the plan's.
  std::optional<double> current_reorder_point{};
  std::optional<double> current_order_quantity{};

  std::optional<double> position{};  ///< Today's stock on hand and on order.

  Footprint footprint{};
};

struct CatalogueOptions {
  Period period = Period::week;
  PlanningGoal goal{};
  Shortage shortage = Shortage::lost_sales;

  std::size_t ahead = 0;  ///< The periods of each item's schedule.

  /// So many periods at the end are held out. The plan is made once, before them, and replayed on
  /// them.
  std::size_t holdout = 0;

  ForEach for_each{};

  /// Told the share of the work that is done, from the calling thread. It may throw to stop the
  /// run.
  std::function<void(double)> progress{};

  /// They hold for each period's forecast, in the schedule too.
  SharedLimits limits{};
};

}  // namespace restock
