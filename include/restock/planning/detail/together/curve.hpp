#pragma once

#include <restock/planning/detail/together/allocator.hpp>

// What else a manager could choose: the stock and service at other prices, and under today's
// policy.
namespace restock::detail {

/// The price of service moves if there is one, and otherwise that of money. Each point keeps to the
/// room, if it can.
inline std::vector<Standing> curve_of(const Allocation& allocation) {
  // Both are tuned. The price is doubled and halved so many times, which spans the usual targets.
  constexpr int kDoublings = 5;
  constexpr double kRentTolerance = 0.1;
  const JointProblem& whole = allocation.problem;
  const Tariff tariff(whole);
  const std::optional<JointProblem> sample = sample_of(whole);
  const PriceSearch search(sample ? *sample : whole, tariff);
  const std::size_t moving = whole.has_overall_target() ? kUnmet : kValue;
  const double own = allocation.places[moving].x;
  const auto use_at = [&](double place, std::vector<PriceGuess>& guesses) {
    guesses[moving].x = place;
    return search.find_rents(guesses, kRentTolerance).use;
  };
  // A sample's error is nearly the same at every price, so it is taken out at the plan's.
  std::vector<PriceGuess> start = allocation.places;
  const Amounts& known = allocation.selection.use;
  const Amounts sampled = sample ? use_at(own, start) : known;
  const double centre = own > 0 ? own : tariff.usual(moving);
  std::vector<Standing> curve{allocation.report.plan};
  for (const int way : {-1, 1}) {
    std::vector<PriceGuess> guesses = start;
    for (int doublings = way < 0 ? 0 : 1; doublings <= kDoublings; ++doublings) {
      const double place =
          std::clamp(centre + way * doublings * std::log(2.0), 0.0, tariff.highest(moving));
      if (place == guesses[moving].x) continue;
      Amounts use = use_at(place, guesses);
      if (!sample && !std::equal(use.begin() + kFirstRoom, use.end(),
                                 whole.limits().begin() + kFirstRoom, std::less_equal<>()))
        continue;
      for (std::size_t j = 0; j < use.size(); ++j)
        use[j] *= sampled[j] > 0 ? known[j] / sampled[j] : 1;
      // Without a floor the curve goes on down to no stock, where nobody would choose.
      if (2 * use[kUnmet] < whole.demand() || use[kUnmet] < known[kUnmet])
        curve.push_back(whole.standing(use));
    }
  }
  return curve;
}

/// Where a budget buys fill rate, the curve is of the cheapest plans around that fill rate. It
/// shows what the smaller orders cost.
inline std::vector<Standing> cheapest_curve(const Allocation& bought) {
  constexpr Range<double> kUsualTargets{0.9, 0.99};  // The curve reaches well beyond both.
  const JointInput& input = bought.problem.input();
  PlanningGoal goal = input.goal;
  goal.target = {Target::fill_rate,
                 std::clamp(bought.report.plan.fill_rate, kUsualTargets.low, kUsualTargets.high)};
  SharedLimits limits = input.limits;
  limits.budget = infinity<double>();
  if (limits.overall == Overall::none) limits.overall = Overall::units;
  const Allocation cheapest =
      Allocator().run({input.rows, goal, limits, input.for_each}, Effort::met);
  return cheapest.report.refusals.empty() ? curve_of(cheapest) : std::vector<Standing>();
}

/// By rising stock, and without the points that repeat another.
inline void put_in_order(std::vector<Standing>& curve) {
  std::stable_sort(curve.begin(), curve.end(), [](const Standing& a, const Standing& b) {
    return a.stock_value < b.stock_value;
  });
  const auto same = [](const Standing& a, const Standing& b) {
    constexpr double kSameShare = 1e-6;
    return b.stock_value - a.stock_value <= kSameShare * b.stock_value &&
           std::abs(a.fill_rate - b.fill_rate) <= kSameShare;
  };
  curve.erase(std::unique(curve.begin(), curve.end(), same), curve.end());
}

inline std::optional<Standing> current_standing(const Allocation& allocation) {
  const std::vector<Row>& rows = allocation.problem.rows();
  const auto has_current = [](const Row& row) {
    return row.terms.current_reorder_point.has_value();
  };
  if (std::none_of(rows.begin(), rows.end(), has_current)) return std::nullopt;
  std::vector<RowChoice> choices = allocation.selection.choices;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Row& row = rows[i];
    const std::optional<double>& point = row.terms.current_reorder_point;
    if (!point || row.warehouse().demand_mean == 0) continue;
    Policy& policy = choices[i].policy;
    if (row.terms.current_order_quantity > 0.0)
      policy.order_quantity = row.terms.current_order_quantity.value_or(0);
    if (policy.order_quantity == 0) continue;
    policy.expected = planned_performance(*row.network, row.index, policy.order_quantity, *point,
                                          choices[i].planning_cost);
  }
  return allocation.problem.standing(allocation.problem.use_of(choices));
}

inline std::optional<Standing> far_cheaper(const LimitReport& report, double budget) {
  constexpr double kFarDearer = 1.25;
  if (!report.buys_fill_rate || report.curve.empty()) return std::nullopt;
  const Standing& cheap =
      std::find_if(report.curve.begin() + 1, report.curve.end(),
                   [&](const Standing& at) { return at.stock_value > budget; })[-1];
  return report.plan.cost > kFarDearer * cheap.cost ? std::optional(cheap) : std::nullopt;
}

/// Adds the curve, and today's policy.
inline void add_curve(const Allocation& allocation, LimitReport& report) {
  report.current = current_standing(allocation);
  for (const Row& row : allocation.problem.rows()) {
    if (row.warehouse().demand_mean > 0 && !row.terms.current_reorder_point)
      ++report.without_current;
  }
  const std::vector<Part>& parts = allocation.problem.parts();
  const auto moves = [](const Part& part) {
    return part.role == Role::free || part.role == Role::penalty;
  };
  if (std::none_of(parts.begin(), parts.end(), moves)) return;
  try {
    report.curve = report.buys_fill_rate ? cheapest_curve(allocation) : curve_of(allocation);
  } catch (const PartsRefused&) {
    return;  // A solver failed at a price far from the plan's, which still stands.
  }
  put_in_order(report.curve);
  report.far_cheaper = far_cheaper(report, allocation.problem.limits()[kValue]);
}

}  // namespace restock::detail
