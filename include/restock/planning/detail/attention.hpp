#pragma once

#include <restock/planning/detail/order_list.hpp>
#include <restock/planning/detail/stopped.hpp>

// Which items a planner should look at, and why.
namespace restock::detail {

/// How the end of the history compares with the rest, once the season is taken out.
inline Trend trend_of(const Forecast& forecast) {
  const std::vector<Bucket>& buckets = forecast.history().by_age;
  std::vector<double> levels;
  for (std::size_t age = buckets.size(); age-- > 0;) {
    if (buckets[age].known > 0)
      levels.push_back(buckets[age].demand / buckets[age].known /
                       factor_at_age(forecast.season(), age));
  }
  return levels.size() < 2 ? Trend::steady : fit_history(levels, 0).trend;
}

/// By how much the replay missed the promised fill rate.
inline double replay_gap(const ItemPlan& plan) {
  return plan.replayed ? (std::max)(plan.policy.expected.fill_rate - plan.replayed->fill_rate, 0.0)
                       : 0;
}

inline double at_stake(const Item& item, const ItemPlan& plan, const Forecast& forecast) {
  const double highest = plan.policy.reorder_point + plan.policy.order_quantity;
  return item.footprint.unit_cost *
         (std::max)(highest, replay_gap(plan) * forecast.yearly_demand());
}

/// Why an item that has been planned is not stocked, if it is not.
inline std::optional<Attention> reason_for_no_stock(const Item& item, const ItemPlan& plan,
                                                    const Forecast& forecast,
                                                    const Calendar& calendar) {
  if (const std::optional<Attention> reason = reason_to_stop(item, forecast, calendar))
    return reason;
  if (forecast.history().sales == 0 && item.forecast.empty()) {
    const bool sold_later =
        std::any_of(item.demand.begin(), item.demand.end(), [](double x) { return x > 0; });
    return sold_later ? Attention::unreplayed : Attention::no_demand;
  }
  if (plan.demand_mean > 0 && plan.policy.expected.fill_rate == 0) return Attention::not_stocked;
  return std::nullopt;
}

/// The reasons to look at a stocked item that has been replayed. `crowded` says whether some period
/// of its schedule lacked room.
inline std::vector<Attention> attention_of(const Item& item, const ItemPlan& plan,
                                           const Forecast& forecast, bool crowded) {
  // Both are tuned, and trade items that are missed against a list too long to read.
  constexpr double kFarShort = 0.1;
  constexpr double kFarCut = 3;
  const Buckets& history = forecast.history();
  const Warehouse<>& w = item.warehouse;
  std::vector<Attention> found;
  const auto add_if = [&](bool holds, Attention reason) {
    if (holds) found.push_back(reason);
  };
  // Where the user's forecast sets the level, the history's own changes are no news.
  const bool has_own = !item.forecast.empty();
  const Trend trend = has_own ? Trend::steady : trend_of(forecast);
  add_if((plan.order && plan.order->shortfall > 0) || demand_per_review(item, plan) > w.max_order,
         Attention::short_order);
  add_if(plan.order && plan.order->late > 0 && plan.order->quantity > 0, Attention::late_order);
  add_if(!has_own && plan.policy.reorder_point > history.total, Attention::above_all_demand);
  add_if(crowded, Attention::no_room);
  add_if(plan.policy.order_quantity > 0 &&
             allowed_quantities(w).low > (std::max)(forecast.most_lot(), 1.0),
         Attention::long_lot);
  add_if(history.outsized && history.outsized->demand > kFarCut * history.outsized->counted,
         Attention::outsized);
  add_if(trend == Trend::risen, Attention::risen);
  add_if(trend == Trend::fallen, Attention::fallen);
  add_if(plan.policy.order_quantity > 0 && replay_gap(plan) > kFarShort, Attention::falls_short);
  add_if(!plan.replayed, Attention::unreplayed);
  add_if(forecast.is_lumpy(), Attention::lumpy);
  return found;
}

/// Lists the items that matter most, and takes the lesser reasons off the other stocked ones.
inline void shorten_attention(CataloguePlan& plan) {
  // What a planner will read: a twentieth of the catalogue, within these bounds.
  constexpr std::size_t kItemsPerListed = 20;
  constexpr std::size_t kLeast = 20;
  constexpr std::size_t kMost = 100;
  const auto stake = [](const ItemPlan& item) {
    const bool is_listed = !item.attention.empty() && item.policy.order_quantity > 0;
    return is_listed ? std::optional(item.at_stake) : std::nullopt;
  };
  const std::size_t wanted = std::clamp(plan.items.size() / kItemsPerListed, kLeast, kMost);
  const std::vector<std::size_t> ranked = list_by_value(plan.items, stake).items;
  for (std::size_t place = 0; place < ranked.size(); ++place) {
    ItemPlan& item = plan.items[ranked[place]];
    if (place < wanted) {
      plan.attention.items.push_back(ranked[place]);
      plan.attention.value += item.at_stake;
    } else {
      item.attention.erase(
          std::upper_bound(item.attention.begin(), item.attention.end(), Attention::long_lot),
          item.attention.end());
    }
  }
}

}  // namespace restock::detail
