#pragma once

#include <restock/planning/detail/calendar.hpp>
#include <restock/planning/detail/together/checks.hpp>
#include <restock/simulation/detail/history_run.hpp>

// The rules for a catalogue. A broken one throws, and names the item.
namespace restock::detail {

/// NaN stands for what is not known.
inline void check_series(Eigen::Index i, const char* field, const std::vector<double>& values) {
  for (const double value : values) {
    if (std::isnan(value)) continue;
    check_amount(i, field, value, "item");
    if (value > kMostOrdinary || (value > 0 && value < kLeastOrdinary))
      reject(i, field, value, "that would overflow or underflow: change units", "item");
  }
}

inline ItemTerms terms_of(const Item& item) {
  ItemTerms terms{item.footprint, item.target, item.current_reorder_point,
                  item.current_order_quantity};
  if (item.current_reorder_point && item.current_max > item.current_reorder_point &&
      !item.current_order_quantity)
    terms.current_order_quantity = *item.current_max - *item.current_reorder_point;
  return terms;
}

inline void check_today(Eigen::Index i, const Item& item) {
  for (const Stock& part : item.stock) {
    for (const auto& [field, value] :
         {std::pair("on_hand", part.on_hand), std::pair("on_order", part.on_order),
          std::pair("due", part.due)}) {
      if (!is_finite(value)) reject(i, field, value, "must be finite", "item");
    }
    check_amount(i, "backorders", part.backorders, "item");
    check_amount(i, "reserved", part.reserved, "item");
  }
  if (!item.current_max) return;
  check_amount(i, "current_max", *item.current_max, "item");
  if (item.current_max < item.current_reorder_point)
    reject(i, "current_max", *item.current_max, "must be at least the current_reorder_point",
           "item");
}

inline void check_item(Eigen::Index i, const Item& item, const CatalogueOptions& options) {
  check_series(i, "demand", item.demand);
  check_series(i, "forecast", item.forecast);
  check_series(i, "forecast_sd", item.forecast_sd);
  Warehouse<> w = item.warehouse;
  w.demand_mean = w.demand_sd = 0;
  w.review_period = w.review_period.value_or(1);
  try {
    check_warehouse(i, w);
  } catch (const InvalidField& error) {
    throw blamed_on("item", i, error);
  }
  if (w.lead_time > kLongestWait)
    reject(i, "lead_time", w.lead_time, "must be at most 100,000 periods", "item");
  if (w.review_period > kLongestWait)
    reject(i, "review_period", *w.review_period, "must be at most 100,000 periods", "item");
  if (w.lead_time_sd > 0 && w.lead_time == 0 && w.review_period == 0.0)
    reject(i, "lead_time_sd", w.lead_time_sd, "a lead_time of 0 cannot vary", "item");
  check_today(i, item);
  check_terms(i, terms_of(item), w.penalty_cost, options.goal, options.limits, options.shortage);
}

/// A forecast without deviations needs some item's sales, in the first `seen` periods, to supply
/// them.
inline void check_deviations(const std::vector<Item>& items, std::size_t seen) {
  const auto has_sold = [&](const Item& item) {
    const auto end = item.demand.begin() + static_cast<std::ptrdiff_t>(seen);
    return std::any_of(item.demand.begin(), end, [](double x) { return x > 0; });
  };
  if (std::any_of(items.begin(), items.end(), has_sold)) return;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const Item& item = items[i];
    for (std::size_t period = 0; period < item.forecast.size(); ++period) {
      const bool has_sd = period < item.forecast_sd.size() && !std::isnan(item.forecast_sd[period]);
      if (has_sd || !(item.forecast[period] > 0)) continue;
      throw InvalidField("item", static_cast<Eigen::Index>(i), "forecast_sd",
                         "is needed, since no item has sales that could supply it");
    }
  }
}

inline void check_catalogue(const std::vector<Item>& items, const CatalogueOptions& options) {
  if (items.empty()) throw std::invalid_argument("a catalogue needs at least one item");
  check_limits(options.limits, options.goal, options.shortage);
  if (!(options.max_cover >= 1)) throw std::invalid_argument("max_cover must be at least 1 day");
  const std::size_t periods = items.front().demand.size();
  if (periods < 2 || options.holdout > periods - 2)
    throw std::invalid_argument("a history needs at least two periods that are not held out");
  for (std::size_t i = 0; i < items.size(); ++i) {
    const auto index = static_cast<Eigen::Index>(i);
    if (items[i].demand.size() != periods) {
      throw InvalidField("item", index, "demand",
                         "has " + std::to_string(items[i].demand.size()) +
                             " periods, but the first item's has " + std::to_string(periods));
    }
    check_item(index, items[i], options);
  }
  check_some_value(items, options.limits, [](const Item& item) { return item.footprint; });
  check_deviations(items, periods - options.holdout);
}

}  // namespace restock::detail
