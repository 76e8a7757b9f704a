#pragma once

#include <restock/planning/detail/schedule.hpp>
#include <restock/planning/detail/shared_level.hpp>

// The items of one product, planned from one set of forecasts. They are tied only by the service
// level that they share where none has a target. That level is chosen for the first period, and
// holds until the next plan.
namespace restock::detail {

class ProductPlanner {
 public:
  /// It refers to its arguments, which must outlive it. `members` are the product's items.
  ProductPlanner(const std::vector<Item>& items, const std::vector<Forecast>& forecasts,
                 const std::vector<std::size_t>& members, const CatalogueOptions& options,
                 double lift)
      : items_(items), forecasts_(forecasts), members_(members), options_(options), lift_(lift) {
    // The lift corrects the history's model, which plays no part if the user gave the deviations.
    const bool given = std::all_of(members.begin(), members.end(), [&](std::size_t i) {
      const HorizonDemand demand = forecasts[i].over_horizon(0);
      return demand.given || demand.mean == 0;
    });
    first_lift_ = given ? 0 : lift;
    for (const std::size_t i : members) targets_.push_back(lifted(items[i].target, first_lift_));
  }

  Stocking stocking(std::size_t i, double lift) const {
    return stocking_of(items_[i], forecasts_[i].over_horizon(0), forecasts_[i].is_whole(), lift);
  }

  /// The whole plan for the first period. Throws `InvalidField`, whose index is a place among the
  /// members, if there is none.
  ProductPlan plan_now() {
    const Network<> network = first_network();
    const PlanningGoal goal = lifted(options_.goal, first_lift_);
    ProductPlan product = plan_product(network, goal, targets_);
    if (product.status != Status::converged) return product;
    if (shares_level()) shared_level_ = shifted(product.service_level, -first_lift_);
    bool raised = false;
    for (Eigen::Index i = 0; i < network.size(); ++i)
      raised = settle_by_run(network, i, product.policies[position(i)]) || raised;
    if (raised) add_up_again(product);
    if (goal.target.kind != Target::fill_rate && !has_any_target(targets_))
      compare(network, goal, product);
    take_off_lift(product, first_lift_);
    return product;
  }

  /// Finds only the level to share, for plans that are replayed. Where no level suits all the
  /// items, each takes its own.
  void share_level() try {
    if (!shares_level()) return;
    const Options<> levels = lifted(options_.goal, first_lift_).options;
    shared_level_ = shifted(level_to_share(first_network(), levels), -first_lift_);
  } catch (const InvalidField&) {
    shared_level_.reset();
  }

  /// Call `plan_now` or `share_level` first.
  Scheduler scheduler(std::size_t i, Scheduler::Use use) const {
    return {items_[i], forecasts_[i], {goal_of_item(i), options_.shortage, lift_}, use};
  }

 private:
  bool shares_level() const {
    const auto has_demand = [&](std::size_t i) { return forecasts_[i].over_horizon(0).mean > 0; };
    return options_.goal.target.kind == Target::none && !options_.goal.separate_levels &&
           !has_any_target(targets_) &&
           std::count_if(members_.begin(), members_.end(), has_demand) > 1;
  }

  PlanningGoal goal_of_item(std::size_t i) const {
    PlanningGoal goal = options_.goal;
    goal.target = target_that_counts(items_[i].target, options_.goal);
    if (shared_level_) {
      goal.target = {Target::service_level,
                     std::clamp(*shared_level_, goal.options.min_service_level,
                                goal.options.max_service_level)};
    }
    return goal;
  }

  Network<> first_network() const {
    std::vector<Stocking> stockings;
    stockings.reserve(members_.size());
    for (const std::size_t i : members_) stockings.push_back(stocking(i, first_lift_));
    return network_of(stockings, options_.shortage);
  }

  /// Gives a very steady warehouse the reorder point of a run. Returns whether it did.
  bool settle_by_run(const Network<>& network, Eigen::Index i, Policy& policy) const {
    const PlanningGoal goal = lifted(goal_of_item(members_[position(i)]), first_lift_);
    const auto run =
        raise_by_run(network, i, {0, policy.order_quantity, policy.reorder_point}, goal);
    if (!run) return false;
    policy.reorder_point = run->reorder_point;
    policy.expected = performance(run->alone, 0, policy.order_quantity, policy.reorder_point);
    return true;
  }

  static void add_up_again(ProductPlan& product) {
    product.cost = {};
    product.true_cost = 0;
    product.service_level = 1;
    for (const Policy& each : product.policies) {
      product.cost += each.expected.cost;
      product.true_cost += each.expected.true_cost;
      product.service_level = (std::min)(product.service_level, each.expected.service_level);
    }
    product.cost_gap = product.cost.total();
  }

  const std::vector<Item>& items_;
  const std::vector<Forecast>& forecasts_;
  const std::vector<std::size_t>& members_;
  const CatalogueOptions& options_;
  double lift_;
  double first_lift_;
  std::vector<Target> targets_;         ///< Lifted.
  std::optional<double> shared_level_;  ///< Before the lift.
};

}  // namespace restock::detail
