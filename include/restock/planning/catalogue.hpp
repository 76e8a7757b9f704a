#pragma once

#include <restock/planning/catalogue_plan.hpp>
#include <restock/planning/detail/catalogue_planner.hpp>
#include <restock/planning/detail/checks.hpp>

// From the histories of a catalogue to a tested plan. Real demand moves, so each item gets a
// forecast with its season, and a policy for each period. Such plans are also made at earlier times
// and replayed on what followed, which shows the service and stock to expect and corrects the
// model. docs/forecast.md has the method.
namespace restock {

/// Plans every item, and tests the plan. Pass the whole catalogue in one call: the items learn
/// their season, their spread and the lift from one another. The figures are estimates, and may
/// improve from one release to the next.
///
/// Throws `std::invalid_argument` for bad options, no items or under two periods, and
/// `InvalidField` for a bad item. Where an item's forecast allows no plan, that is its `refusal`.
inline CataloguePlan plan_catalogue(const std::vector<Item>& items,
                                    const CatalogueOptions& options = {}) {
  detail::check_catalogue(items, options);
  return detail::CataloguePlanner(items, options).run();
}

}  // namespace restock
