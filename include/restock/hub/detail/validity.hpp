#pragma once

#include <restock/hub/detail/hub_demand.hpp>
#include <restock/hub/plan.hpp>

// The model takes a lot's wait to be independent of its warehouse's own demand. That fails in two
// ways, by up to 20 points of fill rate, and a search would make use of the error. So it keeps out
// of both. The bounds are tuned against simulation.
namespace restock::detail {

/// A hub with a negative position waits for later lots before it orders. Where those are mostly one
/// warehouse's own, that only acts as a lower reorder point there.
inline bool allows_negative_position(const HubDemand& asked) {
  constexpr double kMostShare = 0.6;
  return std::all_of(asked.streams().begin(), asked.streams().end(), [&](const LotStream& stream) {
    return stream.flow <= kMostShare * asked.flow();
  });
}

/// A warehouse that is empty sells nothing until the hub delivers. So where many sales are lost and
/// many lots wait, the warehouses fall in step with the hub. Either of these fill rates prevents
/// it: at the hub, or at every warehouse.
inline constexpr double kSafeHubFillRate = 0.85;
inline constexpr double kSafeFillRate = 0.97;

inline bool falls_in_step(const HubPlan& plan) {
  const auto loses_many = [](const Performance<>& row) { return row.fill_rate < kSafeFillRate; };
  return plan.hub.fill_rate < kSafeHubFillRate &&
         std::any_of(plan.warehouses.begin(), plan.warehouses.end(), loses_many);
}

}  // namespace restock::detail
