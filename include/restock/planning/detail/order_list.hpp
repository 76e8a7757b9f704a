#pragma once

#include <restock/model/detail/quantity.hpp>
#include <restock/planning/detail/forecast.hpp>

// From today's stock and each item's policy to the orders to place, and the stock that is too much.
namespace restock::detail {

inline bool is_unstocked(const ItemPlan& plan) {
  return !plan.attention.empty() && plan.attention.front() <= Attention::not_stocked;
}

inline double demand_per_review(const Item& item, const ItemPlan& plan) {
  return plan.demand_mean * item.warehouse.review_period.value_or(1);
}

/// The largest order that keeps to the item's limits, and is whole if its lots are.
inline double largest_order(const Warehouse<>& w, double lot) {
  const double largest = allowed_quantities(w).high;
  return w.order_multiple == 0 && lot == std::floor(lot) ? std::floor(largest) : largest;
}

/// The item's stock must be known. `stocked` is false if all of it is dead.
inline Order order_for(const Item& item, const Policy& policy, const Forecast& forecast,
                       bool stocked) {
  Order order;
  double free = 0;  // On hand, and promised to no one.
  for (const Stock& part : item.stock) {
    free += part.on_hand - part.backorders - part.reserved;
    (part.due > horizon_of(item.warehouse) ? order.late : order.position) += part.on_order;
    order.overdue =
        order.overdue || (part.on_order > 0 && -part.due > item.warehouse.lead_time + 1);
  }
  order.position += free;
  const double lot = policy.order_quantity;
  const double needed = lot > 0 ? quantity_due(lot, policy.reorder_point, order.position)
                                : (std::max)(-order.position, 0.0);
  order.quantity = lot > 0 ? (std::min)(needed, largest_order(item.warehouse, lot)) : 0;
  order.shortfall = needed - order.quantity;
  order.value = item.footprint.unit_cost * order.quantity;
  order.days_of_cover = forecast.days_to_sell(order.position + order.quantity);
  const double enough =
      stocked ? (std::max)(policy.reorder_point + lot, std::ceil(forecast.most_lot())) : 0;
  order.excess = (std::max)(free - enough, 0.0);
  order.excess_value = item.footprint.unit_cost * order.excess;
  return order;
}

/// The items for which `value_of(plan)` gives a value.
template <typename ValueOf>
ItemList list_by_value(const std::vector<ItemPlan>& plans, const ValueOf& value_of) {
  std::vector<std::pair<double, std::size_t>> ranked;
  for (std::size_t i = 0; i < plans.size(); ++i) {
    if (const std::optional<double> value = value_of(plans[i])) ranked.emplace_back(-*value, i);
  }
  std::sort(ranked.begin(), ranked.end());
  ItemList list;
  for (const auto& [negated, i] : ranked) {
    list.items.push_back(i);
    list.value -= negated;
  }
  return list;
}

inline void list_orders_and_stock(CataloguePlan& plan) {
  const auto only_if = [](bool holds, double value) {
    return holds ? std::optional(value) : std::nullopt;
  };
  const auto order = [](const ItemPlan& item) { return item.order.value_or(Order()); };
  plan.orders = list_by_value(plan.items, [&](const ItemPlan& item) {
    return only_if(order(item).quantity > 0, order(item).value);
  });
  plan.flagged_orders = list_by_value(plan.items, [&](const ItemPlan& item) {
    return only_if(order(item).quantity > 0 && !item.attention.empty(), order(item).value);
  });
  plan.excess = list_by_value(plan.items, [&](const ItemPlan& item) {
    return only_if(!is_unstocked(item) && order(item).excess > 0, order(item).excess_value);
  });
  plan.dead = list_by_value(plan.items, [&](const ItemPlan& item) {
    return only_if(is_unstocked(item), order(item).excess_value);
  });
}

}  // namespace restock::detail
