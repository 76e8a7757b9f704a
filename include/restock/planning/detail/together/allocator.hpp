#pragma once

#include <restock/planning/detail/together/allocation.hpp>
#include <restock/planning/detail/together/polish.hpp>
#include <restock/planning/detail/together/sample.hpp>

// The steps of a joint plan: prices from a sample, prices for the whole, the slack taken up, and a
// report of what the limits cost or why they cannot be met.
namespace restock::detail {

enum class Effort {
  rough,  ///< For the plans of a replay: the limits are met to a few percent.
  met,    ///< They are met, and little is left slack.
  full    ///< The plan is also polished, and its gap is proved where that can be.
};

/// Each run starts from the prices of the last.
class Allocator {
 public:
  /// A product that has no plan is left out, and is among the report's refusals.
  Allocation run(const JointInput& input, Effort effort) {
    std::vector<InvalidField> refusals;
    for (std::vector<Row> rows = input.rows;;) {  // Each turn but the last drops some rows.
      Allocation allocation{
          JointProblem({std::move(rows), input.goal, input.limits, input.for_each})};
      try {
        allocate(allocation, effort);
        std::vector<InvalidField>& all = allocation.report.refusals;
        std::sort(
            refusals.begin(), refusals.end(),
            [](const InvalidField& a, const InvalidField& b) { return a.index() < b.index(); });
        all.insert(all.begin(), refusals.begin(), refusals.end());
        return allocation;
      } catch (const PartsRefused& refused) {
        refusals.insert(refusals.end(), refused.items.begin(), refused.items.end());
        rows = without(allocation.problem.rows(), refused.items);
      }
    }
  }

 private:
  static std::vector<Row> without(std::vector<Row> rows,
                                  const std::vector<InvalidField>& refusals) {
    std::set<std::size_t> items;
    std::set<std::size_t> products;
    for (const InvalidField& error : refusals) items.insert(position(error.index()));
    for (const Row& row : rows) {
      if (items.count(row.item) > 0) products.insert(row.product);
    }
    const auto is_refused = [&](const Row& row) { return products.count(row.product) > 0; };
    rows.erase(std::remove_if(rows.begin(), rows.end(), is_refused), rows.end());
    return rows;
  }

  /// How near the prices on either side of a limit come, as a share. Mixing their plans costs about
  /// its square. All are tuned: a few rows can afford many passes, unless the searches are nested.
  static double tolerance(const JointProblem& problem, const PriceSearch& search, Effort effort) {
    constexpr double kRough = 2e-2;
    constexpr double kUsual = 2e-3;
    constexpr double kPerRow = 1e-7;
    if (effort == Effort::rough || search.is_nested()) return kRough;
    if (effort == Effort::met) return kUsual;
    return (std::min)(kPerRow * static_cast<double>(problem.rows().size()), kUsual);
  }

  void allocate(Allocation& allocation, Effort effort) {
    const JointProblem& problem = allocation.problem;
    const Tariff tariff(problem);
    if (guesses_.empty()) guesses_ = tariff.first_guesses(problem.limits());
    const PriceSearch search(problem, tariff);
    std::optional<JointProblem> sample = sample_of(problem);
    if (sample) guess_from(*sample, search, tariff, effort);
    PriceSearch::Found found =
        sample && effort == Effort::rough
            ? PriceSearch::Found{search.pass(tariff.prices(PriceSearch::places(guesses_)))}
            : search.run(guesses_, tolerance(problem, search, effort));
    if (effort == Effort::full) finish(problem, search, found);
    allocation.places = guesses_;
    for (const Row& row : problem.rows())
      allocation.holding.push_back(search.solver().holding(row, found.selection.prices));
    allocation.selection = std::move(found.selection);
    allocation.report = report_on(problem, allocation.selection);
    if (effort != Effort::rough)
      allocation.report.refusals = unmet_limits(problem, allocation.selection.use);
  }

  /// Nested searches multiply their passes, so for those the sample's error is measured on the
  /// whole and taken out.
  void guess_from(JointProblem& sample, const PriceSearch& whole, const Tariff& tariff,
                  Effort effort) {
    constexpr int kCorrections =
        2;  // Tuned: each takes a pass, and leaves about a tenth of the error.
    const Amounts limits = sample.limits();
    const PriceSearch search(sample, tariff);
    const double rough = tolerance(sample, search, Effort::rough);
    search.run(guesses_, rough);
    for (int i = 0; i < kCorrections && whole.is_nested() && effort != Effort::rough; ++i) {
      const Amounts prices = tariff.prices(PriceSearch::places(guesses_));
      const Amounts sampled = search.pass(prices).use;
      const Amounts use = whole.pass(prices).use;
      for (std::size_t j = 0; j < limits.size(); ++j) {
        if (sampled[j] > 0 && use[j] > 0) sample.set_limit(j, limits[j] * sampled[j] / use[j]);
      }
      search.run(guesses_, rough);
    }
  }

  static void finish(const JointProblem& problem, const PriceSearch& search,
                     PriceSearch::Found& found) {
    Selection& selection = found.selection;
    if (selection.use[kUnmet] > problem.limits()[kUnmet]) return;
    if (!fits(selection.use, problem.limits())) squeeze(problem, search, found);
    if (!fits(selection.use, problem.limits())) return;
    if (is_worth_polishing(problem, selection))
      Polish(problem, search.solver(), found)
          .lower(problem.buys_fill_rate() ? kUnmet : kCost, problem.limits());
    const auto is_reviewed_row = [](const Row& row) { return is_reviewed(row.warehouse()); };
    if (problem.has_overall_target() &&
        std::none_of(problem.rows().begin(), problem.rows().end(), is_reviewed_row))
      selection.least_priced = search.pass(selection.prices, /*proves=*/true).least_priced;
  }

  /// Prices can miss a plan that fits. So the stock's value is lowered as far as the other limits
  /// allow, and if the room is still too small, then each site's volume.
  static void squeeze(const JointProblem& problem, const PriceSearch& search,
                      PriceSearch::Found& found) {
    const Amounts& use = found.selection.use;
    Polish polish(problem, search.solver(), found);
    const auto reached = [&] {  // The limits, with the broken ones on stock moved to their use.
      Amounts limits = problem.limits();
      for (std::size_t j = kValue; j < use.size(); ++j) limits[j] = (std::max)(limits[j], use[j]);
      return limits;
    };
    polish.lower(kValue, problem.limits());
    bool lacks_room = false;
    for (std::size_t j = kFirstRoom; j < use.size(); ++j) {
      if (use[j] <= problem.limits()[j]) continue;
      lacks_room = true;
      polish.lower(j, reached());
    }
    if (lacks_room && use[kValue] > problem.limits()[kValue]) polish.lower(kValue, reached());
  }

  /// Whether prices may have missed a gain that shows.
  static bool is_worth_polishing(const JointProblem& problem, const Selection& selection) {
    constexpr double kLeastShare = 1e-7;  // Tuned: under it, the slack is not worth a search.
    const double slack = price_of_slack(selection.use, problem.limits(), selection.prices);
    return slack > kLeastShare * selection.use[problem.buys_fill_rate() ? kUnmet : kCost];
  }

  std::vector<PriceGuess> guesses_;
};

}  // namespace restock::detail
