#pragma once

#include <restock/demand/history.hpp>
#include <restock/planning/detail/forecast.hpp>

// Which items a planner should look at, and why.
namespace restock::detail {

/// Whether the last `year` known buckets had no demand. For a rare seller that can be chance, but a
/// planner will want to know.
inline bool is_silent(const std::vector<Bucket>& buckets, std::size_t year) {
  double silence = 0;
  for (auto at = buckets.begin(); at != buckets.end() && at->demand == 0; ++at)
    silence += at->known;
  return silence >= static_cast<double>(year);
}

/// How the end of the history compares with the rest, once the season is taken out.
inline Trend trend_of(const Forecast& forecast, const Calendar& calendar) {
  const std::vector<Bucket>& buckets = forecast.history().by_age;
  if (is_silent(buckets, calendar.year)) return Trend::stopped;
  std::vector<double> levels;
  for (std::size_t age = buckets.size(); age-- > 0;) {
    if (buckets[age].known > 0)
      levels.push_back(buckets[age].demand / buckets[age].known /
                       factor_at_age(forecast.season(), age));
  }
  return levels.size() < 2 ? Trend::steady : fit_history(levels, 0).trend;
}

/// The reasons to look at an item that has been planned and replayed. `crowded` says whether some
/// period of its schedule lacked room.
inline std::vector<Attention> attention_of(const Item& item, const ItemPlan& plan,
                                           const Forecast& forecast, const Calendar& calendar,
                                           bool crowded) {
  // All are tuned, and trade items that are missed against a list too long to read.
  constexpr double kFarShort = 0.1;
  constexpr double kFarCut = 3;
  constexpr std::size_t kFewSales = 2;
  const Buckets& history = forecast.history();
  const bool has_own = !item.forecast.empty();
  if (history.sales == 0 && !has_own) {
    const bool sold_later =
        std::any_of(item.demand.begin(), item.demand.end(), [](double x) { return x > 0; });
    return {sold_later ? Attention::unreplayed : Attention::no_demand};
  }
  std::vector<Attention> found;
  const auto add_if = [&](bool holds, Attention reason) {
    if (holds) found.push_back(reason);
  };
  // Where the user's forecast sets the level, the history's own changes are no news.
  const Trend trend = has_own ? Trend::steady : trend_of(forecast, calendar);
  add_if(plan.demand_mean > 0 && plan.policy.expected.fill_rate == 0, Attention::not_stocked);
  add_if(!has_own && plan.policy.reorder_point > history.total, Attention::above_all_demand);
  add_if(crowded, Attention::no_room);
  add_if(trend == Trend::stopped, Attention::stopped);
  add_if(history.outsized && history.outsized->demand > kFarCut * history.outsized->counted,
         Attention::outsized);
  add_if(trend == Trend::risen, Attention::risen);
  add_if(trend == Trend::fallen, Attention::fallen);
  add_if(plan.replayed && plan.policy.order_quantity > 0 &&
             plan.replayed->fill_rate < plan.policy.expected.fill_rate - kFarShort,
         Attention::falls_short);
  add_if(!plan.replayed, Attention::unreplayed);
  add_if(forecast.is_lumpy() && history.sales > kFewSales, Attention::lumpy);
  add_if(history.sales > 0 && history.sales <= kFewSales, Attention::few_sales);
  return found;
}

}  // namespace restock::detail
