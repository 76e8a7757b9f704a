#pragma once

#include <restock/planning/detail/steady.hpp>
#include <restock/planning/detail/together/problem.hpp>
#include <restock/solve/detail/priced_shortage.hpp>

// Solves one part alone, at given prices. The prices of money and room add to its holding cost, and
// the price of unmet demand stands for its penalty. Where a budget buys fill rate, cost plays no
// part: stock is charged only for its money and room, and each row's problem is scaled so that this
// charge is far above its order cost.
namespace restock::detail {

/// A choice for each row of a part.
using Option = std::vector<RowChoice>;

class PartSolver {
 public:
  /// It refers to `problem`, which must outlive it. Threads may solve different parts at once.
  explicit PartSolver(const JointProblem& problem)
      : problem_(problem), storage_(problem.input().goal.options), floors_(problem.rows().size()) {}

  /// The row's holding cost at these prices.
  double holding(const Row& row, const Amounts& prices) const {
    const double own = row.warehouse().holding_cost;
    // Tuned: the cost of orders then only breaks ties.
    constexpr double kOverOrders = 1e5;
    return problem_.buys_fill_rate() ? kOverOrders * own : own + charge(row, prices);
  }

  /// Writes the part's cheapest choices. Returns a bound under their priced cost, or NaN if none is
  /// known; `proves` spends time on one. Throws `InvalidField`, with the part's own index, if
  /// nothing fits.
  double solve(const Part& part, const Amounts& prices, bool proves, RowChoice* choices) const {
    if (part.role == Role::idle) {
      *choices = {};
      return 0;
    }
    if (part.role == Role::free) return solve_free(part, prices, proves, *choices);
    const Network<> network = repriced(
        part, [&](const Row& row, Warehouse<>& w) { w.holding_cost = holding(row, prices); });
    const Row& first = problem_.rows()[part.first];
    const Target target = lifted(target_that_counts(first.terms.target, goal()), first.lift);
    const Plan<> plan = solve_for(network, target, options(part));
    const bool has_target = target.kind != Target::none;
    take(part, plan, has_target ? target : Target{Target::service_level, plan.service_level},
         choices);
    return plan.proved_optimal ? plan.cost.total() - plan.cost_gap : kUnproved;
  }

  /// The policies among which a free row chooses: the floor's, the price's, and none.
  std::vector<RowChoice> candidates(const Part& part, const Amounts& prices) const {
    std::vector<RowChoice> all;
    for_each_candidate(part, prices, [&](const RowChoice& choice) { all.push_back(choice); });
    return all;
  }

  /// The least reorder points that give `service` with the quantities of `option`. Nothing if they
  /// do not fit.
  std::optional<Option> complete(const Part& part, Option option, const Target& service) const try {
    const RowChoice* choice = option.data();
    const Network<> network = repriced(part, [&](const Row&, Warehouse<>& w) {
      const double quantity = (choice++)->policy.order_quantity;
      if (quantity > 0) w.min_order = w.max_order = quantity;
    });
    const Plan<> plan = solve_for(network, service, options(part));
    if (!plan.converged()) return std::nullopt;
    take(part, plan, service, option.data());
    for (std::size_t i = part.first; i < part.last; ++i)
      find_limit(problem_.rows()[i], option[i - part.first].policy);
    return option;
  } catch (const InvalidField&) {
    return std::nullopt;
  }

  /// The services that the part may have while it is stocked.
  Range<double> services(const Part& part) const {
    const Row& row = problem_.rows()[part.first];
    if (part.role == Role::free)
      return {floor_of(row), (std::max)(highest_fill_rate(), floor_of(row))};
    const Options<> levels = options(part);
    return {levels.min_service_level, levels.max_service_level};
  }

 private:
  static constexpr double kUnproved = std::numeric_limits<double>::quiet_NaN();

  /// As for a service level; but what a budget has left over is not worth spending on so little.
  double highest_fill_rate() const {
    constexpr double kLeastUnmet = 1e-9;
    constexpr double kLeastUnmetToBuy = 1e-5;
    return 1 - (problem_.buys_fill_rate() ? kLeastUnmetToBuy : kLeastUnmet);
  }

  const PlanningGoal& goal() const { return problem_.input().goal; }
  Options<> options(const Part& part) const {
    return lifted(goal(), problem_.rows()[part.first].lift).options;
  }

  /// For the money and the room of one unit of stock.
  double charge(const Row& row, const Amounts& prices) const {
    const Footprint& unit = row.terms.footprint;
    const auto room = problem_.room_of(row);
    return prices[kValue] * unit.unit_cost + (room ? prices[*room] * unit.volume : 0);
  }

  /// For one unit of unmet demand.
  double penalty(const Row& row, const Amounts& prices) const {
    // A shortage that costs so many times the holding of a unit for its stay is about as many times
    // as rare.
    const double times_holding = 1 / (1 - highest_fill_rate());
    const Warehouse<>& w = row.warehouse();
    const double price = prices[kUnmet] * problem_.weight(row);
    if (price == 0) return 0;
    const double most = times_holding * holding(row, prices) * rough_stock(w) / w.demand_mean;
    return (std::min)(
        problem_.buys_fill_rate() ? price * holding(row, prices) / charge(row, prices) : price,
        most);
  }

  /// The least fill rate of a stocked row, with the lift.
  double floor_of(const Row& row) const {
    // Without a floor, lost sales may fall to next to nothing. Backorders need over ½, and near
    // that the textbook takes a backlog for a saving, so its items keep the usual floor.
    constexpr double kLeastLost = 0.01;
    constexpr double kLeastBackordered = 0.501;
    double floor = problem_.input().limits.min_fill_rate;
    if (floor == 0 && row.network->shortage() == Shortage::lost_sales) floor = kLeastLost;
    if (floor == 0)
      floor = row.warehouse().review_period ? kLeastBackordered : SharedLimits().min_fill_rate;
    return lifted(floor, row.lift);
  }

  /// The part as a network, after `change(row, warehouse)`.
  template <typename Change>
  Network<> repriced(const Part& part, const Change& change) const {
    const Network<>& own = *problem_.rows()[part.first].network;
    std::vector<Warehouse<>> warehouses;
    std::vector<Distribution<>> distributions;
    warehouses.reserve(part.last - part.first);
    for (std::size_t i = part.first; i < part.last; ++i) {
      const Row& row = problem_.rows()[i];
      change(row, warehouses.emplace_back(row.warehouse()));
      if (own.all_normal()) continue;
      distributions.push_back(own.distribution(row.index));
      // Free orders take the least lot unseen, and a larger one may need less stock.
      Warehouse<>& w = warehouses.back();
      if (!distributions.back().empty() && orders_are_free(w) && !orders_are_free(row.warehouse()))
        w.order_cost = 2 * negligible_order_cost(w);
    }
    Network<> network(std::move(warehouses), own.shortage(), std::move(distributions));
    NetworkAccess::set_level_moves(network, NetworkAccess::level_moves(own));
    return network;
  }

  void take(const Part& part, const Plan<>& plan, const Target& service, RowChoice* choices) const {
    // Negative stock may pass with other prices, so it is left for the final plan to show.
    if (!plan.converged() && plan.status != Status::negative_stock) {
      throw InvalidField("warehouse", 0, "holding_cost",
                         std::string("with the price of the limits leaves the solver no policy (") +
                             to_string(plan.status) + "); check the item's sizes and units");
    }
    for (Eigen::Index i = 0; i < plan.order_quantity.size(); ++i) {
      RowChoice& choice = choices[i];
      choice = {{plan.order_quantity[i], plan.reorder_point[i]},
                service,
                plan.status,
                plan.bound,
                plan.planning_cost};
      if (!plan.limit.empty()) choice.policy.limit = plan.limit[position(i)];
      describe_policy(problem_.rows()[part.first + position(i)], choice);
      raise_if_steady(part, problem_.rows()[part.first + position(i)], choice);
    }
  }

  static void describe_policy(const Row& row, RowChoice& choice) {
    Policy& policy = choice.policy;
    policy.expected = planned_performance(*row.network, row.index, policy.order_quantity,
                                          policy.reorder_point, choice.planning_cost);
  }

  /// A forecast's policy is checked by a run; see steady.hpp. Its stock must count in the limits.
  void raise_if_steady(const Part& part, const Row& row, RowChoice& choice) const {
    if (!NetworkAccess::level_moves(*row.network)) return;
    settle_by_run(*row.network, row.index, {choice.service, false, options(part)}, choice.policy);
  }

  /// The limit on which a policy sits.
  void find_limit(const Row& row, Policy& policy) const {
    if (policy.order_quantity == 0) return;
    const Warehouse<>& w = row.warehouse();
    const double cap = storage_.room(*row.network, row.index) - policy.reorder_point;
    policy.limit =
        binding_limit(w, policy.order_quantity, wanted_quantity(w, policy.order_quantity), cap);
  }

  /// It is kept while the holding cost stays the same.
  const RowChoice& floor_choice(const Part& part, const Amounts& prices) const {
    const Row& row = problem_.rows()[part.first];
    auto& [known_holding, choice] = floors_[part.first];
    if (known_holding == holding(row, prices)) return choice;
    const Network<> network =
        repriced(part, [&](const Row&, Warehouse<>& w) { w.holding_cost = holding(row, prices); });
    const Target floor{Target::fill_rate, floor_of(row)};
    take(part, solve_for(network, floor, goal().options), floor, &choice);
    known_holding = holding(row, prices);
    return choice;
  }

  Network<> with_penalty(const Part& part, const Amounts& prices) const {
    return repriced(part, [&](const Row& row, Warehouse<>& w) {
      w.holding_cost = holding(row, prices);
      w.penalty_cost = penalty(row, prices) * std::exp(row.lift);
    });
  }

  /// The cost is concave just above the floor, so the price's search alone could miss the floor.
  template <typename Visit>
  void for_each_candidate(const Part& part, const Amounts& prices, const Visit& visit) const {
    const Row& row = problem_.rows()[part.first];
    if (problem_.input().limits.min_fill_rate > 0) {
      visit(floor_choice(part, prices));
    } else {
      RowChoice unstocked{{}, {Target::fill_rate, 0}};
      unstocked.policy.expected.service_level = unstocked.policy.expected.fill_rate = 0;
      visit(unstocked);
      try {
        visit(floor_choice(part, prices));
      } catch (const InvalidField&) {
        return;  // Its `max_stock` holds no policy, so it goes without.
      }
    }
    if (penalty(row, prices) == 0) return;
    const StockChoice<double> found =
        choose_for_price(with_penalty(part, prices), floor_of(row), storage_);
    if (!found.found) return;
    RowChoice choice{{found.quantity, found.cover.reorder_point}};
    describe_policy(row, choice);
    find_limit(row, choice.policy);
    choice.service = {Target::fill_rate,
                      std::clamp(choice.policy.expected.fill_rate, floor_of(row),
                                 (std::max)(highest_fill_rate(), floor_of(row)))};
    raise_if_steady(part, row, choice);
    visit(choice);
  }

  double solve_free(const Part& part, const Amounts& prices, bool proves, RowChoice& best) const {
    const Row& row = problem_.rows()[part.first];
    const Warehouse<>& w = row.warehouse();
    const double shortage_cost = penalty(row, prices) * w.demand_mean;
    double least = infinity<double>();
    for_each_candidate(part, prices, [&](const RowChoice& choice) {
      const Performance<>& expected = choice.policy.expected;
      const double cost = expected.cost.ordering + holding(row, prices) * choice.stock() +
                          shortage_cost * (1 - shifted(expected.fill_rate, -row.lift));
      if (cost >= least) return;
      least = cost;
      best = choice;
    });
    if (!proves || w.review_period) return kUnproved;
    const Network<> network = with_penalty(part, prices);
    return TextbookPricedShortage(network, floor_of(row), storage_.room(network, 0)).bound(least);
  }

  const JointProblem& problem_;
  Storage<double> storage_;
  mutable std::vector<std::pair<double, RowChoice>> floors_;  ///< With the holding cost of each.
};

}  // namespace restock::detail
