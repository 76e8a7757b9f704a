#pragma once

#include <algorithm>
#include <restock/planning/catalogue.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

// Invented histories, and the usual way to plan them.
namespace planning {

using namespace restock;

inline const double kNaN = std::numeric_limits<double>::quiet_NaN();

/// An item with a lead time of 2 periods, whose orders last about 4 at a demand of 100.
template <typename Demand>
Item item_with(int periods, const Demand& demand) {
  Item item{{}, {0, 0, 2, 800, 1, 0}};
  for (int period = 0; period < periods; ++period) item.demand.push_back(demand(period));
  return item;
}

inline Item constant_item(int periods, double demand) {
  return item_with(periods, [&](int) { return demand; });
}

inline CatalogueOptions filling(Period period, std::size_t ahead = 0) {
  return {period, {{Target::fill_rate, 0.95}}, Shortage::lost_sales, ahead};
}

inline ItemPlan plan_one(const Item& item, const CatalogueOptions& options) {
  return plan_catalogue({item}, options).items.at(0);
}

inline bool needs(const ItemPlan& plan, Attention reason) {
  return std::count(plan.attention.begin(), plan.attention.end(), reason) == 1;
}

/// Two years of weeks, with a level that wanders and a rare week of three times the demand.
inline std::vector<Item> moving_catalogue(int count) {
  Random random(7);
  std::vector<Item> items;
  for (int i = 0; i < count; ++i) {
    double level = random.spread(50, 200);
    items.push_back(item_with(104, [&](int) {
      level *= random.spread(1 / 1.12, 1.12);
      return std::round(level * random.uniform(0.5, 1.5) * (random.below(25) == 0 ? 3 : 1));
    }));
  }
  return items;
}

}  // namespace planning
