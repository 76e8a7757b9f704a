#include "commands/hub_view.hpp"

#include <fmt/format.h>

#include "text.hpp"

namespace cli {
namespace {

constexpr const char* kLowHubFillRate =
    "A low fill rate at the hub is often right: its stock serves no customer, and the warehouses' "
    "reorder points allow for the wait.";

constexpr const char* kRaised =
    "With lost sales the model holds only if the hub ships 85% at once or the warehouses fill 97%, "
    "so the plan keeps to the cheaper of those.";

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

std::vector<std::string> hub_summary(const PlanView& view, std::size_t product) {
  const HubOutcome& hub = view.plans.hubs[product];
  const double cost = view.plans.products[product].cost.total();
  std::vector<std::string> lines{
      fmt::format("The hub ships {} of units at once.",
                  percent_text(view.plans.policies[hub.row].expected.fill_rate))};
  if (hub.baseline_cost > cost) {
    lines[0] += fmt::format(" Held to 95%, the network would cost {}; this plan {}.",
                            amount_text(hub.baseline_cost), saving_text(cost, hub.baseline_cost));
    lines.emplace_back(kLowHubFillRate);
  }
  if (hub.raised) lines.emplace_back(kRaised);
  if (hub.common_lot > 1) {
    lines.push_back(
        fmt::format("All lots are multiples of {}. Keep them so, and the hub's stock too: a "
                    "remainder is never shipped.",
                    count_text(hub.common_lot)));
  }
  return lines;
}

std::string hubs_summary(const PlanView& view) {
  double held = 0;
  for (const HubOutcome& hub : view.plans.hubs) held += hub.baseline_cost;
  const double cost = view.total_cost().total();
  const std::string text =
      held > cost ? fmt::format("Against hubs that ship 95% at once, this plan {}.\n{}",
                                saving_text(cost, held), kLowHubFillRate)
                  : "Holding the hubs to 95% would cost no more.";
  const bool raised = std::any_of(view.plans.hubs.begin(), view.plans.hubs.end(),
                                  [](const HubOutcome& hub) { return hub.raised; });
  return raised ? text + '\n' + kRaised : text;
}

std::string draw_network(const PlanView& view, std::size_t product) {
  std::vector<svg::Node> supplied;
  for (std::size_t row = view.rows_of(product).first; row < view.rows_of(product).last; ++row) {
    if (!view.file.rows()[row].is_hub) supplied.push_back(node_of(view, row));
  }
  return svg::supply_tree(node_of(view, view.plans.hubs[product].row), supplied);
}

}  // namespace cli
