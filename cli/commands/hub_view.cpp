#include "commands/hub_view.hpp"

#include <fmt/format.h>

#include "text.hpp"

namespace cli {
namespace {

std::string time_text(double time, const std::string& unit) {
  return unit.empty() ? count_text(time)
                      : fmt::format("{} {}{}", count_text(time), unit, time == 1 ? "" : "s");
}

svg::Node node_of(const PlanView& view, std::size_t row) {
  const WarehouseRow& site = view.file.rows()[row];
  const Policy& policy = view.plans.policies[row];
  const std::string& unit = view.file.time_unit();
  std::string way = fmt::format("lead time {}", time_text(site.warehouse.lead_time, unit));
  if (!site.is_hub)
    way = fmt::format("waits {}, travels {}", time_text(view.plans.mean_waits[row], unit),
                      count_text(site.warehouse.lead_time));
  return {std::string(site.name),
          fmt::format("orders {} at {}", count_text(policy.order_quantity),
                      count_text(policy.reorder_point)),
          fmt::format("{} {}", site.is_hub ? "ships at once" : "fills",
                      percent_text(policy.expected.fill_rate)),
          way};
}

}  // namespace

std::string hub_text(const PlanView& view, std::size_t product) {
  const HubOutcome& hub = view.plans.hubs[product];
  return fmt::format(
      "The hub ships {} of units at once. Held to 95%, the network would cost {}; this plan {}.",
      percent_text(view.plans.policies[hub.row].expected.fill_rate), amount_text(hub.baseline_cost),
      saving_text(view.plans.products[product].cost.total(), hub.baseline_cost));
}

std::string hubs_saving_text(const PlanView& view) {
  double held = 0;
  for (const HubOutcome& hub : view.plans.hubs) held += hub.baseline_cost;
  return fmt::format("Against hubs that ship 95% at once, this plan {}.",
                     saving_text(view.total_cost().total(), held));
}

std::string draw_network(const PlanView& view, std::size_t product) {
  std::vector<svg::Node> supplied;
  for (std::size_t row = view.rows_of(product).first; row < view.rows_of(product).last; ++row) {
    if (!view.file.rows()[row].is_hub) supplied.push_back(node_of(view, row));
  }
  return svg::supply_tree(node_of(view, view.plans.hubs[product].row), supplied);
}

}  // namespace cli
