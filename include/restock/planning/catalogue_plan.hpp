#pragma once

#include <array>
#include <optional>
#include <restock/planning/item.hpp>
#include <restock/simulation/replay.hpp>
#include <vector>

// What `plan_catalogue` gives: each item's policy for now and its schedule, how such plans would
// have done on the history, and what a planner should look at. Periods count from the history's
// first, and rates and costs are per period.
namespace restock {

/// One period's forecast, and the policy for its review.
struct PeriodPlan {
  double demand_mean = 0;
  double order_quantity = 0;  ///< 0 orders nothing.
  double reorder_point = 0;
};

/// A period whose demand was so far above the item's others that the forecast counts only a part.
struct Outsized {
  std::size_t period = 0;
  double demand = 0;
  double counted = 0;
};

/// A reason to look at an item. The weightiest come first.
enum class Attention : char {
  // These are not stocked, and never ordered.
  discontinued,
  no_demand,    ///< It never sold and has no forecast.
  stopped,      ///< It has been silent for a year, or longer than chance and its season explain.
  not_stocked,  ///< It has demand, but an overall fill rate is cheaper without it.

  // These are always given.
  short_order,  ///< Less can be ordered than is needed, now or at a usual review.
  late_order,   ///< It is to be ordered, though an open order is still to come; see `Order::late`.
  above_all_demand,  ///< Its reorder point is above the total of its history.
  no_room,           ///< In some period of the schedule, `max_stock` keeps it from its goal.
  long_lot,          ///< A minimum order or a pack makes a lot cover more than `max_cover`.

  // These are given only for the items of `CataloguePlan::attention`.
  outsized,     ///< One period was cut to under a third; see `ItemPlan::outsized`.
  risen,        ///< Apart from the season, demand has lately doubled,
  fallen,       ///< or halved.
  falls_short,  ///< The replay is over 10 points under the promised fill rate.
  unreplayed,   ///< No past plan can be tested, mostly because it is new.
  lumpy         ///< Its sales vary over twice as much as the plan allows for.
};

/// As the command writes it. Throws `std::out_of_range` for a value that is no enumerator.
inline const char* to_string(Attention reason) {
  constexpr std::array<const char*, 15> kNames{
      "discontinued", "no demand",        "stopped",     "not stocked", "short order",
      "late order",   "above all demand", "no room",     "long lot",    "outsized sale",
      "risen",        "fallen",           "falls short", "new",         "lumpy"};
  return kNames.at(static_cast<std::size_t>(reason));
}

/// What to do about an item's stock today. Values are at its `unit_cost`.
struct Order {
  /// On hand and on order, less backorders, what is reserved and what is `late`.
  double position = 0;
  double late = 0;      ///< On order, but due after the lead time and review period.
  double quantity = 0;  ///< To order now.
  double value = 0;
  /// What is needed beyond it: `max_order` forbids that, or the item is not stocked.
  double shortfall = 0;
  /// How long the position and the order will last, by the forecast. NaN without demand.
  double days_of_cover = 0;
  /// On hand beyond both the policy's highest position and `max_cover`. All of it, if the item is
  /// not stocked.
  double excess = 0;
  double excess_value = 0;
  bool overdue = false;  ///< An open order, which counts, is overdue by more than the lead time.
};

/// Some of a catalogue's items, the most valuable first, and their total value.
struct ItemList {
  std::vector<std::size_t> items{};
  double value = 0;
};

struct ItemPlan {
  std::size_t product = 0;  ///< Its index in `CataloguePlan::products`.

  /// For now. What it expects allows for the lift.
  Policy policy{};
  /// Per period, over the lead time and review period that the policy must cover.
  double demand_mean = 0;
  double demand_sd = 0;
  Family family = Family::normal;
  std::size_t periods = 0;  ///< Those of known demand since its launch.

  /// Why there is no policy, such as a `max_stock` that is too small. Its index is the item's. The
  /// product's other items then have none either.
  std::optional<InvalidField> refusal{};

  std::vector<PeriodPlan> schedule{};
  std::optional<Order> order{};  ///< If its stock is known, and nothing is held out.

  /// The policy's limit is `max_cover`, and not `max_order` as it says.
  bool held_by_cover = false;
  /// r + Q, where a review usually orders several lots. They lift the position to at most this.
  std::optional<double> max_position{};

  /// The plans that were replayed, one for each period from `first_replayed` to the history's end.
  std::vector<PeriodPlan> past{};
  std::size_t first_replayed = 0;
  double replayed_demand = 0;  ///< Their total.
  /// Those plans, and today's policy, on those periods. Both keep their path.
  std::optional<Replay<>> replayed{};
  std::optional<Replay<>> current{};

  std::optional<Outsized> outsized{};
  std::vector<Attention> attention{};
  /// The value of the policy's highest position, or of a year's demand that the replay missed
  /// beyond its promise, whichever is more.
  double at_stake = 0;
};

/// How the plan was tested.
enum class ReplayKind {
  rolling,   ///< It was made again every four weeks or each month, from the past alone.
  held_out,  ///< It was made once, before the replayed periods.
  in_sample  ///< The history is too short, so the policy was run on the demand that it came from.
};

/// Sums and means over some items' replays. The rates are NaN if there was no demand.
struct ReplayTotals {
  std::size_t items = 0;
  /// As a mean over the items that had demand and are still stocked.
  double promised_fill_rate = 0;
  double fill_rate = 0;               ///< As a mean over all that had demand.
  double units_filled = 0;            ///< The share of all units.
  double promised_service_level = 0;  ///< As a mean over all lots,
  double service_level = 0;           ///< and so is this.
  double mean_stock = 0;
  double cost = 0;
  double value_filled = 0;  ///< The share of all demand, at each item's `unit_cost`,
  double stock_value = 0;   ///< and the mean stock at that.
};

struct CataloguePlan {
  std::vector<ItemPlan> items{};
  /// In the order of their first items. Each has its items' policies, in their order.
  std::vector<ProductPlan> products{};

  /// Past plans ran short e^lift times as often, in odds, as their model said. The plan makes up
  /// for that, so a positive lift means more stock.
  double lift = 0;

  ReplayKind replay_kind = ReplayKind::in_sample;
  std::size_t first_replayed = 0;
  ReplayTotals replayed{};
  /// Today's policies and the plan, each over the items that have both.
  ReplayTotals current{};
  ReplayTotals replayed_where_current{};

  /// The mean stock that the plain rule would have needed to fill as many units, with the plan's
  /// order quantities. It sets r = mean·H + z·deviation·√H from the last 13 weeks or 6 months,
  /// where H is the lead time and review period. Nothing if no z would have done.
  /// Under a target by value, it fills as much value.
  std::optional<double> plain_rule_stock{};
  std::optional<double> plain_rule_value{};  ///< Of that stock.

  /// Under shared limits, for now. If they cannot be met, it has refusals and no item has a policy.
  std::optional<LimitReport> limits{};
  std::vector<double> replayed_room{};  ///< The volume of the replay's mean stock, at each site.
  /// Whether that stock was over the budget by more than 5%, and the sites whose room it was.
  bool replayed_over_budget = false;
  std::vector<std::size_t> replayed_over_room{};
  /// The periods to come, from 0, whose forecasts do not fit them. Those get the least stock.
  std::vector<std::size_t> periods_over_limits{};

  ItemList orders{};          ///< To place now.
  ItemList flagged_orders{};  ///< Those of them that have a reason for attention.
  ItemList excess{};          ///< Stocked items that have far too much.
  ItemList dead{};            ///< Those that are not stocked, by the value of what is left.
  /// The stocked items that most need a look, by `at_stake`: a twentieth of the catalogue, but from
  /// 20 to 100.
  ItemList attention{};
};

}  // namespace restock
