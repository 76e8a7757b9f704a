#pragma once

#include <memory>
#include <restock/hub/detail/pricing.hpp>
#include <restock/solve/detail/policy_search.hpp>

// One plan that the search tries. The search sets the quantities and the hub's reorder point, and
// the warehouses' reorder points follow from the goal.
namespace restock::detail {

struct HubTrial {
  HubPolicies policies{};  ///< The sites'.
  std::vector<double> sold{};
  double log_odds = 0;  ///< Of the shared level, if there is one.
  double cost = infinity<double>();
  std::shared_ptr<HubDemand> asked{};  ///< For its quantities.
};

class TrialPricer {
 public:
  /// It refers to its arguments, which must outlive it. Every warehouse gets `least_fill_rate`,
  /// whatever its goal.
  TrialPricer(const Echelons& echelons, const SearchGoal& goal, double least_fill_rate)
      : echelons_(echelons), goal_(goal), least_fill_rate_(least_fill_rate) {}

  bool shares_level() const { return goal_.fill_rates.empty(); }
  Range<double> log_odds() const {
    const auto of = [](double level) { return std::log(level / (1 - level)); };
    return {of(goal_.options.min_service_level), of(goal_.options.max_service_level)};
  }

  /// Call it whenever the warehouses' quantities have changed.
  void ask(HubTrial& trial, const Resolution& resolution) const {
    trial.asked = std::make_shared<HubDemand>(
        demand_on_hub(echelons_, trial.policies, trial.sold, resolution));
  }

  /// The nearest policy that the hub may have. Its quantity must be allowed.
  StockPolicy allowed(HubDemand& asked, StockPolicy hub) const {
    const double divisor = common_divisor(asked.divisor(), hub.order_quantity);
    // With lost sales a negative position could deadlock. Plain −0 would be shown with its sign.
    const double lowest = echelons_.loses_sales() || !allows_negative_position(asked)
                              ? 0 - divisor
                              : -hub.order_quantity;
    hub.reorder_point =
        (std::max)(multiple_below(hub.reorder_point + divisor / 2, divisor), lowest);
    if (goal_.min_hub_fill_rate == 0) return hub;
    constexpr double kFineShare = 1e-4;  // Of the hub's quantity, where nothing else gives a unit.
    const double unit = divisor > 0 ? divisor : kFineShare * hub.order_quantity;
    hub.reorder_point += unit * least_count(0.0, [&](double units) {
                           return Supply(echelons_.hub(), asked,
                                         {hub.order_quantity, hub.reorder_point + unit * units})
                                      .fill_rate() >= goal_.min_hub_fill_rate;
                         });
    return hub;
  }

  Supplied supply(const HubTrial& trial) const {
    return supplied(echelons_, *trial.asked, trial.policies.hub);
  }

  /// Sets the warehouses' reorder points, and the cost.
  void price(HubTrial& trial, const Supplied& network) const {
    trial.cost = network.hub.cost.total();
    for (std::size_t k = 0; k < network.sites.size(); ++k) {
      StockPolicy& policy = trial.policies.warehouses[k];
      const ReviewedStock<double> stock(network.sites[k], 0);
      const auto least_for = [&](const Goal<double>& goal) {
        PointSearch<double> search(stock, goal);
        search.start_from(policy.order_quantity, policy.reorder_point);
        return search.least(policy.order_quantity);
      };
      ReviewedPolicy found = least_for(goal_of(k, trial));
      if (1 - found.unmet < least_fill_rate_) found = least_for({least_fill_rate_});
      policy.reorder_point = found.point;
      if (echelons_.loses_sales()) trial.sold[k] = 1 - found.unmet;
      trial.cost += found.cost;
    }
  }

  /// The same at the cheapest level.
  void price_levels(HubTrial& trial, const Supplied& network) const {
    price(trial, network);
    if (!shares_level()) return;
    // Tuned. In whole units the cost is a staircase, which the margin lets the scan cross.
    constexpr ScanStyle kSmooth{/*step=*/0.3, /*tolerance=*/0.02};
    constexpr ScanStyle kStairs{/*step=*/0.12, /*tolerance=*/0.02, /*margin=*/0.01, /*dips=*/2};
    const HubTrial start = trial;
    const auto cost_at = [&](double log_odds) {
      if (log_odds == start.log_odds) return start.cost;
      HubTrial tried = trial;
      tried.log_odds = log_odds;
      price(tried, network);
      if (tried.cost < trial.cost) trial = tried;
      return tried.cost;
    };
    line_minimum(cost_at, start.log_odds,
                 {log_odds().low, log_odds().high, echelons_.is_whole() ? kStairs : kSmooth});
  }

  /// Gives each warehouse the quantity that is best for itself, with these waits.
  void choose_quantities(HubTrial& trial, const Supplied& network) const {
    for (std::size_t k = 0; k < network.sites.size(); ++k) {
      const ReviewedStock<double> stock(network.sites[k], 0);
      const StockChoice<double> best =
          PolicySearch<double>(stock, goal_of(k, trial), Storage<double>({})).solve();
      if (best.found) trial.policies.warehouses[k] = {best.quantity, best.cover.reorder_point};
    }
  }

 private:
  Goal<double> goal_of(std::size_t k, const HubTrial& trial) const {
    const std::vector<double>& targets = goal_.fill_rates;
    if (!shares_level())
      return {(std::max)(targets[targets.size() == 1 ? 0 : echelons_.sites()[k].index],
                         least_fill_rate_)};
    const double level =
        std::clamp(1 / (1 + std::exp(-trial.log_odds)), goal_.options.min_service_level,
                   goal_.options.max_service_level);
    const NormalPoint<double> at = normal_point_at(level);
    return {std::nullopt, at, at};
  }

  const Echelons& echelons_;
  const SearchGoal& goal_;
  double least_fill_rate_;
};

}  // namespace restock::detail
