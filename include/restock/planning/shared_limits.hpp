#pragma once

#include <cstddef>
#include <optional>
#include <restock/planning/product.hpp>
#include <restock/planning/threads.hpp>
#include <vector>

// What ties a catalogue's products together: one fill rate for them all, a budget for their stock,
// and the room that they share in each warehouse. And what a plan made of those limits.
namespace restock {

/// How the demand of different items adds up to one fill rate.
enum class Overall {
  none,   ///< It does not: a target is for each item.
  units,  ///< Each unit counts alike.
  value   ///< Each unit counts at its `unit_cost`.
};

struct SharedLimits {
  /// Makes the goal's fill rate one for the whole catalogue.
  Overall overall = Overall::none;

  /// What each item keeps where the catalogue's fill rate is sought. At 0 an item may go unstocked.
  /// With backorders it is 0, or over 0.5.
  double min_fill_rate = 0.8;

  /// The most that the mean stock may be worth. Without a target or any penalty, it is spent on the
  /// catalogue's fill rate.
  double budget = std::numeric_limits<double>::infinity();

  /// For each `site`, the most volume that its mean stock may take. Infinity is no limit.
  std::vector<double> room{};

  bool any() const { return overall != Overall::none || !std::isinf(budget) || !room.empty(); }
};

/// What one unit of an item's stock takes of the limits.
struct Footprint {
  double unit_cost = 1;
  double volume = 1;
  std::size_t site = 0;  ///< Its index in `SharedLimits::room`. Beyond its end there is no limit.
};

/// What the model expects of a whole catalogue. The stock is the mean on hand.
struct Standing {
  double fill_rate = 0;  ///< By units, unless the limits say by value.
  double stock_value = 0;
  double cost = 0;
};

/// A plan's use of the limits, and what they cost. A limit that does not bind has a price of 0.
struct LimitReport {
  /// Why there is no plan. An error whose owner is "limits" or "site" gives the nearest limit that
  /// would do.
  std::vector<InvalidField> refusals{};

  Standing plan{};
  std::vector<double> room_used{};

  /// Whether the budget was spent on the fill rate. The next two prices are then in fill rate, and
  /// otherwise in cost per unit of time.
  bool buys_fill_rate = false;
  double budget_price = 0;     ///< What one more unit of money would gain,
  std::vector<double> rent{};  ///< and one more unit of room at each site.
  double fill_rate_price = 0;  ///< The cost of one more point, which is 0.01.

  /// No plan within the limits is cheaper by more than this. Nothing unless that is proved.
  std::optional<double> cost_gap{};

  /// The cheapest plans for other fill rates or budgets, by rising stock. Beyond 2,000 items it is
  /// estimated from a sample. It is empty if every item has a target of its own.
  std::vector<Standing> curve{};
  /// With today's policy for the items that have one. Nothing if none has.
  std::optional<Standing> current{};
  std::size_t without_current = 0;  ///< The items with demand that count there with the plan's.

  /// Buying fill rate takes small and frequent orders. Where they make the plan cost a quarter more
  /// than the curve's best within the budget, this is that point of the curve.
  std::optional<Standing> far_cheaper{};
};

}  // namespace restock
