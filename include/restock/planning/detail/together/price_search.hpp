#pragma once

#include <restock/planning/detail/calendar.hpp>
#include <restock/planning/detail/together/selection.hpp>
#include <restock/planning/detail/together/tariff.hpp>

// Finds the prices at which the limits are just met. A "pass" solves every part at given prices.
// The searches are nested in "stages": each price of money gets its own price of service, and each
// of those its own rents. The rents are sought side by side, since one site hardly moves another.
namespace restock::detail {

/// Thrown by a pass in which some parts have no plan.
struct PartsRefused : std::exception {
  std::vector<InvalidField> items;
};

/// The searches of one stage, side by side.
class PriceLines {
 public:
  struct Style {
    double tolerance;
    bool coupled;  ///< One price moves the others' use, as rents do through shared levels.
  };

  /// It refers to `resources`, which must outlive it.
  PriceLines(const std::vector<std::size_t>& resources, const std::vector<PriceGuess>& guesses,
             const Tariff& tariff, const Style& style)
      : resources_(resources), loose_steps_(style.coupled ? kLooseSteps : 0) {
    for (const std::size_t j : resources)
      lines_.emplace_back(guesses[j], tariff.highest(j), style.tolerance);
  }

  Amounts places() const { return each(&PriceLine::x); }
  Amounts too_low() const { return each(&PriceLine::too_low); }

  /// Takes the use at `places()`, and writes the next prices. Returns whether they all stand.
  bool settle(const Amounts& use, const Amounts& limits, std::vector<PriceGuess>& guesses) {
    bool settled = true;
    for (std::size_t k = 0; k < lines_.size(); ++k) {
      const std::size_t j = resources_[k];
      if (loose_steps_ > 0) lines_[k].forget();
      settled = lines_[k].settles(use[j] > 0 ? use[j] / limits[j] : 0) && settled;
      guesses[j] = lines_[k].guess();
    }
    --loose_steps_;
    return settled;
  }

 private:
  /// Tuned: for so many steps coupled prices move far enough to spoil one another's brackets.
  static constexpr int kLooseSteps = 5;

  Amounts each(double (PriceLine::*place)() const) const {
    Amounts x;
    x.reserve(lines_.size());
    for (const PriceLine& line : lines_) x.push_back((line.*place)());
    return x;
  }

  const std::vector<std::size_t>& resources_;
  std::vector<PriceLine> lines_;
  int loose_steps_;
};

class PriceSearch {
 public:
  /// A selection, and those of the prices that were just too low.
  struct Found {
    Selection selection;
    std::vector<std::vector<RowChoice>> beyond{};
  };

  /// It refers to `problem` and `tariff`, which must outlive it.
  PriceSearch(const JointProblem& problem, const Tariff& tariff)
      : problem_(problem), tariff_(tariff), solver_(problem) {
    std::vector<std::size_t> rooms;
    for (std::size_t j = kFirstRoom; j < limits().size(); ++j) {
      if (is_finite(limits()[j])) rooms.push_back(j);
    }
    if (is_finite(limits()[kValue])) stages_.push_back({kValue});
    if (is_finite(limits()[kUnmet])) stages_.push_back({kUnmet});
    if (!rooms.empty()) stages_.push_back(rooms);
  }

  const PartSolver& solver() const { return solver_; }
  bool is_nested() const { return stages_.size() > 1; }

  /// Starts from `guesses`, and leaves them at the prices found. The selection breaks the limits
  /// that no price could meet.
  Found run(std::vector<PriceGuess>& guesses, double tolerance) const {
    return meet(0, guesses, tolerance);
  }

  /// The same for the rents alone. The other prices stay.
  Selection find_rents(std::vector<PriceGuess>& guesses, double tolerance) const {
    const bool has_rents = !stages_.empty() && stages_.back().front() >= kFirstRoom;
    return meet(stages_.size() - (has_rents ? 1 : 0), guesses, tolerance).selection;
  }

  /// `proves` spends time on the selection's bound.
  Selection pass(const Amounts& prices, bool proves = false) const {
    constexpr std::size_t kMostChunks = 256;  // Tuned: enough to keep many threads busy.
    const std::vector<Part>& parts = problem_.parts();
    const std::size_t chunks = (std::min)(parts.size(), kMostChunks);
    Selection selection{std::vector<RowChoice>(problem_.rows().size()), {}, prices};
    std::vector<double> bounds(chunks);
    std::vector<PartsRefused> refused(chunks);
    for_each_index(problem_.input().for_each, chunks, [&](std::size_t chunk) {
      double bound = 0;
      for (std::size_t k = chunk * parts.size() / chunks; k < (chunk + 1) * parts.size() / chunks;
           ++k) {
        try {
          bound += solver_.solve(parts[k], prices, proves, &selection.choices[parts[k].first]);
        } catch (const InvalidField& error) {
          const Row& row = problem_.rows()[parts[k].first + position(error.index())];
          refused[chunk].items.push_back(
              blamed_on("item", static_cast<Eigen::Index>(row.item), error));
        }
      }
      bounds[chunk] = bound;
    });
    throw_if_any(refused);
    selection.use = problem_.use_of(selection.choices);
    selection.least_priced = std::accumulate(bounds.begin(), bounds.end(), 0.0);
    return selection;
  }

  static Amounts places(const std::vector<PriceGuess>& guesses) {
    Amounts x;
    x.reserve(guesses.size());
    for (const PriceGuess& guess : guesses) x.push_back(guess.x);
    return x;
  }

 private:
  const Amounts& limits() const { return problem_.limits(); }

  static void throw_if_any(const std::vector<PartsRefused>& chunks) {
    PartsRefused all;
    for (const PartsRefused& chunk : chunks)
      all.items.insert(all.items.end(), chunk.items.begin(), chunk.items.end());
    if (!all.items.empty()) throw std::move(all);
  }

  /// The limits of this stage and those inside it. The others are infinite.
  Amounts limits_from(std::size_t stage) const {
    Amounts some(limits().size(), infinity<double>());
    for (; stage < stages_.size(); ++stage) {
      for (const std::size_t j : stages_[stage]) some[j] = limits()[j];
    }
    return some;
  }

  bool keeps(const std::vector<std::size_t>& resources, const Amounts& use) const {
    return std::all_of(resources.begin(), resources.end(),
                       [&](std::size_t j) { return use[j] <= limits()[j]; });
  }

  /// The latest result on one side of a stage's limits, and the places of the stage's prices.
  struct Side {
    std::optional<Found> found;
    Amounts at;
  };

  // NOLINTNEXTLINE(misc-no-recursion): there are at most three stages.
  Found meet(std::size_t stage, std::vector<PriceGuess>& guesses, double tolerance) const {
    if (stage == stages_.size()) return {pass(tariff_.prices(places(guesses)))};
    constexpr int kMaxSteps = 100;  // Bisection needs under 40.
    const std::vector<std::size_t>& resources = stages_[stage];
    const bool coupled = resources.size() > 1 && problem_.parts().size() < problem_.rows().size();
    PriceLines lines(resources, guesses, tariff_, {tolerance, coupled});
    Side within;
    Side beyond;
    for (int i = 0; i < kMaxSteps && lines.places() != within.at; ++i) {
      Found found = meet(stage + 1, guesses, tolerance);
      Side& side = keeps(resources, found.selection.use) ? within : beyond;
      side.at = lines.places();
      const bool settled = lines.settle(found.selection.use, limits(), guesses);
      side.found = std::move(found);
      if (settled) break;
    }
    if (!within.found) return std::move(beyond.found).value();
    if (lines.too_low() == within.at) return std::move(*within.found);
    if (lines.too_low() != beyond.at) {
      std::vector<PriceGuess> lower = guesses;
      for (std::size_t k = 0; k < resources.size(); ++k) lower[resources[k]].x = lines.too_low()[k];
      beyond.found = meet(stage + 1, lower, tolerance);
    }
    return mixed(std::move(*within.found), std::move(beyond.found).value(), stage);
  }

  Found mixed(Found within, Found beyond, std::size_t stage) const {
    within.beyond.insert(within.beyond.begin(), std::move(beyond.selection.choices));
    SlackTaker(problem_, limits_from(stage), within.selection)
        .take_from(within.beyond, stage + 1 < stages_.size());
    return within;
  }

  const JointProblem& problem_;
  const Tariff& tariff_;
  PartSolver solver_;
  std::vector<std::vector<std::size_t>> stages_;  ///< The resources of each, outermost first.
};

}  // namespace restock::detail
