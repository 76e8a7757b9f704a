#pragma once

#include "commands/plan_view.hpp"

// What the formats of `solve` add for a hub.
namespace cli {

/// The hub's service, the saving over one that is held to 95%, and what its stock should be.
std::vector<std::string> hub_summary(const PlanView& view, std::size_t product);

/// The saving over all products.
std::string hubs_summary(const PlanView& view);

std::string draw_network(const PlanView& view, std::size_t product);

}  // namespace cli
