#pragma once

#include <map>
#include <restock/planning/detail/together/part_solver.hpp>
#include <set>

// The policies near a part's own. Prices find only those on the lower hull of its costs, and with
// whole units the best plan often needs others. A policy is known by its quantities and its
// service, and a neighbour differs by a step in one of them.
namespace restock::detail {

class Neighbourhood {
 public:
  /// It refers to its arguments, which must outlive it. `step` is a share of a quantity, and a
  /// change in the log-odds of the service. It is never less than a unit or a pack.
  Neighbourhood(const JointProblem& problem, const PartSolver& solver, const Part& part,
                double step)
      : problem_(problem), solver_(solver), part_(part), step_(step) {}

  /// `seeds`, and the options around them that are cheapest at `prices`. The first seed is the
  /// part's own. Options that are dearer than that by over `gap` can be of no use.
  std::vector<Option> explore(const std::vector<Option>& seeds, const Amounts& prices, double gap) {
    // Tuned against enumeration: the options whose neighbours are tried, times the part's rows. The
    // least lets the search cross a ridge of dearer ones.
    constexpr std::size_t kLeastExpanded = 12;
    constexpr std::size_t kMostExpanded = 120;
    add(seeds.front(), prices);
    const double useful = open_.begin()->first + gap;
    expand_cheapest(prices);
    for (const Option& seed : seeds) add(seed, prices);
    const std::size_t rows = part_.last - part_.first;
    for (std::size_t i = 1; i * rows < kMostExpanded && !open_.empty(); ++i) {
      if (i >= kLeastExpanded && open_.begin()->first > useful) break;
      expand_cheapest(prices);
    }
    return std::move(found_);
  }

 private:
  const Row& row_at(std::size_t place) const { return problem_.rows()[part_.first + place]; }

  void expand_cheapest(const Amounts& prices) {
    const Option from = found_[open_.extract(open_.begin()).mapped()];
    if (part_.role == Role::free && !from.front().is_stocked()) return;
    for (const int way : {-1, 1}) {
      add(other_service(from, way), prices);
      for (std::size_t row = 0; row < from.size(); ++row) add(other_lot(from, row, way), prices);
    }
  }

  void add(const std::optional<Option>& option, const Amounts& prices) {
    if (!option) return;
    std::vector<float> key;  // Its few digits hide the rounding of a step there and back.
    for (const RowChoice& choice : *option) {
      key.push_back(static_cast<float>(choice.policy.order_quantity));
      key.push_back(static_cast<float>(choice.policy.reorder_point));
    }
    if (!seen_.insert(key).second) return;
    open_.emplace(priced(problem_.use_of(part_, option->data()), prices), found_.size());
    found_.push_back(*option);
  }

  /// Where the cost plays no part, lots could shrink or grow without end for a gain that hardly
  /// shows.
  static bool is_sensible(const Warehouse<>& w, double quantity, int way) {
    // Both are tuned, and lie far beyond any lot that the prices would choose.
    constexpr double kLeastShareOfWilson = 1e-3;
    constexpr double kMostTimesStock = 32;
    if (way > 0) return quantity <= kMostTimesStock * (rough_stock(w) + w.order_multiple);
    if (w.review_period) return quantity >= least_lot(w);
    return quantity >= kLeastShareOfWilson * free_quantity(w);
  }

  std::optional<Option> other_lot(Option option, std::size_t place, int way) const {
    const Warehouse<>& w = row_at(place).warehouse();
    double& quantity = option[place].policy.order_quantity;
    if (quantity == 0 || orders_are_free(w)) return std::nullopt;
    // Half a pack on lies between this multiple and the next, whatever the rounding.
    const double change =
        (std::max)(std::abs(quantity * std::expm1(way * step_)), w.order_multiple / 2);
    const Range<double> next = allowed_neighbours(w, quantity + way * change);
    const double moved = way < 0 ? next.low : next.high;
    if (std::exchange(quantity, moved) == moved || !is_sensible(w, moved, way)) return std::nullopt;
    const Target service = option.front().service;
    return solver_.complete(part_, std::move(option), service);
  }

  std::optional<Option> other_service(const Option& option, int way) const {
    if (part_.role == Role::held) return std::nullopt;
    Target service = option.front().service;
    const double stepped = shifted(service.value, way * step_);
    const double unit = next_unit(option, way);
    const Range<double> allowed = solver_.services(part_);
    service.value = std::clamp(way < 0 ? (std::min)(stepped, unit) : (std::max)(stepped, unit),
                               allowed.low, allowed.high);
    return solver_.complete(part_, option, service);
  }

  /// The nearest service at which some whole reorder point changes.
  double next_unit(const Option& option, int way) const {
    constexpr double kPastRounding = 1e-7;  // In log-odds.
    const Target& own = option.front().service;
    double nearest = way < 0 ? 0 : 1;
    for (std::size_t place = 0; place < option.size(); ++place) {
      const Row& row = row_at(place);
      const Policy& policy = option[place].policy;
      const Distribution<>& demand = row.network->distribution(row.index);
      if (policy.order_quantity == 0) continue;
      if (!demand.discrete() && !DistributionAccess::is_in_whole_units(demand)) return own.value;
      const Performance<> at = way < 0 ? performance(*row.network, row.index, policy.order_quantity,
                                                     policy.reorder_point - 1)
                                       : policy.expected;
      const double reached = own.kind == Target::fill_rate ? at.fill_rate : at.service_level;
      nearest = way < 0 ? (std::max)(nearest, reached) : (std::min)(nearest, reached);
    }
    return shifted(nearest, way * kPastRounding);
  }

  const JointProblem& problem_;
  const PartSolver& solver_;
  const Part& part_;
  double step_;
  std::vector<Option> found_;
  std::multimap<double, std::size_t> open_;  ///< Those not yet expanded, by their priced use.
  std::set<std::vector<float>> seen_;
};

}  // namespace restock::detail
