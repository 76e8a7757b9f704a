#pragma once

#include <restock/hub/detail/descent.hpp>

// The search for a network's cheapest policies. It starts from each warehouse's own best lot, and
// finds the hub's policy for those. It then changes the lots for what they cost the hub: all by one
// factor, and to multiples of one divisor, which is called nesting. Nothing proves the result the
// least.
namespace restock::detail {

class HubSearch {
 public:
  /// It refers to its arguments, which must outlive it.
  HubSearch(const Echelons& echelons, const SearchGoal& goal, double least_fill_rate = 0)
      : echelons_(echelons), pricer_(echelons, goal, least_fill_rate) {}

  HubPlan run() const {
    // Tuned: a dip that is dearer than the best by this share does not overtake it.
    constexpr double kOutOfReach = 1.1;
    std::vector<HubTrial> dips = dips_in_reorder_point(without_waits());
    if (dips.empty()) return {Status::non_finite};
    for (HubTrial& dip : dips) settle(dip);
    std::sort(dips.begin(), dips.end(), is_cheaper);
    Nested best = scaled({dips.front(), 0});
    if (dips.size() > 1 && dips[1].cost < kOutOfReach * dips[0].cost)
      keep_cheaper(best, scaled({dips[1], 0}));
    best = nested(best.trial);
    return finish(best.unit > 0 ? scaled(best) : best);
  }

 private:
  /// Tuned: the sizes of a descent's steps, from a rough start, from a near one, and at the end.
  static constexpr Range<double> kFromFar{0.02, 0.25};
  static constexpr Range<double> kFromNear{0.05, 0.08};
  static constexpr Range<double> kLast{0.008, 0.03};

  /// A trial whose quantities are all multiples of `unit`, which may be 0.
  struct Nested {
    HubTrial trial;
    double unit;
  };

  static bool is_cheaper(const HubTrial& a, const HubTrial& b) { return a.cost < b.cost; }

  void descend(HubTrial& trial, double unit, const Range<double>& sizes) const {
    HubDescent(echelons_, pricer_, trial, unit).descend(sizes);
  }

  /// Prices a trial whose lots have changed, with the hub's policy as near its own as `unit`
  /// allows.
  void reprice(HubTrial& trial, double unit,
               const Resolution& resolution = kSearchResolution) const {
    pricer_.ask(trial, resolution);
    trial.cost = infinity<double>();
    HubDescent(echelons_, pricer_, trial, unit).try_policy(trial.policies.hub);
  }

  void choose_level(HubTrial& trial) const {
    if (pricer_.shares_level()) pricer_.price_levels(trial, pricer_.supply(trial));
  }

  /// Each warehouse's own best policy, if the hub never ran out.
  HubTrial without_waits() const {
    constexpr double kUsualLogOdds = 2;
    HubTrial trial;
    trial.log_odds = std::clamp(kUsualLogOdds, pricer_.log_odds().low, pricer_.log_odds().high);
    Supplied network;
    for (const HubSite& site : echelons_.sites()) {
      trial.policies.warehouses.push_back(
          {best_quantity(site.warehouse, 0.0), exposure(site.warehouse).mean});
      trial.sold.push_back(1);
      network.sites.push_back(delayed(site, Wait(0), echelons_.shortage()));
    }
    pricer_.price_levels(trial, network);
    pricer_.choose_quantities(trial, network);
    pricer_.ask(trial, kSearchResolution);
    return trial;
  }

  /// The cost can have two dips in the hub's reorder point: one where it is nearly always empty.
  std::vector<HubTrial> dips_in_reorder_point(const HubTrial& start) const {
    // All are tuned: the points to try from 0 up, how many deviations they reach, and the dips to
    // keep.
    constexpr int kPoints = 8;
    constexpr double kDeviations = 3;
    constexpr std::size_t kDips = 2;
    Warehouse<> hub = echelons_.hub();
    hub.demand_mean = start.asked->flow();
    const double quantity =
        (std::max)(free_quantity(hub), start.policies.warehouses.front().order_quantity);
    const double highest =
        hub.demand_mean * hub.lead_time + kDeviations * start.asked->deviation(hub.lead_time);
    std::vector<double> points{-quantity / 3, -quantity / 6};  // The hub is then mostly empty.
    for (int k = 0; k <= kPoints; ++k) points.push_back(k * highest / kPoints);
    std::vector<HubTrial> line;
    for (const double point : points) {
      HubTrial trial = start;
      trial.cost = infinity<double>();
      HubDescent(echelons_, pricer_, trial, 0).try_policy({quantity, point});
      if (line.empty() || trial.cost != line.back().cost) line.push_back(std::move(trial));
    }
    std::vector<HubTrial> dips;
    for (std::size_t k = 0; k < line.size(); ++k) {
      if ((k == 0 || line[k].cost <= line[k - 1].cost) &&
          (k + 1 == line.size() || line[k].cost <= line[k + 1].cost))
        dips.push_back(line[k]);
    }
    std::sort(dips.begin(), dips.end(), is_cheaper);
    dips.resize((std::min)(dips.size(), kDips));
    return dips;
  }

  /// Finds the hub's policy, and then the warehouses' best lots for the waits that it gives.
  void settle(HubTrial& trial) const {
    descend(trial, 0, kFromFar);
    choose_level(trial);
    HubTrial next = trial;
    pricer_.choose_quantities(next, pricer_.supply(trial));
    reprice(next, 0);
    descend(next, 0, kFromNear);
    if (next.cost < trial.cost) trial = std::move(next);
  }

  /// Returns whether `other` took the place of `best`.
  static bool keep_cheaper(Nested& best, std::optional<Nested> other) {
    if (!other || !(other->trial.cost < best.trial.cost)) return false;
    best = std::move(*other);
    return true;
  }

  /// `from` with each lot times `factor` and rounded to a multiple of `unit`, and the hub's best
  /// policy for those. Nothing if the limits allow no such lots.
  std::optional<Nested> with_lots(HubTrial trial, double factor, double unit) const {
    for (std::size_t k = 0; k < trial.policies.warehouses.size(); ++k) {
      const Warehouse<>& w = echelons_.sites()[k].warehouse;
      double& quantity = trial.policies.warehouses[k].order_quantity;
      const std::optional<double> lot =
          nearest_lot(w, (std::max)(factor * quantity, (std::min)(quantity, least_lot(w))), unit);
      if (!lot) return std::nullopt;
      quantity = *lot;
    }
    // A divisor raises the hub's mean position by half of it.
    StockPolicy& hub = trial.policies.hub;
    hub.reorder_point += (common_divisor(trial.asked->divisor(), hub.order_quantity) - unit) / 2;
    reprice(trial, unit);
    if (!is_finite(trial.cost)) return std::nullopt;
    descend(trial, unit, kFromNear);
    return Nested{std::move(trial), unit};
  }

  /// A warehouse does not see what its lot costs the hub and the others, so all are scaled.
  Nested scaled(Nested best) const {
    constexpr std::array<double, 2> kLogFactors{0.15, 0.05};  // Tuned.
    constexpr int kMaxSteps = 8;
    for (const double size : kLogFactors) {
      for (const double factor : {std::exp(-size), std::exp(size)}) {
        int steps = 0;
        while (steps < kMaxSteps &&
               keep_cheaper(best, with_lots(best.trial, factor,
                                            best.unit > 0 ? round_unit(factor * best.unit) : 0)))
          ++steps;
        if (steps > 0) break;
      }
    }
    choose_level(best.trial);
    return best;
  }

  /// A divisor saves stock only while the lots keep it, so it must be one that can be written down:
  /// whole packs, or else a number of few digits.
  double round_unit(double unit) const {
    double pack = 0;
    for (const HubSite& site : echelons_.sites())
      pack = (std::max)(pack, site.warehouse.order_multiple);
    if (pack == 0) pack = (std::min)(std::pow(10, std::floor(std::log10(unit)) - 1), 1.0);
    return (std::max)(std::round(unit / pack), 1.0) * pack;
  }

  /// Tries the divisors from about the largest lot down to a part of the smallest.
  Nested nested(const HubTrial& loose) const {
    // All are tuned, as ratios.
    constexpr double kOverLargest = 1.3;
    constexpr double kAroundSmallest = 3;
    constexpr double kSpacing = 1.12;
    constexpr int kMaxUnits = 20;  // The range is at most 9 wide, which holds as many.
    const std::vector<StockPolicy>& lots = loose.policies.warehouses;
    const auto [least, most] = std::minmax_element(lots.begin(), lots.end(),
                                                   [](const StockPolicy& a, const StockPolicy& b) {
                                                     return a.order_quantity < b.order_quantity;
                                                   });
    Nested best{loose, 0};
    double last = loose.asked->divisor();  // Given lots may have one already.
    if (last > 0) keep_cheaper(best, with_lots(loose, 1, last));
    double unit =
        (std::min)(kOverLargest * most->order_quantity, kAroundSmallest * least->order_quantity);
    for (int i = 0; i < kMaxUnits && unit * kAroundSmallest >= least->order_quantity;
         ++i, unit /= kSpacing) {
      if (round_unit(unit) == last) continue;
      last = round_unit(unit);
      keep_cheaper(best, with_lots(loose, 1, last));
    }
    return best;
  }

  /// Of the hub's stock, beyond a multiple of `lot`. With such a remainder, its position would stop
  /// above a reorder point that is a multiple, and it would order a lot late, or never.
  double largest_remainder(double lot) const {
    constexpr double kFinestAmount = 0.1;  // What can be split is still written with few decimals.
    constexpr double kFinestShare = 0.01;
    if (echelons_.is_whole() && lot >= 1) return lot - 1;
    return lot - (std::min)(kFinestAmount, kFinestShare * lot);
  }

  /// With the fine laws.
  HubPlan finish(Nested best) const {
    HubTrial& trial = best.trial;
    reprice(trial, best.unit, kFineResolution);
    descend(trial, best.unit, kLast);
    choose_level(trial);
    // What is sold must agree with the hub's demand, as it does for `price_policies`.
    constexpr int kRoundsOfLostSales = 2;
    for (int i = 0; i < kRoundsOfLostSales && echelons_.loses_sales(); ++i)
      reprice(trial, best.unit, kFineResolution);
    HubPlan plan = plan_of(echelons_, trial.policies, pricer_.supply(trial));
    plan.policies.hub.reorder_point += largest_remainder(plan.common_lot);
    if (!is_finite(trial.cost)) plan.status = Status::stalled;
    const Range<double> bounds = pricer_.log_odds();
    if (pricer_.shares_level() && bounds.low < bounds.high && trial.log_odds == bounds.low)
      plan.bound = Bound::lower;
    if (pricer_.shares_level() && bounds.low < bounds.high && trial.log_odds == bounds.high)
      plan.bound = Bound::upper;
    return plan;
  }

  const Echelons& echelons_;
  TrialPricer pricer_;
};

/// Where the cheapest plan lies outside the model, it takes the cheaper of the two ways back in.
inline HubPlan search_with_hub(const Echelons& echelons, const SearchGoal& goal) {
  HubPlan plan = HubSearch(echelons, goal).run();
  if (!echelons.loses_sales() || !falls_in_step(plan)) return plan;
  SearchGoal better_hub = goal;
  better_hub.min_hub_fill_rate = kSafeHubFillRate;
  plan = HubSearch(echelons, better_hub).run();
  const HubPlan fuller = HubSearch(echelons, goal, kSafeFillRate).run();
  if (!plan.converged() || (fuller.converged() && fuller.cost.total() < plan.cost.total()))
    plan = fuller;
  plan.raised = true;
  return plan;
}

/// `plan` with its baseline, which takes its place if that search happens on a cheaper one.
inline HubPlan with_baseline(HubPlan plan, const Echelons& echelons, SearchGoal goal) {
  constexpr double kCustomaryFillRate = 0.95;
  goal.min_hub_fill_rate = (std::max)(goal.min_hub_fill_rate, kCustomaryFillRate);
  const HubPlan held =
      plan.hub.fill_rate >= kCustomaryFillRate ? plan : HubSearch(echelons, goal).run();
  if (!held.converged()) return plan;
  if (held.cost.total() < plan.cost.total()) plan = held;
  plan.baseline_cost = held.cost.total();
  return plan;
}

}  // namespace restock::detail
