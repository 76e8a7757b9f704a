#pragma once

#include <initializer_list>
#include <restock/location/demand_table.hpp>
#include <restock/location/detail/cost_series.hpp>
#include <restock/solve/solve.hpp>
#include <vector>

namespace restock {

/// Prices changes of demand in constant time, with the shared level optimised again.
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
  /// Copies what it needs. The network must have normal demand and no order limits.
  explicit Evaluator(const Network<Scalar>& network, const Options<Scalar>& options = {})
      : table_(supported(network)),
        options_(options),
        shortage_(network.shortage()),
        shares_(detail::position(network.size())) {
    detail::check_options(options, shortage_);
    reach_ = {normal_quantile(options.min_service_level),
              detail::normal_point_at(options.max_service_level).z};
    anchor(detail::find_level(network, options));
  }

  /// The optimal cost now.
  Scalar cost() const { return cost_; }

  /// The optimal cost after the changes, to 1e-11 of it. Alters nothing and allocates nothing.
  Scalar trial(std::initializer_list<Change<Scalar>> changes) const { return price(view(changes)); }
  Scalar trial(const std::vector<Change<Scalar>>& changes) const { return price(view(changes)); }

  /// The cost after the changes at today's level: cheaper to find, and no less than `trial`.
  Scalar upper_bound(std::initializer_list<Change<Scalar>> changes) const {
    return price_frozen(view(changes));
  }
  Scalar upper_bound(const std::vector<Change<Scalar>>& changes) const {
    return price_frozen(view(changes));
  }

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

  static const Network<Scalar>& supported(const Network<Scalar>& network) {
    detail::require_normal(network, "the Evaluator");
    if (network.has_order_limits()) {
      throw std::invalid_argument(
          "the Evaluator's series does not hold under order limits: solve takes them");
    }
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
      replace<Terms>(shares_[detail::position(change.warehouse)], share(table_.load(change)), sums);
    }
    return sums;
  }

  /// Three ways, each tried when the one before cannot vouch for its answer: a short series, a
  /// longer one, and a pass over the open warehouses.
  Scalar price(const Move& move) const {
    table_.check(move);
    const Scalar cost = series_.quick_minimum(sums_after<Series::kQuickTerms>(move));
    return keeps_digits(cost) ? cost : price_with_care(move);
  }

  Scalar price_with_care(const Move& move) const {
    const auto minimum = series_.minimum(sums_after<Series::kTerms>(move));
    if (minimum && keeps_digits(minimum->cost)) return minimum->cost;
    const Scalar spread = table_.spread(move);
    const detail::Level<Scalar> level = find_level(move, spread);
    return level.stock + spread * detail::normal_safety(level.at, shortage_);
  }

  detail::Level<Scalar> find_level(const Move& move, const Scalar& spread) const {
    const auto gather = [&](const Scalar& loss) { return table_.moments(move, loss); };
    return detail::find_level(gather, spread, shortage_, options_, now_);
  }

  Scalar price_frozen(const Move& move) const {
    using std::sqrt;
    table_.check(move);
    Scalar cost = cost_;
    for (const Change<Scalar>& change : move) {
      const Share& before = shares_[detail::position(change.warehouse)];
      const detail::Load<Scalar> after = table_.load(change);
      cost += sqrt(after.a + after.b * now_.loss) - before.c * sqrt(1 + before.v * t_now_) +
              (after.spread - before.spread) * safety_now_ + (after.lump_cost - before.lump_cost);
    }
    if (keeps_digits(cost)) return cost;
    return table_.moments(move, now_.loss)[0] + table_.spread(move) * safety_now_;
  }

  void apply(const Move& move) {
    using std::abs;
    table_.check(move);
    // The changes since the anchor are summed apart, where their rounding is small.
    for (const Change<Scalar>& change : move) {
      Share& held = shares_[detail::position(change.warehouse)];
      const Share next = share(table_.load(change));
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
    anchor(find_level({}, table_.spread({})));
  }

  void anchor(const detail::Level<Scalar>& level) {
    series_ = Series(level.at, reach_, shortage_);
    for (Eigen::Index slot = 0; slot < table_.open_count(); ++slot) {
      shares_[detail::position(table_.open_warehouse(slot))] = share(table_.open_load(slot));
    }
    const detail::Moments<Scalar> moments = table_.moments({}, level.at.loss);
    std::copy_n(moments.begin(), Series::kTerms, anchored_.begin());
    anchored_.back() = table_.spread({});
    sums_ = anchored_;
    drift_ = {};
    wear_ = peak_cost_ = 0;
    commits_ = 0;
    settle(level.at, sums_[0] + sums_.back() * detail::normal_safety(level.at, shortage_));
  }

  void settle(const detail::NormalPoint<Scalar>& at, const Scalar& cost) {
    now_ = at;
    t_now_ = at.loss / series_.anchor().loss - 1;
    safety_now_ = detail::normal_safety(at, shortage_);
    cost_ = cost;
    peak_cost_ = std::max(peak_cost_, cost);
  }

  detail::DemandTable<Scalar> table_;
  Options<Scalar> options_;
  Shortage shortage_;
  std::vector<Share> shares_;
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
