#pragma once

#include <queue>
#include <restock/planning/detail/together/part_solver.hpp>

// A choice for every row, and how the slack that prices leave is taken up. Between two prices on
// either side of a limit, some parts change their policy. As many of those as fit take the policy
// of the lower price.
namespace restock::detail {

struct Selection {
  std::vector<RowChoice> choices;
  Amounts use;
  Amounts prices;
  /// A bound under the priced use of any selection, or NaN.
  double least_priced = std::numeric_limits<double>::quiet_NaN();
};

inline bool fits(const Amounts& use, const Amounts& limits) {
  return std::equal(use.begin(), use.end(), limits.begin(), std::less_equal<>());
}

/// What is left of the limits, at their prices.
inline double price_of_slack(const Amounts& use, const Amounts& limits, const Amounts& prices) {
  double sum = 0;
  for (std::size_t j = 0; j < use.size(); ++j) {
    if (is_finite(limits[j])) sum += prices[j] * (limits[j] - use[j]);
  }
  return sum;
}

/// Gives parts of one selection the choices of others, where that gains and keeps the limits.
class SlackTaker {
 public:
  /// It refers to its arguments, which must outlive it. What has no limit counts at its price.
  SlackTaker(const JointProblem& problem, const Amounts& limits, Selection& selection)
      : problem_(problem), limits_(limits), selection_(selection) {}

  /// `nested` says that the selection and the first other already sit on an inner stage's limits.
  void take_from(const std::vector<std::vector<RowChoice>>& others, bool nested) {
    // Tuned: a change that frees one limit lets in others that it had kept out.
    constexpr int kMaxSweeps = 8;
    if (nested) blend(others.front());
    bool changed = true;
    for (int sweep = 0; changed && sweep < (nested ? kMaxSweeps : 1); ++sweep) {
      changed = false;
      for (const std::vector<RowChoice>& other : others) {
        for (const auto& [rate, part] : best_first(other)) changed = take(*part, other) || changed;
      }
    }
    selection_.use = problem_.use_of(selection_.choices);
  }

 private:
  void add_change(const Part& part, const std::vector<RowChoice>& other, Amounts& use) const {
    problem_.add_use(part, &selection_.choices[part.first], -1, use);
    problem_.add_use(part, &other[part.first], 1, use);
  }

  double unlimited_cost(const Amounts& use) const {
    double sum = 0;
    for (std::size_t j = 0; j < use.size(); ++j)
      sum += is_finite(limits_[j]) ? 0 : selection_.prices[j] * use[j];
    return sum;
  }

  /// Where two selections both sit on a second limit, the parts that gain would break it. So all
  /// take their turn, and one that does not fit waits for others to make room.
  void blend(const std::vector<RowChoice>& other) {
    const Selection before = selection_;
    std::queue<const Part*> waiting;
    for (const Part& part : problem_.parts()) {
      if (!take(part, other)) waiting.push(&part);
      while (!waiting.empty() && take(*waiting.front(), other)) waiting.pop();
    }
    if (unlimited_cost(selection_.use) > unlimited_cost(before.use)) selection_ = before;
  }

  /// The parts that would gain, by what they spend of the limits for each unit of gain.
  std::vector<std::pair<double, const Part*>> best_first(
      const std::vector<RowChoice>& other) const {
    // Tuned: where a gain is under this share of the sum, it is rounding.
    constexpr double kRounding = 1e-15;
    const double least_gain = kRounding * priced(selection_.use, selection_.prices);
    std::vector<std::pair<double, const Part*>> changes;
    Amounts change(limits_.size());
    for (const Part& part : problem_.parts()) {
      std::fill(change.begin(), change.end(), 0);
      add_change(part, other, change);
      const double gain = -unlimited_cost(change);
      const double spent = priced(change, selection_.prices) + gain;
      if (gain > least_gain) changes.emplace_back(spent / gain, &part);
    }
    std::sort(changes.begin(), changes.end());
    return changes;
  }

  bool take(const Part& part, const std::vector<RowChoice>& other) {
    tried_ = selection_.use;
    add_change(part, other, tried_);
    if (!fits(tried_, limits_)) return false;
    selection_.use = tried_;
    std::copy(other.data() + part.first, other.data() + part.last, &selection_.choices[part.first]);
    return true;
  }

  const JointProblem& problem_;
  const Amounts& limits_;
  Selection& selection_;
  Amounts tried_;
};

}  // namespace restock::detail
