#pragma once

#include <restock/planning/detail/together/combinations.hpp>
#include <restock/planning/detail/together/neighbours.hpp>
#include <restock/planning/detail/together/price_search.hpp>

// Among a few items, one that jumps between two prices can leave much of a limit unused. So a few
// parts, the "core", try all combinations of their nearby policies, in ever finer steps.
namespace restock::detail {

class Polish {
 public:
  /// It refers to its arguments, which must outlive it, and changes the selection in `found`.
  Polish(const JointProblem& problem, const PartSolver& solver, PriceSearch::Found& found)
      : problem_(problem),
        solver_(solver),
        selection_(found.selection),
        beyond_(found.beyond),
        first_use_(selection_.use) {
    choose_core();
  }

  /// Lowers the use of `objective` within the other `limits`. A selection that breaks those is
  /// replaced by any that keeps them.
  void lower(std::size_t objective, Amounts limits) {
    // Tuned against enumeration. The last steps are single units and packs.
    constexpr std::array<double, 6> kSteps{0.3, 0.08, 0.02, 4e-3, 5e-4, 5e-5};
    limits[objective] = infinity<double>();
    const Amounts& own = selection_.prices;
    Amounts prices(limits.size());
    for (std::size_t j = 0; own[objective] > 0 && j < limits.size(); ++j)
      prices[j] = is_finite(limits[j]) ? own[j] / own[objective] : 0;
    prices[objective] = 1;
    constexpr int kMaxRounds = 3;  // Tuned: a gain moves the neighbourhoods, which may bring more.
    for (const double step : kSteps) {
      for (int round = 0; round < kMaxRounds; ++round) {
        if (!recombine(objective, limits, prices, step)) break;
      }
    }
  }

 private:
  Option option_in(const std::vector<RowChoice>& choices, const Part& part) const {
    return {choices.data() + part.first, choices.data() + part.last};
  }

  /// The parts that change most at the next price, and then the costliest.
  void choose_core() {
    constexpr std::size_t kCoreParts = 10;  // Tuned: the search grows steeply with it.
    std::vector<std::tuple<double, double, const Part*>> ranked;
    for (const Part& part : problem_.parts()) {
      if (part.role == Role::idle) continue;
      const double cost = problem_.use_of(part, &selection_.choices[part.first])[kCost];
      double jump = 0;
      for (const std::vector<RowChoice>& other : beyond_)
        jump = (std::max)(jump, std::abs(problem_.use_of(part, &other[part.first])[kCost] - cost));
      ranked.emplace_back(-jump, -cost, &part);
    }
    std::sort(ranked.begin(), ranked.end());
    ranked.resize((std::min)(ranked.size(), kCoreParts));
    for (const auto& entry : ranked) core_.push_back(std::get<const Part*>(entry));
  }

  std::vector<Option> seeds(const Part& part) const {
    std::vector<Option> all{option_in(selection_.choices, part)};
    for (const std::vector<RowChoice>& other : beyond_) all.push_back(option_in(other, part));
    if (part.role != Role::free) return all;
    for (const RowChoice& choice : solver_.candidates(part, selection_.prices))
      all.push_back({choice});
    return all;
  }

  /// Returns whether it gained.
  bool recombine(std::size_t objective, const Amounts& limits, const Amounts& prices, double step) {
    std::vector<std::vector<Option>> options(core_.size());
    std::vector<std::vector<Amounts>> uses(core_.size());
    const bool was_within = fits(selection_.use, limits);
    // What the slack is worth, and what the core has paid so far to take it up.
    const double gap =
        was_within ? price_of_slack(selection_.use, limits, prices) +
                         std::abs(priced(selection_.use, prices) - priced(first_use_, prices))
                   : infinity<double>();
    for_each_index(problem_.input().for_each, core_.size(), [&](std::size_t k) {
      options[k] =
          Neighbourhood(problem_, solver_, *core_[k], step).explore(seeds(*core_[k]), prices, gap);
      for (const Option& option : options[k])
        uses[k].push_back(problem_.use_of(*core_[k], option.data()));
    });
    Amounts own(limits.size());
    for (const Part* part : core_)
      problem_.add_use(*part, &selection_.choices[part->first], 1, own);
    Amounts left = limits;
    for (std::size_t j = 0; j < left.size(); ++j) left[j] -= selection_.use[j] - own[j];
    const auto picks = Combinations(uses, objective, left, prices)
                           .beat(was_within ? own[objective] : infinity<double>());
    if (!picks) return false;
    std::vector<RowChoice> choices = selection_.choices;
    for (std::size_t k = 0; k < core_.size(); ++k) {
      const Option& option = options[k][(*picks)[k]];
      std::copy(option.begin(), option.end(), &choices[core_[k]->first]);
    }
    const Amounts use = problem_.use_of(choices);
    if (!fits(use, limits)) return false;  // By rounding.
    selection_.choices = std::move(choices);
    selection_.use = use;
    return true;
  }

  const JointProblem& problem_;
  const PartSolver& solver_;
  Selection& selection_;
  const std::vector<std::vector<RowChoice>>& beyond_;
  Amounts first_use_;
  std::vector<const Part*> core_;
};

}  // namespace restock::detail
