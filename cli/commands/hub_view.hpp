#pragma once

#include "commands/plan_view.hpp"

// What the formats of `solve` add for a hub.
namespace cli {

/// Why the hub's own fill rate may be low.
constexpr const char* kLowHubFillRate =
    "A low fill rate at the hub is often right: its stock serves no customer, and the warehouses' "
    "reorder points allow for the wait.";

/// The hub's service, and the saving over one that is held to 95%.
std::string hub_text(const PlanView& view, std::size_t product);
std::string hubs_saving_text(const PlanView& view);

std::string draw_network(const PlanView& view, std::size_t product);

}  // namespace cli
