#pragma once

#include <initializer_list>
#include <restock/location/detail/evaluator/cost_series.hpp>
#include <restock/location/detail/evaluator/patched_table.hpp>
#include <restock/solve/solve.hpp>
#include <vector>

namespace restock {

/// Prices changes of demand, with the shared level optimised again: in constant time, or under
/// limits by passes over the open warehouses.
///
/// Zero demand closes a warehouse. Running sums leave residues, so a value just under 0 counts as
/// 0, as does the variance left at a closed warehouse: up to 1.5e-8 (√epsilon) of the most that the
/// warehouse has held, or of 1. A positive mean is taken as it is. A bad value, or a warehouse
/// named twice in one move, throws and changes nothing.
///
/// Threads may share the const members. `commit` needs the evaluator to itself.
template <typename Scalar = double>
class Evaluator {
 public:
  /// Copies what it needs. The network must have normal demand and no pack sizes.
  explicit Evaluator(const Network<Scalar>& network, const Options<Scalar>& options = {})
      : table_(supported(network, options), options),
        options_(options),
        shortage_(network.shortage()),
        shares_(detail::position(network.size())) {
    reach_ = {normal_quantile(options.min_service_level),
              detail::normal_point_at(options.max_service_level).z};
    if (table_.is_limited()) {
      const Plan<Scalar> plan = solve(network, options);  // It names a warehouse that has no room.
      settle(detail::normal_point_at(plan.service_level, plan.stockout_probability),
             plan.cost.total());
    } else {
      anchor(detail::find_level(network, options).at);
    }
  }

  /// The optimal cost now.
  Scalar cost() const { return cost_; }

  /// The optimal cost after the changes, to 1e-11 of it; infinite if some `max_stock` then leaves
  /// no plan. Alters nothing and allocates nothing.
  Scalar trial(std::initializer_list<Change<Scalar>> changes) const { return price(view(changes)); }
  Scalar trial(const std::vector<Change<Scalar>>& changes) const { return price(view(changes)); }

  /// The optimal level after the changes; today's for none, and NaN if there is no plan. It takes
  /// passes over the open warehouses.
  Scalar trial_level(std::initializer_list<Change<Scalar>> changes) const {
    return level_after(view(changes));
  }
  Scalar trial_level(const std::vector<Change<Scalar>>& changes) const {
    return level_after(view(changes));
  }

  /// The cost after the changes at today's level: cheaper to find, and no less than `trial`.
  Scalar upper_bound(std::initializer_list<Change<Scalar>> changes) const {
    return price_frozen(view(changes));
  }
  Scalar upper_bound(const std::vector<Change<Scalar>>& changes) const {
    return price_frozen(view(changes));
  }

  /// Throws, and changes nothing, if the changes leave no plan.
  void commit(std::initializer_list<Change<Scalar>> changes) { apply(view(changes)); }
  void commit(const std::vector<Change<Scalar>>& changes) { apply(view(changes)); }

  /// The network with today's demand, and its optimal plan. Both take O(N).
  Network<Scalar> network() const { return Network<Scalar>(table_.warehouses(), shortage_); }
  Plan<Scalar> plan() const { return solve(network(), options_); }

 private:
  using Move = detail::Move<Scalar>;
  using Series = detail::CostSeries<Scalar>;
  using Sums = typename Series::Sums;

  /// What one warehouse adds to the sums.
  struct Share {
    Scalar c = 0;
    Scalar v = 0;
    Scalar spread = 0;
    Scalar lump_cost = 0;
  };

  struct Optimum {
    detail::NormalPoint<Scalar> at;
    Scalar cost;
  };

  static const Network<Scalar>& supported(const Network<Scalar>& network,
                                          const Options<Scalar>& options) {
    detail::check_options(options, network.shortage());
    detail::require_normal(network, "the Evaluator");
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      const Scalar& pack = network.warehouse(i).order_multiple;
      if (pack > 0)
        detail::reject(i, "order_multiple", pack,
                       "the Evaluator needs a smooth cost: solve takes multiples");
    }
    if (network.has_order_limits()) detail::check_convex(options);
    return network;
  }

  template <typename Changes>
  static Move view(const Changes& changes) {
    return {std::data(changes), changes.size()};
  }

  Share share(const detail::Load<Scalar>& load) const {
    using std::sqrt;
    const Scalar risk = load.b * series_.anchor().loss;
    const Scalar squared = load.a + risk;
    return {sqrt(squared), risk / (squared + detail::tiny<Scalar>()), load.spread, load.lump_cost};
  }

  template <std::size_t Terms>
  static void replace(Share before, Share after, Sums& sums) {
    sums.back() += after.spread - before.spread;
    sums[0] += after.lump_cost - before.lump_cost;
    detail::unroll<Terms>([&](auto k) {
      sums[k] += after.c - before.c;
      after.c *= after.v;
      before.c *= before.v;
    });
  }

  /// Whether a cost found by subtraction still has its digits. It has not when a giant closes.
  bool keeps_digits(const Scalar& cost) const { return 16 * cost >= peak_cost_; }

  template <std::size_t Terms>
  Sums sums_after(const Move& move) const {
    Sums sums = sums_;
    for (const Change<Scalar>& change : move) {
      replace<Terms>(shares_[detail::position(change.warehouse)],
                     share(table_.template load<false>(change)), sums);
    }
    return sums;
  }

  /// Three ways, each tried when the one before cannot vouch for its answer: a short series, a
  /// longer one, and a pass over the open warehouses.
  Scalar price(const Move& move) const {
    table_.check(move);
    if (table_.changes_nothing(move)) return cost_;
    if (table_.is_limited()) return search(move, now_, cost_tolerance_).cost;
    const Scalar cost = series_.quick_minimum(sums_after<Series::kQuickTerms>(move));
    return keeps_digits(cost) ? cost : price_with_care(move);
  }

  Scalar price_with_care(const Move& move) const {
    const Sums sums = sums_after<Series::kTerms>(move);
    const auto minimum = series_.minimum(sums);
    if (minimum && keeps_digits(minimum->cost)) return minimum->cost;
    const auto start = detail::normal_point<Scalar>(series_.anchor().z + series_.guess(sums));
    return search_with<detail::Limits::none>(move, start, cost_tolerance_).cost;
  }

  Scalar level_after(const Move& move) const {
    table_.check(move);

    const Optimum optimum = search(move, now_, level_tolerance());
    return detail::is_finite(optimum.cost) ? optimum.at.level
                                           : std::numeric_limits<Scalar>::quiet_NaN();
  }

  static Scalar level_tolerance() { return 64 * detail::default_tolerance<Scalar>(); }

  /// The imbalance at which the cost is right: its error goes with the square, or for a smooth
  /// cost, whose last step can be foreseen, with the cube.
  Scalar find_cost_tolerance() const {
    using std::exp;
    using std::log;
    const Scalar root =
        exp(log(detail::default_tolerance<Scalar>()) / (table_.is_limited() ? 2 : 3));
    return table_.is_limited() ? root : Scalar(root / (shortage_ == Shortage::lost_sales ? 2 : 10));
  }

  Optimum search(const Move& move, const detail::NormalPoint<Scalar>& start,
                 const Scalar& tolerance) const {
    using detail::Limits;
    if (!table_.is_limited()) return search_with<Limits::none>(move, start, tolerance);
    return table_.has_storage() ? search_with<Limits::storage>(move, start, tolerance)
                                : search_with<Limits::orders>(move, start, tolerance);
  }

  template <detail::Limits Kind>
  Optimum search_with(const Move& move, const detail::NormalPoint<Scalar>& start,
                      const Scalar& tolerance) const {
    detail::PatchedTable<Scalar, Kind != detail::Limits::none> rows(table_, move);
    if (rows.highest_z() < reach_.low) return {start, detail::infinity<Scalar>()};
    const auto level = detail::find_limited_level<Kind>(
        [&](const detail::NormalPoint<Scalar>& at) { return rows.template pass<Kind>(at); },
        rows.spread(), shortage_, options_, rows.highest_z(), start, tolerance);
    return {level.at, level.order_costs() + rows.lump_cost() +
                          rows.spread() * detail::normal_safety(level.at, shortage_)};
  }

  Scalar price_frozen_with_limits(const Move& move) const {
    Scalar cost = cost_;
    for (const Change<Scalar>& change : move) {
      const detail::Load<Scalar> before = table_.held_load(change.warehouse);
      const detail::Load<Scalar> after = table_.template load<true>(change);
      cost += after.limited_cost(now_) - before.limited_cost(now_) +
              (after.spread - before.spread) * safety_now_;
    }
    return 16 * cost >= cost_ ? cost : search(move, now_, cost_tolerance_).cost;
  }

  void apply_with_limits(const Move& move) {
    for (const Change<Scalar>& change : move) {
      const detail::Load<Scalar> load = table_.template load<true>(change);
      if (load.fits(reach_.low)) continue;
      const Warehouse<Scalar>& w = table_.warehouses()[detail::position(change.warehouse)];
      detail::reject_room<Scalar>(
          change.warehouse, w.max_stock,
          (load.low + load.spread * reach_.low - load.room) / w.holding_cost,
          "for the lowest service level");
    }
    for (const Change<Scalar>& change : move) table_.apply(change);
    const Optimum optimum = search({}, now_, level_tolerance());
    // Afresh, so that no rounding builds up in the level's terms from one commit to the next.
    settle(optimum.at.level == options_.min_service_level ||
                   optimum.at.level == options_.max_service_level
               ? optimum.at
               : detail::normal_point(optimum.at.z),
           optimum.cost);
  }

  Scalar price_frozen(const Move& move) const {
    using std::sqrt;
    table_.check(move);
    if (table_.changes_nothing(move)) return cost_;
    if (table_.is_limited()) return price_frozen_with_limits(move);
    Scalar cost = cost_;
    for (const Change<Scalar>& change : move) {
      const Share& before = shares_[detail::position(change.warehouse)];
      const detail::Load<Scalar> after = table_.template load<false>(change);
      cost += sqrt(after.a + after.b * now_.loss) - before.c * sqrt(1 + before.v * t_now_) +
              (after.spread - before.spread) * safety_now_ + (after.lump_cost - before.lump_cost);
    }
    if (keeps_digits(cost)) return cost;
    detail::PatchedTable<Scalar, false> rows(table_, move);
    return rows.moments(now_.loss)[0] + rows.lump_cost() + rows.spread() * safety_now_;
  }

  void apply(const Move& move) {
    using std::abs;
    table_.check(move);
    if (table_.changes_nothing(move)) return;
    if (table_.is_limited()) return apply_with_limits(move);
    // The changes since the anchor are summed apart, where their rounding is small.
    for (const Change<Scalar>& change : move) {
      Share& held = shares_[detail::position(change.warehouse)];
      const Share next = share(table_.template load<false>(change));
      replace<Series::kTerms>(held, next, drift_);
      wear_ += held.c + next.c + held.lump_cost + next.lump_cost + abs(drift_[0]) + abs(drift_[1]) +
               abs(drift_.back() * safety_now_);
      held = next;
      table_.apply(change);
    }
    for (std::size_t k = 0; k < sums_.size(); ++k) sums_[k] = anchored_[k] + drift_[k];

    const auto minimum = series_.minimum(sums_);
    if (minimum && keeps_digits(minimum->cost) && wear_ <= 4096 * minimum->cost) {
      settle(detail::normal_step(series_.anchor(), minimum->step), minimum->cost);
      // A new anchor costs a pass, so one that is merely due waits until commits have paid for it.
      if (++commits_ * 32 < table_.open_count() || !series_.is_far(minimum->step)) return;
    }
    anchor(search_with<detail::Limits::none>({}, now_, level_tolerance()).at);
  }

  void anchor(const detail::NormalPoint<Scalar>& at) {
    series_ = Series(at, reach_, shortage_);
    for (Eigen::Index slot = 0; slot < table_.open_count(); ++slot) {
      shares_[detail::position(table_.open_warehouse(slot))] = share(table_.open_load(slot));
    }
    detail::PatchedTable<Scalar, false> rows(table_, {});
    const detail::Moments<Scalar> moments = rows.moments(at.loss);
    std::copy_n(moments.begin(), Series::kTerms, anchored_.begin());
    anchored_.front() += rows.lump_cost();
    anchored_.back() = rows.spread();
    sums_ = anchored_;
    drift_ = {};
    wear_ = peak_cost_ = 0;
    commits_ = 0;
    settle(at, sums_[0] + sums_.back() * detail::normal_safety(at, shortage_));
  }

  void settle(const detail::NormalPoint<Scalar>& at, const Scalar& cost) {
    now_ = at;
    if (!table_.is_limited()) t_now_ = at.loss / series_.anchor().loss - 1;
    safety_now_ = detail::normal_safety(at, shortage_);
    cost_ = cost;
    peak_cost_ = (std::max)(peak_cost_, cost);
  }

  detail::DemandTable<Scalar> table_;
  Options<Scalar> options_;
  Shortage shortage_;
  std::vector<Share> shares_;
  Scalar cost_tolerance_ = find_cost_tolerance();
  detail::Range<Scalar> reach_{};
  Series series_;
  Sums anchored_{};
  Sums drift_{};
  Sums sums_{};
  Scalar wear_ = 0;  ///< Times epsilon, bounds the rounding in `drift_`.
  Scalar peak_cost_ = 0;
  Eigen::Index commits_ = 0;

  detail::NormalPoint<Scalar> now_{};
  Scalar t_now_ = 0;
  Scalar safety_now_ = 0;
  Scalar cost_ = 0;
};

}  // namespace restock
