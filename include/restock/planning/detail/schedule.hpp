#pragma once

#include <restock/planning/detail/dials.hpp>
#include <restock/planning/detail/steady.hpp>

// One item's policy for each period to come. Each is the solver's for the demand forecast over that
// period's horizon. A replay needs millions, so there a period whose forecast is near one that was
// solved borrows that policy.
namespace restock::detail {

/// What shared limits leave an item in one period. Until the next plan it keeps that service, and
/// that price on its stock.
struct Allotment {
  Target target;  ///< Before the lift.
  double holding_cost;
  std::optional<PeriodPlan>
      policy{};  ///< Nothing if it took no part. A quantity of 0 is not stocked.
};

/// What one item is planned for, before the lift.
struct ItemGoal {
  PlanningGoal goal;  ///< Its target is the item's own, the level that its product shares, or its
                      ///< allotment's.
  Shortage shortage;
  double lift;
  const Allotment* allotment = nullptr;  ///< For the first period.
};

class Scheduler {
 public:
  /// A `replay` is for the past: its plans may be borrowed, and have their dials.
  enum class Use { schedule, replay };

  /// It refers to `item` and `forecast`, which must outlive it.
  Scheduler(const Item& item, const Forecast& forecast, const ItemGoal& goal, Use use)
      : item_(item), forecast_(forecast), goal_(goal), use_(use) {}

  /// Takes `policy` for the first period, and for all with the same forecast.
  void start_with(const Policy& policy) {
    Solved first{forecast_.over_horizon(0)};
    first.plans.plan = {0, policy.order_quantity, policy.reorder_point};
    solved_.push_back(first);
  }

  DialledPlan plan(std::size_t period) {
    const HorizonDemand demand = forecast_.over_horizon(period);
    DialledPlan plans;
    if (demand.mean > 0) {
      const auto near_by = std::find_if(solved_.rbegin(), solved_.rend(), [&](const Solved& one) {
        return serves(one.demand, demand);
      });
      plans =
          moved(near_by != solved_.rend() ? *near_by : solved_.emplace_back(solve(demand)), demand);
    }
    plans.plan.demand_mean = forecast_.mean(period);
    return plans;
  }

 private:
  struct Solved {
    HorizonDemand demand;
    DialledPlan plans{};
    bool whole = false;
    double highest = infinity<double>();  ///< The greatest reorder point that fits.
  };

  bool serves(const HorizonDemand& solved, const HorizonDemand& wanted) const {
    // Tuned: a fifth of this share changed real catalogues' replays by under 0.2 points.
    constexpr double kNear = 0.1;
    if (use_ == Use::replay) return std::abs(wanted.mean - solved.mean) <= kNear * solved.mean;
    return is_same(solved, wanted);
  }

  /// The reorder points follow the mean, and the stock beyond it follows the deviation.
  DialledPlan moved(const Solved& from, const HorizonDemand& to) const {
    if (is_same(from.demand.mean, to.mean)) return from.plans;
    const double wait = item_.warehouse.lead_time + item_.warehouse.review_period.value_or(1) / 2;
    const double scale =
        from.demand.variance > 0 ? std::sqrt(to.variance / from.demand.variance) : 1;
    const auto move = [&](double& point) {
      point = wait * to.mean + (point - wait * from.demand.mean) * scale;
      point = (std::min)(from.whole ? std::round(point) : point, from.highest);
      if (goal_.shortage == Shortage::lost_sales) point = (std::max)(point, 0.0);
    };
    DialledPlan plans = from.plans;
    move(plans.plan.reorder_point);
    for (double& point : plans.points) move(point);
    return plans;
  }

  /// A family that suits today's demand may not suit another period's. Gamma then stands in.
  Network<> network_for(Stocking stocking) const {
    try {
      return network_of({stocking}, goal_.shortage);
    } catch (const InvalidField&) {
      stocking.family = Family::gamma;
      return network_of({stocking}, goal_.shortage);
    }
  }

  Solved solve(const HorizonDemand& demand) const {
    const double lift = demand.given ? 0 : goal_.lift;
    const PlanningGoal goal = lifted(goal_.goal, lift);
    Stocking stocking = stocking_of(item_, demand, forecast_.is_whole(), lift);
    if (goal_.allotment != nullptr) stocking.warehouse.holding_cost = goal_.allotment->holding_cost;
    const Network<> network = network_for(stocking);
    Solved solved{demand};
    solved.whole = stocking.units == Units::whole;
    const double room = Storage<double>(goal.options).room(network, 0);
    PeriodPlan& plan = solved.plans.plan;
    try {
      const std::optional<PeriodPlan> given = allotted();
      plan = given ? *given : policy_for(network, goal);
    } catch (const InvalidField&) {
      plan = policy_in_room(stocking, goal, room);
      solved.plans.crowded = true;
    }
    if (plan.order_quantity == 0) {
      solved.plans.allowance.fill(1);
      solved.highest = 0;
      return solved;
    }
    solved.highest =
        solved.whole ? std::floor(room - plan.order_quantity) : room - plan.order_quantity;
    if (use_ == Use::replay) set_dials(network, stocking, solved);
    const auto run = raise_by_run(network, 0, plan, goal);
    if (!run) return solved;
    for (double& point : solved.plans.points) point += run->reorder_point - plan.reorder_point;
    plan.reorder_point = run->reorder_point;
    return solved;
  }

  /// The allotment's policy, for the first period; and for all, if that is to stock nothing.
  std::optional<PeriodPlan> allotted() const {
    if (goal_.allotment == nullptr) return std::nullopt;
    const std::optional<PeriodPlan>& policy = goal_.allotment->policy;
    return policy && (solved_.empty() || policy->order_quantity == 0) ? policy : std::nullopt;
  }

  static PeriodPlan policy_for(const Network<>& network, const PlanningGoal& goal) {
    const Plan<> plan = solve_for(network, goal.target, goal.options);
    // Negative stock is a fault of the textbook's cost, and the policy can still be run.
    if (!plan.converged() && plan.status != Status::negative_stock) {
      throw InvalidField("warehouse", 0, "forecast",
                         std::string("has a period for which the solver finds no policy (") +
                             to_string(plan.status) + "); check its size and unit");
    }
    return {0, plan.order_quantity[0], plan.reorder_point[0]};
  }

  /// Where the goal does not fit, the store is kept full by small orders; by none, if not even the
  /// least fits.
  PeriodPlan policy_in_room(Stocking stocking, const PlanningGoal& goal, double room) const {
    constexpr double kLotsPerRoom = 4;  // Tuned: smaller lots add little service, and many orders.
    stocking.warehouse.max_stock = infinity<double>();
    const Network<> roomy = network_for(stocking);
    const double free = policy_for(roomy, goal).order_quantity;
    const double quantity =
        allowed_neighbours(roomy.warehouse(0), (std::min)(free, room / kLotsPerRoom)).low;
    if (quantity > room) return {};
    const double point = room - quantity;
    return {0, quantity, stocking.units == Units::whole ? std::floor(point) : point};
  }

  void set_dials(const Network<>& network, Stocking stocking, Solved& solved) const {
    const PeriodPlan& plan = solved.plans.plan;
    Target promise = goal_.goal.target;
    if (promise.kind == Target::none) {
      const double level =
          performance(network, 0, plan.order_quantity, plan.reorder_point).service_level;
      const Options<>& bounds = goal_.goal.options;
      promise = {Target::service_level,
                 std::clamp(shifted(level, -goal_.lift), bounds.min_service_level,
                            bounds.max_service_level)};
    }
    // A replay has no late deliveries, so the stock that is held against them must not count as
    // spare.
    std::optional<Network<>> punctual;
    if (std::exchange(stocking.warehouse.lead_time_sd, 0) > 0) punctual = network_for(stocking);
    const ReviewedStock<double> stock(punctual ? *punctual : network, 0);
    const PointSearch<double> search(stock, {promise.value});
    const auto wanted = [&](double dial) { return log_odds_of(lifted(promise.value, dial)); };
    const ServiceCurve curve(search, promise.kind, plan.order_quantity, plan.reorder_point,
                             solved.highest, {wanted(kDials.front()), wanted(kDials.back())});
    solved.plans.measure = promise.kind;
    for (std::size_t dial = 0; dial < kDials.size(); ++dial) {
      const LinePoint least = curve.least_for(wanted(kDials[dial]));
      solved.plans.points[dial] = least.x;
      solved.plans.allowance[dial] = 1 / (1 + std::exp(least.value - kDials[dial]));
    }
  }

  const Item& item_;
  const Forecast& forecast_;
  ItemGoal goal_;
  Use use_;
  std::vector<Solved> solved_;
};

}  // namespace restock::detail
