#pragma once

#include <restock/planning/catalogue_plan.hpp>

// Lost sales under steady demand defeat any formula, because the order cycle locks to the reviews.
// The solvers then run each policy that they try, which is slow, and finds quantities that are
// cheap only at one exact level of demand. A forecast is never that exact. So the policy comes from
// the formula, and where demand is very steady a run may then raise its reorder point. It never
// lowers it, and goes a little further than the run asks, since the least r that a run allows lies
// on the edge of a cliff.
namespace restock::detail {

inline Goal<double> goal_of(const Target& target, const Options<>& options) {
  if (target.kind == Target::fill_rate) return {target.value};
  const bool fixed = target.kind == Target::service_level;
  return {std::nullopt, normal_point_at(fixed ? target.value : options.min_service_level),
          normal_point_at(fixed ? target.value : options.max_service_level)};
}

inline bool is_very_steady(const Warehouse<>& w) {
  // Tuned: one review period's demand is this many deviations over the horizon, or more. A
  // lower limit takes far longer, and gave real catalogues more stock for the same service.
  constexpr double kDeviations = 6;
  const double review = w.review_period.value_or(0);
  return w.demand_mean * review > kDeviations * w.demand_sd * std::sqrt(w.lead_time + review);
}

/// A reorder point that a run has raised, and its warehouse as `performance` must see it.
struct RunPoint {
  double reorder_point;
  Network<> alone;
};

/// Nothing if `policy` stands.
inline std::optional<RunPoint> raise_by_run(const Network<>& network, Eigen::Index i,
                                            const PeriodPlan& policy, const PlanningGoal& goal) {
  if (network.shortage() != Shortage::lost_sales || !is_very_steady(network.warehouse(i)) ||
      (has_planning_cost(network, i) && goal.target.kind != Target::fill_rate))
    return std::nullopt;
  Network<> alone = NetworkAccess::alone(network, i);
  NetworkAccess::set_level_moves(alone, false);
  const ReviewedStock<double> stock(alone, 0);
  PointSearch<double> search(stock, goal_of(goal.target, goal.options));
  const double quantity = policy.order_quantity;
  // One run shows whether r is enough for a target.
  if (goal.target.kind != Target::none && search.fits(quantity, policy.reorder_point + quantity))
    return std::nullopt;
  const double room = Storage<double>(goal.options).room(alone, 0);
  const ReviewedPolicy found = search.best(quantity, room);
  if (!is_finite(found.cost) || found.point <= policy.reorder_point) return std::nullopt;
  // Tuned, in deviations of a period: about the error of a level from a year of months.
  constexpr double kClearOfCliff = 0.5;
  const double clear = found.point + kClearOfCliff * alone.warehouse(0).demand_sd;
  const double point =
      (std::min)(search.is_whole() ? std::ceil(clear) : clear, search.top(quantity, room));
  // Service need not rise with r.
  const bool meets = search.fits(quantity, point + quantity);
  return RunPoint{meets ? point : found.point, std::move(alone)};
}

/// Gives a very steady warehouse the reorder point of a run. Returns whether it did.
inline bool settle_by_run(const Network<>& network, Eigen::Index i, const PlanningGoal& goal,
                          Policy& policy) {
  const auto run = raise_by_run(network, i, {0, policy.order_quantity, policy.reorder_point}, goal);
  if (!run) return false;
  policy.reorder_point = run->reorder_point;
  policy.expected = performance(run->alone, 0, policy.order_quantity, policy.reorder_point);
  return true;
}

}  // namespace restock::detail
