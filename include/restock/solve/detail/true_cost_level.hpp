#pragma once

#include <restock/demand/detail/rounded.hpp>
#include <restock/solve/detail/normal_plan.hpp>
#include <restock/solve/detail/policy_search.hpp>

// The cheapest shared level where some warehouse is planned by its true cost under review. At each
// level such a warehouse takes a search of its own, and the others their closed forms.
//
// Levels are spaced by their log-odds. In whole units the cost is a staircase: a policy stays the
// best up to the level that it really gives. So the steps around the dip are then tried one by one.
// Nothing proves the result the least.
namespace restock::detail {

/// Warehouse `i`'s cheapest policy at the level `at`. Throws `InvalidField` if none fits its room.
template <typename Scalar>
StockChoice<Scalar> choose_at_level(const Network<Scalar>& network, Eigen::Index i,
                                    const NormalPoint<Scalar>& at, const Storage<Scalar>& storage) {
  if (has_true_cost(network, i))
    return PolicySearch<Scalar>({network, i}, {{}, at, at}, storage).solve();
  const Cover<Scalar> cover = cover_at_level(network, i, at);
  return {best_quantity(with_room_above(network, i, storage, cover), cover.shortage), cover};
}

/// The plan at the level `at`, with each warehouse's `choose(i)`, which is as `choose_at_level`'s.
template <typename Scalar, typename Choose>
void write_choices(const Network<Scalar>& network, const NormalPoint<Scalar>& at,
                   const Storage<Scalar>& storage, const Choose& choose, Plan<Scalar>& plan) {
  PlanWriter<Scalar> writer(network, storage, plan);
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const StockChoice<Scalar>& choice = choose(i);
    if (has_true_cost(network, i)) {
      writer.set(i, choice);
    } else {
      writer.set(i, choice.quantity, choice.cover);
    }
  }
  writer.finish(at.level, at.tail);
}

template <typename Scalar>
class TrueCostLevel {
 public:
  TrueCostLevel(const Network<Scalar>& network, const Options<Scalar>& options)
      : network_(network),
        storage_(options),
        lowest_(normal_point_at(options.min_service_level)),
        highest_(normal_point_at(options.max_service_level)),
        stocks_(position(network.size())) {}

  /// Throws `InvalidField` if some `max_stock` leaves no plan.
  void run(Plan<Scalar>& plan) {
    if (network_.size() == 1) return run_alone(plan);
    const bool crowded = lower_highest_to_fit();
    scan();
    walk_steps();
    write_choices(
        network_, level_of(best_log_odds_), storage_,
        [&](Eigen::Index i) { return best_[position(i)]; }, plan);
    plan.iterations = evaluations_;
    if (best_log_odds_ <= log_odds(lowest_)) plan.bound = Bound::lower;
    if (best_log_odds_ >= log_odds(highest_) && !crowded) plan.bound = Bound::upper;
  }

 private:
  using Point = NormalPoint<Scalar>;

  static double log_odds_of_tail(double tail) { return std::log1p(-tail) - std::log(tail); }
  static double log_odds(const Point& at) { return static_cast<double>(log(at.level / at.tail)); }

  Point level_of(double wanted_log_odds) const {
    if (wanted_log_odds <= log_odds(lowest_)) return lowest_;
    if (wanted_log_odds >= log_odds(highest_)) return highest_;
    const Scalar odds = exp(Scalar(wanted_log_odds));
    return normal_point_at<Scalar>(odds / (1 + odds), 1 / (1 + odds));
  }

  /// One warehouse shares its level with none, so its own search can choose that too.
  void run_alone(Plan<Scalar>& plan) const {
    const StockChoice<Scalar> choice =
        PolicySearch<Scalar>({network_, 0}, {{}, lowest_, highest_}, storage_).solve();
    write_choices(
        network_, choice.bound == Bound::upper ? highest_ : lowest_, storage_,
        [&](Eigen::Index) -> const StockChoice<Scalar>& { return choice; }, plan);
    plan.bound = choice.bound;
  }

  /// Returns whether some store is too small for the highest level.
  bool lower_highest_to_fit() {
    // Tuned: the level stays under what the room allows by this share of its tail, for rounding.
    const Scalar margin = sqrt(epsilon<Scalar>());
    Scalar tail = highest_.tail;
    for (Eigen::Index i = 0; i < network_.size(); ++i) {
      const Warehouse<Scalar>& w = network_.warehouse(i);
      if (!is_finite(w.max_stock)) continue;
      const Scalar own =
          has_true_cost(network_, i)
              ? PolicySearch<Scalar>({network_, i}, {{}, lowest_, lowest_}, storage_).least_tail()
              : cover_at_point<Scalar>(network_, i, storage_.room(network_, i) - least_order(w))
                    .tail;
      tail = std::max<Scalar>(tail, own * (1 + margin));
    }
    const bool crowded = tail > highest_.tail;
    highest_ = level_of_tail(tail, lowest_, highest_);
    return crowded;
  }

  /// Steps that are too low to matter do not count.
  bool has_steps(Eigen::Index i) const {
    if (terms(network_).data(Term::sigma)[i] > kMostCountedDeviation) return false;
    const Distribution<Scalar>& demand = network_.distribution(i);
    return demand.discrete() || DistributionAccess::is_in_whole_units(demand);
  }

  /// As `choose_at_level`, but what runs have shown at one level serves the next.
  StockChoice<Scalar> choose(Eigen::Index i, const Point& at) {
    if (!has_true_cost(network_, i)) return choose_at_level(network_, i, at, storage_);
    std::optional<ReviewedStock<Scalar>>& stock = stocks_[position(i)];
    if (!stock) stock.emplace(network_, i);
    StockChoice<Scalar> choice = PolicySearch<Scalar>(*stock, {{}, at, at}, storage_).solve();
    stock->shrink();
    return choice;
  }

  /// Leaves the policies in `last_`. One that is on a step already need not be sought again;
  /// but with lost sales, a higher level can open a cheaper one.
  double cost_at(double wanted_log_odds) {
    const Point at = level_of(wanted_log_odds);
    const bool rising = network_.shortage() == Shortage::backorders && evaluations_ > 0 &&
                        wanted_log_odds >= last_log_odds_;
    last_.resize(position(network_.size()));
    double cost = 0;
    for (Eigen::Index i = 0; i < network_.size(); ++i) {
      StockChoice<Scalar>& choice = last_[position(i)];
      if (!(rising && has_steps(i) && choice.cover.tail <= at.tail)) choice = choose(i, at);
      cost +=
          static_cast<double>(costs(network_.warehouse(i), choice.quantity, choice.cover).total());
      if (!choice.found) cost = infinity<double>();
    }
    if (std::isnan(cost)) cost = infinity<double>();
    last_log_odds_ = wanted_log_odds;
    if (evaluations_++ == 0 || cost < best_cost_) {
      best_ = last_;
      best_log_odds_ = wanted_log_odds;
      best_cost_ = cost;
    }
    return cost;
  }

  void scan() {
    // Tuned by brute force, in log-odds: this precision gives the cost five digits.
    const LineScan line{log_odds(lowest_),
                        log_odds(highest_),
                        {/*step=*/0.4, /*tolerance=*/4e-3, /*margin=*/0.005, /*dips=*/2}};
    // The closed forms' first guess, which a free order would send out of range.
    const Terms<Scalar>& t = terms(network_);
    constexpr double kUsualLogOdds = 3;
    const double guess =
        t.has_free_orders()
            ? kUsualLogOdds
            : log_odds(normal_point(first_guess(t.wilson(), t.spread(), network_.shortage())));
    line_minimum([&](double x) { return cost_at(x); }, std::isnan(guess) ? kUsualLogOdds : guess,
                 line);
  }

  /// The log-odds up to which every policy on a step in `last_` keeps its level.
  double end_of_step() const {
    double tail = 0;
    for (Eigen::Index i = 0; i < network_.size(); ++i) {
      if (has_steps(i)) tail = (std::max)(tail, static_cast<double>(last_[position(i)].cover.tail));
    }
    return log_odds_of_tail(tail);
  }

  /// From a level under the best to one above it, each dearer than rounding can explain.
  void walk_steps() {
    // Tuned, in log-odds: the stride down to the start, how far the walk may reach each way, and
    // how far inside a step it lands. With many warehouses steps are dense and low, so some are
    // skipped.
    constexpr double kStride = 0.25;
    constexpr double kReach = 2;
    constexpr double kInside = 1e-6;
    constexpr double kSkippedPerWarehouse = 2e-3;
    constexpr double kMostSkipped = 0.02;
    double stepped = 0;
    double squares = 0;  // Each rounds r up by up to a unit, and those costs add up as noise does.
    for (Eigen::Index i = 0; i < network_.size(); ++i) {
      if (!has_steps(i)) continue;
      stepped += 1;
      squares += std::pow(static_cast<double>(network_.warehouse(i).holding_cost), 2);
    }
    if (stepped == 0) return;
    const auto is_too_dear = [&](double x) { return cost_at(x) > best_cost_ + std::sqrt(squares); };
    const double centre = best_log_odds_;
    const double low = (std::max)(centre - kReach, log_odds(lowest_));
    const double high = (std::min)(centre + kReach, log_odds(highest_));
    const double least_move = (std::min)(stepped * kSkippedPerWarehouse, kMostSkipped);
    const double longest_move = network_.shortage() == Shortage::lost_sales ? kStride / 4 : kReach;
    double x = centre;
    do {
      x = (std::max)(x - kStride, low);
    } while (!is_too_dear(x) && x > low);
    while (x < high) {
      const double end = (std::min)({end_of_step(), x + longest_move, high});
      // The warehouses without steps may be cheaper at the end of this one.
      if (stepped < static_cast<double>(network_.size()) && end - kInside > x)
        cost_at(end - kInside);
      x = (std::min)((std::max)(end + kInside, x + least_move), high);
      if (is_too_dear(x) && x > (std::max)(centre, best_log_odds_) + kStride) break;
    }
  }

  const Network<Scalar>& network_;
  Storage<Scalar> storage_;
  Point lowest_;
  Point highest_;
  std::vector<std::optional<ReviewedStock<Scalar>>> stocks_;
  std::vector<StockChoice<Scalar>> last_;
  double last_log_odds_ = 0;
  std::vector<StockChoice<Scalar>> best_;
  double best_log_odds_ = 0;
  double best_cost_ = infinity<double>();
  int evaluations_ = 0;
};

}  // namespace restock::detail
