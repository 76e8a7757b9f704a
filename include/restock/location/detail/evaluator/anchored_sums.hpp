#pragma once

#include <restock/location/detail/evaluator/cost_series.hpp>
#include <restock/location/detail/evaluator/patched_table.hpp>

// The sums over all warehouses that `CostSeries` needs, kept up to date as demand changes. They are
// gathered by one pass at an anchor level. After that a change only swaps one warehouse's terms,
// which takes constant time but adds rounding; so the rounding is tracked, to tell when the next
// anchor is needed.
namespace restock::detail {

template <typename Scalar>
class AnchoredSums {
 public:
  using Series = CostSeries<Scalar>;
  using Sums = typename Series::Sums;

  /// What one warehouse adds: c·v^k to the moment M_k, `lump_cost` to M_0, and `spread` to S.
  struct Share {
    Scalar c = 0;  ///< √(a + b·L₀)
    Scalar v = 0;  ///< b·L₀/c²
    Scalar spread = 0;
    Scalar lump_cost = 0;
  };

  /// Call `anchor` before anything else.
  explicit AnchoredSums(Eigen::Index warehouses) : shares_(position(warehouses)) {}

  const Series& series() const { return series_; }
  const Sums& now() const { return sums_; }
  const Share& share(Eigen::Index warehouse) const { return shares_[position(warehouse)]; }

  /// Gathers the sums afresh at the level `at`. `reach` holds the z of the two bounds on the level.
  void anchor(const DemandTable<Scalar>& table, const NormalPoint<Scalar>& at,
              const Range<Scalar>& reach, Shortage shortage) {
    series_ = Series(at, reach, shortage);
    for (Eigen::Index slot = 0; slot < table.open_count(); ++slot)
      shares_[position(table.open_warehouse(slot))] = share_of(table.open_load(slot));
    PatchedTable<Scalar, false> rows(table, {});
    const Moments<Scalar> moments = rows.moments(at.loss);
    std::copy_n(moments.begin(), Series::kTerms, anchored_.begin());
    anchored_.front() += rows.lump_cost();
    anchored_.back() = rows.spread();
    sums_ = anchored_;
    drift_ = {};
    wear_ = 0;
  }

  /// The sums after a move. Only S and the first `Terms` moments are brought up to date.
  template <std::size_t Terms>
  Sums after(const DemandTable<Scalar>& table, const Move<Scalar>& move) const {
    Sums sums = sums_;
    for (const Change<Scalar>& change : move)
      replace<Terms>(share(change.warehouse), share_of(table.template load<false>(change)), sums);
    return sums;
  }

  /// Takes a move in. `safety` is today's safety stock in deviations: the weight of S in the cost.
  inline void apply(const DemandTable<Scalar>& table, const Move<Scalar>& move,
                    const Scalar& safety) {
    for (const Change<Scalar>& change : move) {
      Share& held = shares_[position(change.warehouse)];
      const Share next = share_of(table.template load<false>(change));
      replace<Series::kTerms>(held, next, drift_);
      wear_ += held.c + next.c + held.lump_cost + next.lump_cost + abs(drift_[0]) + abs(drift_[1]) +
               abs(drift_.back() * safety);
      held = next;
    }
    for (std::size_t k = 0; k < sums_.size(); ++k) sums_[k] = anchored_[k] + drift_[k];
  }

  /// Whether the rounding since the anchor is too small to show in `cost`.
  bool is_accurate_for(const Scalar& cost) const {
    // Tuned: the epsilons of the cost that may be lost, about 1e-12 in double. Fewer take more
    // passes to anchor.
    constexpr int kMostWear = 4096;
    return wear_ <= kMostWear * cost;
  }

 private:
  Share share_of(const Load<Scalar>& load) const {
    const Scalar risk = load.b * series_.anchor().loss;
    const Scalar squared = load.a + risk;
    // `tiny` turns a closed warehouse's 0/0 into 0.
    return {sqrt(squared), risk / (squared + tiny<Scalar>()), load.spread, load.lump_cost};
  }

  template <std::size_t Terms>
  static void replace(Share before, Share next, Sums& sums) {
    sums.back() += next.spread - before.spread;
    sums[0] += next.lump_cost - before.lump_cost;
    unroll<Terms>([&](auto k) {
      sums[k] += next.c - before.c;
      next.c *= next.v;
      before.c *= before.v;
    });
  }

  std::vector<Share> shares_;
  Series series_;
  Sums anchored_{};

  /// The changes since the anchor. They are summed apart, where their rounding is small.
  Sums drift_{};

  Sums sums_{};      ///< `anchored_` plus `drift_`.
  Scalar wear_ = 0;  ///< Times epsilon, it bounds the rounding in `drift_`.
};

}  // namespace restock::detail
