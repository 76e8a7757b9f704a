#include <restock/hub/simulate.hpp>
#include <restock/hub/solve.hpp>

#include "commands/hub_plans.hpp"
#include "commands/simulate/comparison.hpp"

namespace cli {

std::vector<Comparison> compare_with_hubs(const WarehouseList& file, const Plans& plans,
                                          const restock::SimulationOptions& options, Log& log) {
  std::vector<Comparison> rows(file.rows().size());
  const auto policy_of = [&](std::size_t row) {
    return restock::StockPolicy{plans.policies[row].order_quantity,
                                plans.policies[row].reorder_point};
  };
  const auto set = [&](std::size_t row, const restock::Performance<>& expected,
                       const restock::Simulation<>& seen) -> Comparison& {
    Policy policy = plans.policies[row];
    policy.expected = expected;
    return rows[row] = {file.rows()[row].product, file.rows()[row].name, policy, seen};
  };
  for_each_logged(file.products().size(), log, [&](std::size_t index, Log& own) {
    const HubNetwork product(file, index);
    restock::HubPolicies policies{policy_of(product.hub_row())};
    for (const std::size_t row : product.rows()) policies.warehouses.push_back(policy_of(row));
    try {
      const restock::Network<> network = product.network();
      const restock::HubPlan model = restock::price_with_hub(product.hub(), network, policies);
      // Each product gets its own streams.
      const restock::HubSimulation seen = restock::simulate_with_hub(
          product.hub(), network, policies,
          {options.seed + (std::uint64_t{index} << 32U), options.cycles});
      set(product.hub_row(), model.hub, seen.hub).network = {model.cost.total(), seen.total_cost};
      for (std::size_t i = 0; i < product.rows().size(); ++i)
        set(product.rows()[i], model.warehouses[i], seen.warehouses[i]).wait = {model.mean_wait[i],
                                                                                seen.mean_wait[i]};
    } catch (const restock::InvalidField& error) {
      product.report(error, own);
    }
  });
  return rows;
}

void add_hub_columns(Grid& grid, const std::vector<Comparison>& rows) {
  const auto add = [&](const std::string& key, const char* title,
                       std::optional<Measured> Comparison::*figure) {
    const auto of = [&rows, figure](std::size_t i) {
      return (rows[i].*figure).value_or(Measured{kUnknown, {kUnknown, kUnknown}});
    };
    grid.push_back({"model_" + key, title, [of](std::size_t i) { return of(i).model; }});
    grid.push_back(
        {"simulated_" + key, "simulated", [of](std::size_t i) { return of(i).simulated.mean; }});
    grid.push_back(
        {key + "_half_width", "±", [of](std::size_t i) { return of(i).simulated.half_width; }});
  };
  add("mean_wait", "Wait", &Comparison::wait);
  add("network_cost", "Network", &Comparison::network);
}

}  // namespace cli
