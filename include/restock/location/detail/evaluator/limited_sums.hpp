#pragma once

#include <restock/location/demand_table.hpp>
#include <restock/location/detail/evaluator/cost_series.hpp>

// The sums of `CostSeries` under limits. Near the anchor each warehouse's order is either free, and
// adds to the moments as ever, or held at a limit x, where its cost (u/x + x)/2 is linear in the
// loss and adds to the first two alone. The sums hold as long as no order meets or leaves a limit
// and no store is full, so they come with the q up to which that is sure. The cost is convex, so a
// minimum within that range is the least of all.
namespace restock::detail {

template <typename Scalar>
class LimitedSums {
 public:
  using Series = CostSeries<Scalar>;

  struct Sums {
    typename Series::Sums moments{};
    Scalar most_q = 1;
  };

  const Series& series() const { return series_; }

  /// False while a store is full.
  bool is_usable() const { return sums_.most_q > 0; }

  /// Gathers the sums afresh at the level `at`. `reach` holds the z of the two bounds on the level.
  void anchor(const DemandTable<Scalar>& table, const NormalPoint<Scalar>& at,
              const Range<Scalar>& reach, Shortage shortage) {
    series_ = Series(at, reach, shortage);
    shares_.resize(table.warehouses().size());
    sums_ = {};
    for (Eigen::Index slot = 0; slot < table.open_count() && is_usable(); ++slot)
      replace({}, shares_[position(slot)] = share_of(table.open_load(slot)), sums_);
  }

  /// The sums after a move. They must be usable.
  Sums after(const DemandTable<Scalar>& table, const Move<Scalar>& move) const {
    Sums sums = sums_;
    for (const Change<Scalar>& change : move) {
      const Eigen::Index slot = table.slot(change.warehouse);
      replace(slot < 0 ? Share() : shares_[position(slot)],
              share_of(table.template load<true>(change)), sums);
    }
    return sums;
  }

 private:
  struct Share {
    Scalar cost = 0;      ///< Its part of M_0,
    Scalar pressure = 0;  ///< and of M_1.
    Scalar v = 0;         ///< Each later moment gets this times its part of the one before.
    Scalar spread = 0;
    Scalar most_q = 1;
  };

  inline Share share_of(const Load<Scalar>& load) const {
    if (load.a == 0) return {};
    const NormalPoint<Scalar>& at = series_.anchor();
    const Scalar risk = load.b * at.loss;
    const Scalar u = load.a + risk;
    const Scalar free = sqrt(u);
    const Scalar x = (std::max)((std::min)(free, load.high), load.low);
    const Scalar inverse = 1 / x;
    const Scalar pressure = risk * inverse;
    // Per unit of q, u moves by at most `risk`, and the room that is left by `filling`.
    const Scalar to_limit =
        (std::min)(abs(u - load.low * load.low), abs(u - load.high * load.high));
    const Scalar spare = load.room - load.spread * at.z - x;
    const Scalar filling = load.spread * series_.radius() + pressure / 2;
    return {
        (u * inverse + x) / 2 + load.lump_cost, pressure,
        x == free ? Scalar(pressure * inverse) : Scalar(0), load.spread,
        std::min<Scalar>(to_limit / (risk + tiny<Scalar>()), spare / (filling + tiny<Scalar>()))};
  }

  static void replace(Share before, Share next, Sums& sums) {
    sums.most_q = (std::min)(sums.most_q, next.most_q);
    sums.moments.front() += next.cost - before.cost;
    sums.moments.back() += next.spread - before.spread;
    unroll<Series::kTerms - 1>([&](auto k) {
      sums.moments[k + 1] += next.pressure - before.pressure;
      next.pressure *= next.v;
      before.pressure *= before.v;
    });
  }

  std::vector<Share> shares_;  ///< By the table's slots.
  Series series_;
  Sums sums_;
};

}  // namespace restock::detail
