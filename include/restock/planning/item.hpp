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

/// Some of an item's stock: all of it, or one bin, lot or open order.
struct Stock {
  double on_hand = 0;
  double on_order = 0;
  double backorders = 0;
  double reserved = 0;  ///< Promised to customers, but still on hand.
  /// The periods from the history's end until `on_order` arrives. It counts only if that is within
  /// the lead time and review period.
  double due = 0;
};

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

  /// Today's policy, to be replayed beside the plan. It is reviewed each day, unless the warehouse
  /// has a review period. Without a quantity it orders up to the maximum, or else takes the plan's
  /// quantity.
  std::optional<double> current_reorder_point{};
  std::optional<double> current_order_quantity{};
  std::optional<double> current_max{};

  std::vector<Stock> stock{};  ///< Today's, which is added up. Empty if it is unknown.
  bool discontinued = false;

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

  /// The days of demand that one lot may cover, unless a minimum order or a pack is larger.
  double max_cover = 365;
};

}  // namespace restock
