#pragma once

#include <initializer_list>
#include <restock/location/detail/evaluator/anchored_sums.hpp>
#include <restock/location/detail/evaluator/limited_sums.hpp>
#include <restock/location/detail/evaluator/pass_search.hpp>
#include <restock/solve/solve.hpp>
#include <vector>

// What would the inventory cost if a few warehouses' demand changed? All warehouses share one
// service level, so a change at one moves the best plan of all, and `solve` would go through them
// all again. An `Evaluator` keeps sums from which the new optimum follows directly, for a heuristic
// that asks this very often. docs/moves_model.md has the method.
namespace restock {

/// Prices changes of demand, with the shared level optimised again, in constant time. A move takes
/// passes over the open warehouses if it is large, if an order meets or leaves a limit, or while
/// any store is full.
///
/// Zero demand closes a warehouse. Running sums leave residues, so a value just under 0 counts as
/// 0, as does the variance left at a closed warehouse: up to 1.5e-8 (√epsilon) of the most that the
/// warehouse has held, or of 1. A positive mean is taken as it is.
///
/// Every member that takes changes throws `InvalidField` for a bad value, and
/// `std::invalid_argument` for a warehouse that does not exist or is named twice. Nothing then
/// changes.
///
/// Threads may share the const members. `commit` needs the evaluator to itself.
template <typename Scalar = double>
class Evaluator {
 public:
  /// Starts from the demand in `network`, and copies what it needs. `options` bounds the level.
  ///
  /// Throws `InvalidField` for a pack size, or a `max_stock` that leaves no plan; and
  /// `std::invalid_argument` for demand that is not normal, bad `options`, or a `min_service_level`
  /// under 0.5 with limits on orders or stock.
  explicit Evaluator(const Network<Scalar>& network, const Options<Scalar>& options = {})
      : table_(supported(network, options), options),
        shortage_(network.shortage()),
        search_(options, shortage_, table_.is_limited()),
        sums_(network.size()) {
    if (table_.is_limited()) {
      const Plan<Scalar> plan = solve(network, options);  // It throws if a warehouse has no room.
      anchor_with_limits(detail::normal_point_at(plan.service_level, plan.stockout_probability),
                         plan.cost.total());
    } else {
      anchor(detail::find_level(network, options).at);
    }
  }

  /// The optimal cost now.
  Scalar cost() const { return cost_; }

  /// The optimal cost after the changes, to 1e-11 of it unless the rounding of a full store's room
  /// shows. It is infinite if some `max_stock` then leaves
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

  /// Makes the changes. Throws `InvalidField`, and changes nothing, if some `max_stock` would leave
  /// no plan.
  void commit(std::initializer_list<Change<Scalar>> changes) { apply(view(changes)); }
  void commit(const std::vector<Change<Scalar>>& changes) { apply(view(changes)); }

  /// The network with today's demand, and its optimal plan. Both take O(N).
  Network<Scalar> network() const { return Network<Scalar>(table_.warehouses(), shortage_); }
  Plan<Scalar> plan() const { return solve(network(), search_.options()); }

 private:
  using Move = detail::Move<Scalar>;
  using Series = detail::CostSeries<Scalar>;

  /// Tuned: a cost found by subtracting from one this many times greater has lost four bits, and
  /// beyond that it is summed afresh. More saves passes, and loses more digits.
  static constexpr int kMostCancellation = 16;

  /// Tuned: a new anchor takes a pass over the open warehouses. Unless accuracy needs it now, it
  /// waits until the commits number 1/32 of them, which keeps the mean time of a commit constant.
  static constexpr int kWarehousesPerCommit = 32;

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

  /// Whether a cost found from the kept sums still has its digits. It has not when a warehouse that
  /// made up most of the cost closes.
  bool keeps_digits(const Scalar& cost) const { return kMostCancellation * cost >= peak_cost_; }

  /// Three ways, each tried when the one before cannot vouch for its answer: a short series, a
  /// longer one, and passes over the open warehouses.
  Scalar price(const Move& move) const {
    table_.check(move);
    if (table_.changes_nothing(move)) return cost_;
    if (table_.is_limited()) return price_with_limits(move);
    const Scalar cost =
        sums_.series().quick_minimum(sums_.template after<Series::kQuickTerms>(table_, move));
    // A refusal is −1, which fails this test too.
    return keeps_digits(cost) ? cost : price_with_care(move);
  }

  Scalar price_with_care(const Move& move) const {
    const Series& series = sums_.series();
    const auto sums = sums_.template after<Series::kTerms>(table_, move);
    const auto minimum = series.minimum(sums);
    if (minimum && keeps_digits(minimum->cost)) return minimum->cost;
    const auto start = detail::normal_point<Scalar>(series.anchor().z + series.guess(sums));
    return search_.least_cost(table_, move, start);
  }

  Scalar price_with_limits(const Move& move) const {
    if (!limited_sums_.is_usable()) return search_.least_cost(table_, move, now_);
    const Series& series = limited_sums_.series();
    const auto [sums, most_q] = limited_sums_.after(table_, move);
    if (const Scalar cost = series.quick_minimum(sums, most_q); keeps_digits(cost)) return cost;
    const auto minimum = series.minimum(sums, most_q);
    if (minimum && keeps_digits(minimum->cost)) return minimum->cost;
    return search_.least_cost(table_, move, now_);
  }

  Scalar level_after(const Move& move) const {
    table_.check(move);
    const auto optimum = search_.optimum(table_, move, now_);
    return detail::is_finite(optimum.cost) ? optimum.at.level
                                           : std::numeric_limits<Scalar>::quiet_NaN();
  }

  /// With the level frozen, only the warehouses of the move change their cost.
  Scalar price_frozen(const Move& move) const {
    using std::sqrt;
    table_.check(move);
    if (table_.changes_nothing(move)) return cost_;
    if (table_.is_limited()) return price_frozen_with_limits(move);
    Scalar cost = cost_;
    for (const Change<Scalar>& change : move) {
      const auto& before = sums_.share(change.warehouse);
      const detail::Load<Scalar> after = table_.template load<false>(change);
      cost += sqrt(after.a + after.b * now_.loss) - before.c * sqrt(1 + before.v * t_now_) +
              (after.spread - before.spread) * safety_now_ + (after.lump_cost - before.lump_cost);
    }
    if (keeps_digits(cost)) return cost;
    detail::PatchedTable<Scalar, false> rows(table_, move);
    return rows.moments(now_.loss)[0] + rows.lump_cost() + rows.spread() * safety_now_;
  }

  Scalar price_frozen_with_limits(const Move& move) const {
    Scalar cost = cost_;
    for (const Change<Scalar>& change : move) {
      const detail::Load<Scalar> before = table_.held_load(change.warehouse);
      const detail::Load<Scalar> after = table_.template load<true>(change);
      cost += after.limited_cost(now_) - before.limited_cost(now_) +
              (after.spread - before.spread) * safety_now_;
    }
    return kMostCancellation * cost >= cost_ ? cost : search_.least_cost(table_, move, now_);
  }

  void apply(const Move& move) {
    table_.check(move);
    if (table_.changes_nothing(move)) return;
    if (table_.is_limited()) return apply_with_limits(move);
    sums_.apply(table_, move, safety_now_);
    for (const Change<Scalar>& change : move) table_.apply(change);

    const Series& series = sums_.series();
    const auto minimum = series.minimum(sums_.now());
    if (minimum && keeps_digits(minimum->cost) && sums_.is_accurate_for(minimum->cost)) {
      set_optimum(detail::normal_step(series.anchor(), minimum->step), minimum->cost);
      ++commits_;
      const bool pass_is_paid_for = commits_ * kWarehousesPerCommit >= table_.open_count();
      if (!pass_is_paid_for || !series.is_far(minimum->step)) return;
    }
    anchor(search_.optimum(table_, {}, now_).at);
  }

  void apply_with_limits(const Move& move) {
    for (const Change<Scalar>& change : move) check_room(change);
    for (const Change<Scalar>& change : move) table_.apply(change);
    const auto optimum = search_.optimum(table_, {}, now_);
    // A point that was reached by steps is worked out afresh from its z, so that no rounding builds
    // up from one commit to the next. One on a bound is exact as it is.
    const bool on_bound = optimum.at.level == search_.options().min_service_level ||
                          optimum.at.level == search_.options().max_service_level;
    anchor_with_limits(on_bound ? optimum.at : detail::normal_point(optimum.at.z), optimum.cost);
  }

  /// Throws unless the changed warehouse's least order fits its storage at the lowest level.
  void check_room(const Change<Scalar>& change) const {
    const detail::Load<Scalar> load = table_.template load<true>(change);
    const Scalar& lowest_z = search_.reach().low;
    if (load.fits(lowest_z)) return;
    const Warehouse<Scalar>& w = table_.warehouses()[detail::position(change.warehouse)];
    detail::reject_room<Scalar>(change.warehouse, w.max_stock,
                                (load.low + load.spread * lowest_z - load.room) / w.holding_cost,
                                "for the lowest service level");
  }

  /// Gathers the sums afresh at the optimal level `at`.
  void anchor(const detail::NormalPoint<Scalar>& at) {
    sums_.anchor(table_, at, search_.reach(), shortage_);
    peak_cost_ = 0;
    commits_ = 0;
    set_optimum(at, sums_.now()[0] + sums_.now().back() * detail::normal_safety(at, shortage_));
  }

  void anchor_with_limits(const detail::NormalPoint<Scalar>& at, const Scalar& cost) {
    limited_sums_.anchor(table_, at, search_.reach(), shortage_);
    peak_cost_ = 0;
    set_optimum(at, cost);
  }

  void set_optimum(const detail::NormalPoint<Scalar>& at, const Scalar& cost) {
    now_ = at;
    if (!table_.is_limited()) t_now_ = at.loss / sums_.series().anchor().loss - 1;
    safety_now_ = detail::normal_safety(at, shortage_);
    cost_ = cost;
    peak_cost_ = (std::max)(peak_cost_, cost);
  }

  detail::DemandTable<Scalar> table_;
  Shortage shortage_;
  detail::PassSearch<Scalar> search_;
  detail::AnchoredSums<Scalar> sums_;         ///< Without limits,
  detail::LimitedSums<Scalar> limited_sums_;  ///< and under them.
  Scalar peak_cost_ = 0;                      ///< The highest cost since the anchor.
  Eigen::Index commits_ = 0;                  ///< Since the anchor.

  // Today's optimum.
  detail::NormalPoint<Scalar> now_{};
  Scalar t_now_ = 0;       ///< L/L₀ − 1, with L₀ the anchor's loss.
  Scalar safety_now_ = 0;  ///< The safety stock in deviations.
  Scalar cost_ = 0;
};

}  // namespace restock
