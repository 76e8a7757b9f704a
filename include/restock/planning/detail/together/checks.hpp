#pragma once

#include <restock/planning/detail/together/problem.hpp>

// The rules for shared limits. A broken one throws.
namespace restock::detail {

inline void check_target(const Target& target, Shortage shortage) {
  if (target.kind == Target::service_level) check_level("service_level", target.value, shortage);
  if (target.kind == Target::fill_rate) check_fill_rate(target.value, shortage);
}

inline void check_limits(const SharedLimits& limits, const PlanningGoal& goal, Shortage shortage) {
  check_options(goal.options, shortage);
  check_target(goal.target, shortage);
  const double floor = limits.min_fill_rate;
  if (floor != 0) check_level("min_fill_rate", floor);
  if (shortage == Shortage::backorders && floor > 0 && 2 * floor <= 1)
    reject_level("min_fill_rate", floor, "must be 0 or over 0.5 with backorders");
  if (!(limits.budget > 0)) reject_level("budget", limits.budget, "must be positive");
  for (const double room : limits.room) {
    if (!(room > 0)) reject_level("room", room, "must be positive");
  }
  const bool has_aim = goal.target.kind == Target::fill_rate ||
                       (goal.target.kind == Target::none && !std::isinf(limits.budget));
  if (limits.overall != Overall::none && !has_aim)
    throw std::invalid_argument(
        "an overall fill rate needs a fill-rate target, or a budget and no target");
}

/// `penalty` is the item's cost of running short.
inline void check_terms(Eigen::Index i, const ItemTerms& terms, double penalty,
                        const PlanningGoal& goal, const SharedLimits& limits, Shortage shortage) {
  try {
    check_target(terms.target, shortage);
  } catch (const std::invalid_argument& error) {
    throw InvalidField("item", i, "target", std::string("is out of range: ") + error.what());
  }
  const Target::Kind kind = target_that_counts(terms.target, goal).kind;
  if (penalty != 0 &&
      (kind == Target::fill_rate || (kind == Target::none && limits.overall != Overall::none)))
    reject(i, "penalty_cost", penalty, "must be 0: a fill-rate target takes its place", "item");
  for (const auto& [field, value] : {std::pair("unit_cost", terms.footprint.unit_cost),
                                     std::pair("volume", terms.footprint.volume)}) {
    check_amount(i, field, value, "item");
    if (value > kMostOrdinary) reject(i, field, value, "that would overflow: change units", "item");
  }
  if (terms.current_order_quantity)
    check_amount(i, "current_order_quantity", *terms.current_order_quantity, "item");
  if (terms.current_reorder_point && !is_finite(*terms.current_reorder_point))
    reject(i, "current_reorder_point", *terms.current_reorder_point, "must be finite", "item");
}

/// A fill rate by value, or a budget, means nothing if no item has a price.
template <typename Items, typename FootprintOf>
void check_some_value(const Items& items, const SharedLimits& limits,
                      const FootprintOf& footprint_of) {
  const auto has_price = [&](const auto& item) { return footprint_of(item).unit_cost > 0; };
  if ((limits.overall == Overall::value || !std::isinf(limits.budget)) &&
      std::none_of(items.begin(), items.end(), has_price))
    throw std::invalid_argument("every unit_cost is 0, so neither stock nor demand has a value");
}

/// The rows refer to `products`.
inline std::vector<Row> checked_rows(const std::vector<Network<>>& products,
                                     const std::vector<ItemTerms>& items, const PlanningGoal& goal,
                                     const SharedLimits& limits) {
  if (products.empty()) throw std::invalid_argument("a catalogue needs at least one product");
  std::size_t count = 0;
  for (const Network<>& network : products) {
    if (network.size() == 0) reject_empty();
    count += position(network.size());
  }
  if (!items.empty() && items.size() != count)
    throw std::invalid_argument("there must be one item per warehouse of each product, or none");
  std::vector<Row> rows;
  rows.reserve(count);
  for (std::size_t k = 0; k < products.size(); ++k) {
    const Shortage shortage = products[k].shortage();
    if (k == 0 || shortage != products[k - 1].shortage()) check_limits(limits, goal, shortage);
    for (Eigen::Index i = 0; i < products[k].size(); ++i) {
      const std::size_t item = rows.size();
      rows.push_back({&products[k], i, k, item, items.empty() ? ItemTerms() : items[item]});
      check_terms(static_cast<Eigen::Index>(item), rows.back().terms,
                  rows.back().warehouse().penalty_cost, goal, limits, shortage);
    }
  }
  check_some_value(rows, limits, [](const Row& row) { return row.terms.footprint; });
  return rows;
}

}  // namespace restock::detail
