#pragma once

#include <restock/planning/detail/together/price_line.hpp>
#include <restock/planning/detail/together/selection.hpp>

// A joint plan as the search leaves it, and in the terms of those who asked for it.
namespace restock::detail {

struct Allocation {
  JointProblem problem;  ///< Without the products that were refused.
  Selection selection{};
  std::vector<PriceGuess> places{};  ///< Of the prices; see tariff.hpp.
  std::vector<double> holding{};     ///< Each row's holding cost at those prices.
  LimitReport report{};

  /// They still have the lift. None claims to be the cheapest, since it is so only among the
  /// others.
  std::vector<ProductPlan> product_plans(std::size_t count) const {
    std::vector<ProductPlan> plans(count);
    for (std::size_t i = 0; i < problem.rows().size(); ++i) {
      const RowChoice& choice = selection.choices[i];
      ProductPlan& plan = plans[problem.rows()[i].product];
      if (plan.policies.empty()) plan.status = Status::converged;
      if (choice.status != Status::converged) plan.status = choice.status;
      plan.bound = choice.bound;
      plan.planning_cost = plan.planning_cost || choice.planning_cost;
      plan.policies.push_back(choice.policy);
    }
    for (ProductPlan& plan : plans) add_up(plan);
    return plans;
  }
};

inline LimitReport report_on(const JointProblem& problem, const Selection& selection) {
  constexpr double kPoint = 0.01;
  const Amounts& prices = selection.prices;
  LimitReport report;
  report.plan = problem.standing(selection.use);
  report.buys_fill_rate = problem.buys_fill_rate();
  const double unit = problem.buys_fill_rate() && problem.demand() > 0 ? problem.demand() : 1;
  report.budget_price = prices[kValue] / unit;
  for (std::size_t j = kFirstRoom; j < prices.size(); ++j) {
    report.room_used.push_back(selection.use[j]);
    report.rent.push_back(prices[j] / unit);
  }
  if (problem.buys_fill_rate()) return report;
  report.fill_rate_price = prices[kUnmet] * problem.demand() * kPoint;
  // Any plan within the limits costs at least its priced use, less the price of the limits.
  double least = selection.least_priced;
  for (std::size_t j = 0; j < prices.size(); ++j) {
    if (is_finite(problem.limits()[j])) least -= prices[j] * problem.limits()[j];
  }
  if (!std::isnan(least)) report.cost_gap = (std::max)(report.plan.cost - least, 0.0);
  return report;
}

/// The limits that `use` breaks, each with the nearest that would do.
inline std::vector<InvalidField> unmet_limits(const JointProblem& problem, const Amounts& use) {
  const Amounts& limits = problem.limits();
  const auto refusal = [](const char* owner, std::size_t index, const char* field, double limit,
                          const char* nearest, double value) {
    return InvalidField(owner, static_cast<Eigen::Index>(index), field,
                        "is " + number_text(limit) + ", but no plan fits: " + nearest +
                            " is about " + number_text(value));
  };
  if (use[kUnmet] > limits[kUnmet]) {
    return {refusal("limits", 0, "fill_rate", problem.input().goal.target.value,
                    "the highest that can be reached",
                    1 - rounded_up_for_message(use[kUnmet] / problem.demand()))};
  }
  // Where limits bind together, another search ends a little elsewhere. Tuned: this covers that.
  constexpr double kMargin = 1.001;
  const bool alone = std::count_if(limits.begin(), limits.end(), is_finite<double>) == 1;
  const auto least = [&](std::size_t j) {
    return rounded_up_for_message(alone ? use[j] : kMargin * use[j]);
  };
  std::vector<InvalidField> refusals;
  for (std::size_t j = kFirstRoom; j < use.size(); ++j) {
    if (use[j] > limits[j])
      refusals.push_back(
          refusal("site", j - kFirstRoom, "room", limits[j], "the least that would do", least(j)));
  }
  if (use[kValue] > limits[kValue])
    refusals.push_back(
        refusal("limits", 0, "budget", limits[kValue], "the least that would do", least(kValue)));
  return refusals;
}

}  // namespace restock::detail
