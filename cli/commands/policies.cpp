#include "commands/policies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <restock/solve/evaluate.hpp>

namespace cli {

void ModelFlags::declare(const Command& command) {
  command.number("--min-service-level", min_service_level, kShare,
                 "The lowest level allowed (0.5)");
  command.number("--max-service-level", max_service_level, kShare,
                 "The highest level allowed (0.999999999)");
  command.number("--overflow-probability", overflow_probability,
                 {[](double x) { return x >= 0 && x <= 0.5; }, "from 0 to 0.5"},
                 "The chance that a delivery may exceed max_stock (0)");
  command.choice("--shortage", shortage, {"lost", "backorder"},
                 "What happens to unmet demand (lost)");
}

restock::Shortage ModelFlags::kind() const {
  return shortage == "backorder" ? restock::Shortage::backorders : restock::Shortage::lost_sales;
}

restock::Options<> ModelFlags::levels() const {
  restock::Options<> options;
  options.min_service_level = min_service_level.value_or(options.min_service_level);
  options.max_service_level = max_service_level.value_or(options.max_service_level);
  options.overflow_probability = overflow_probability.value_or(0);
  return options;
}

bool has_planning_cost(const Policy& policy) {
  return policy.expected.cost.total() != policy.expected.true_cost;
}

const char* cost_name(bool planning) { return planning ? "Planning cost" : "Cost"; }

std::string true_cost_text(double true_cost) {
  return fmt::format(
      "That is the planning cost of normal demand under review; the true cost of these policies is "
      "{}.",
      amount_text(true_cost));
}

void add_review_columns(Grid& grid, const std::vector<Policy>& policies) {
  const bool planning = std::any_of(policies.begin(), policies.end(), has_planning_cost);
  const bool fills_up = std::any_of(policies.begin(), policies.end(),
                                    [](const Policy& p) { return p.expected.order_up_to; });
  grid.push_back({"true_cost", planning ? "True cost" : "",
                  [&policies](std::size_t row) { return policies[row].expected.true_cost; }});
  grid.push_back({"order_up_to", fills_up ? "Order up to" : "", [&policies](std::size_t row) {
                    const Policy& p = policies[row];
                    return p.expected.order_up_to ? p.reorder_point + p.order_quantity : kUnknown;
                  }});
}

void note_order_up_to(const std::vector<Policy>& policies, Log& log) {
  const auto count = std::count_if(policies.begin(), policies.end(),
                                   [](const Policy& p) { return p.expected.order_up_to; });
  if (count == 0) return;
  log.note(
      fmt::format("orders cost next to nothing in {} of {} rows, so each review there orders up to "
                  "a level (order_up_to), as nearly as whole lots of the order quantity allow",
                  count, policies.size()));
}

void add_policy_columns(Grid& grid, const std::vector<Policy>& policies) {
  const auto add = [&](const char* key, const char* title, double (*get)(const Policy&),
                       bool percent = false) {
    grid.push_back(
        {key, title, [&policies, get](std::size_t row) { return get(policies[row]); }, percent});
  };
  add("order_quantity", "Order quantity", [](const Policy& p) { return p.order_quantity; });
  add("reorder_point", "Reorder point", [](const Policy& p) { return p.reorder_point; });
  add("safety_stock", "Safety stock", [](const Policy& p) { return p.expected.safety_stock; });
  add("expected_shortage", "", [](const Policy& p) { return p.expected.expected_shortage; });
  add(
      "service_level", "Service level", [](const Policy& p) { return p.expected.service_level; },
      true);
  add(
      "fill_rate", "Fill rate", [](const Policy& p) { return p.expected.fill_rate; }, true);
  add("ordering_cost", "", [](const Policy& p) { return p.expected.cost.ordering; });
  add("cycle_stock_cost", "", [](const Policy& p) { return p.expected.cost.cycle; });
  add("safety_stock_cost", "", [](const Policy& p) { return p.expected.cost.safety; });
  add("expected_penalty", "", [](const Policy& p) { return p.expected.cost.penalty; });
  add("total_cost", cost_name(std::any_of(policies.begin(), policies.end(), has_planning_cost)),
      [](const Policy& p) { return p.expected.cost.total(); });
}

void add_limit_column(Grid& grid, const std::vector<Policy>& policies) {
  const bool any = std::any_of(policies.begin(), policies.end(),
                               [](const Policy& p) { return p.limit != restock::Limit::none; });
  grid.push_back({"limit", any ? "Held by" : "", [&policies](std::size_t row) {
                    return policies[row].limit == restock::Limit::none
                               ? std::string_view()
                               : restock::to_string(policies[row].limit);
                  }});
}

void require_converged(restock::Status status) {
  if (status == restock::Status::converged) return;
  throw std::runtime_error(std::string("the solver did not converge: ") +
                           restock::to_string(status));
}

std::string per_time(const std::string& time_unit) {
  return " per " + (time_unit.empty() ? "unit of time" : time_unit);
}

std::string saving_text(double cost, double reference) {
  const double gap = std::abs(reference - cost);
  if (gap <= 1e-12 * std::abs(reference)) return "costs the same";
  const std::string amount =
      fmt::format("{} ({})", amount_text(gap), percent_text(gap / std::abs(reference)));
  return cost < reference ? "saves " + amount : "costs " + amount + " more";
}

std::string bound_text(restock::Bound bound) {
  if (bound == restock::Bound::none) return {};
  return bound == restock::Bound::lower ? ", held up by --min-service-level"
                                        : ", held down by --max-service-level";
}

std::string cost_curve(const restock::Network<>& network, const restock::Options<>& options,
                       const std::vector<MarkedLevel>& levels, const std::string& time_unit) {
  constexpr double kFurthest = 30;  // In log-odds: levels beyond it round to 0 or 1.
  double low = kFurthest;
  double high = -kFurthest;
  std::vector<svg::Mark> marks;
  for (const auto& [name, at] : levels) {
    // Samples can be covered in full, which is off the scale.
    const double level = at.level == 1 ? 0.99999 : at.level;
    marks.push_back({name + ' ' + percent_text(at.level), {level, at.cost}});
    const double log_odds = std::clamp(std::log(level / (1 - level)), -kFurthest, kFurthest);
    low = std::min(low, log_odds - 1.5);
    high = std::max(high, log_odds + 2.5);
  }
  if (network.shortage() == restock::Shortage::backorders) low = std::max(low, 0.0);
  const int steps = network.size() > 10000 ? 20 : 80;
  svg::Line line{"Best quantities", {}};
  bool planning = false;
  for (int i = 0; i <= steps; ++i) {
    const double level = 1 / (1 + std::exp(-(low + (high - low) * i / steps)));
    try {
      const restock::Plan<> plan = restock::evaluate(network, level, options);
      planning = plan.planning_cost;
      if (plan.converged()) line.points.push_back({level, plan.cost.total()});
    } catch (const restock::InvalidField&) {
      break;  // From here up, some store has no room.
    }
  }
  return svg::line_chart({"Cost against the shared service level",
                          {"Service level", svg::Scale::level},
                          {(planning ? "Planning cost" : "Inventory cost") + per_time(time_unit)},
                          {line},
                          marks});
}

std::vector<svg::Bar> cost_bars(const restock::Costs<>& costs) {
  return {{"Ordering", costs.ordering},
          {"Cycle stock", costs.cycle},
          {"Safety stock", costs.safety},
          {"Shortage penalty", costs.penalty}};
}

std::vector<std::string> model_assumptions(restock::Shortage shortage, const std::string& time_unit,
                                           bool reviewed) {
  return {
      reviewed ? "At each review, a warehouse orders as many lots of its quantity as lift stock on "
                 "hand and on order above its reorder point. Each lot costs one order."
               : "Each warehouse orders its quantity as soon as stock on hand and on order falls "
                 "to its reorder point.",
      "The service level is the chance that an order arrives before stock runs out. The fill rate "
      "is the share of demand met from stock.",
      shortage == restock::Shortage::lost_sales
          ? "Demand that finds no stock is lost."
          : "Demand that finds no stock waits for the next delivery.",
      time_unit.empty() ? "Demand, lead times and holding costs are taken to share one unit of "
                          "time, and costs are per that unit."
                        : "Costs are" + per_time(time_unit) + '.',
      reviewed ? "Where there is a review period, the model counts the wait for a review and the "
                 "customer orders that jump past the reorder point."
               : "The model leaves out the time spent without stock, and large customer orders "
                 "that jump past "
                 "the reorder point."};
}

}  // namespace cli
