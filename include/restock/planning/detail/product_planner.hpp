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
    first_lift_ = this->lift(0);
    for (const std::size_t i : members) targets_.push_back(lifted(items[i].target, first_lift_));
  }

  /// The lift corrects the history's model, which plays no part if the user gave the deviations.
  double lift(std::size_t period) const {
    const bool given = std::all_of(members_.begin(), members_.end(), [&](std::size_t i) {
      const HorizonDemand demand = forecasts_[i].over_horizon(period);
      return demand.given || demand.mean == 0;
    });
    return given ? 0 : lift_;
  }

  Stocking stocking(std::size_t i, std::size_t period, double lift) const {
    return stocking_of(items_[i], forecasts_[i].over_horizon(period), forecasts_[i].is_whole(),
                       lift);
  }

  /// Throws as `network_of` does.
  Network<> network(std::size_t period) const {
    const double own_lift = lift(period);
    std::vector<Stocking> stockings;
    stockings.reserve(members_.size());
    for (const std::size_t i : members_) stockings.push_back(stocking(i, period, own_lift));
    return network_of(stockings, options_.shortage);
  }

  /// The whole plan for the first period. Throws `InvalidField`, whose index is a place among the
  /// members, if there is none.
  ProductPlan plan_now() {
    const Network<> network = this->network(0);
    const PlanningGoal goal = lifted(options_.goal, first_lift_);
    ProductPlan product = plan_product(network, goal, targets_);
    if (product.status != Status::converged) return product;
    if (shares_level()) shared_level_ = shifted(product.service_level, -first_lift_);
    bool raised = false;
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      const PlanningGoal own = lifted(goal_of_item(members_[position(i)]), first_lift_);
      raised = settle_by_run(network, i, own, product.policies[position(i)]) || raised;
    }
    if (raised) add_up(product);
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
    shared_level_ = shifted(level_to_share(network(0), levels), -first_lift_);
  } catch (const InvalidField&) {
    shared_level_.reset();
  }

  /// Call `plan_now` or `share_level` first.
  Scheduler scheduler(std::size_t i, Scheduler::Use use) const {
    return {items_[i], forecasts_[i], {goal_of_item(i), options_.shortage, lift_}, use};
  }

  /// For an item under shared limits. It refers to `allotment`.
  Scheduler scheduler(std::size_t i, Scheduler::Use use, const Allotment& allotment) const {
    // What the lift left of a low floor may be under any target that the solvers take.
    constexpr double kLeastTarget = 0.501;
    PlanningGoal goal = options_.goal;
    goal.target = allotment.target;
    if (goal.target.kind != Target::none &&
        (options_.shortage == Shortage::backorders || goal.target.value == 0))
      goal.target.value = (std::max)(goal.target.value, kLeastTarget);
    return {items_[i], forecasts_[i], {goal, options_.shortage, lift_, &allotment}, use};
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
