#pragma once

#include <restock/solve/detail/level_sample.hpp>

// A lower bound on the cost between two service levels, from samples at those two alone. It holds
// for any demand and any order limits. A function whose slope stays in a known range cannot dip far
// between two known values, so the work is to find that range.
//
// A warehouse costs G(n) + h·(safety stock), where n is its expected shortage and G the cost of its
// best quantity. Each quantity's cost is a straight line in n, so their minimum G is concave and
// lies above its chord, of slope λ. With the chord in G's place the cost is no higher, is unchanged
// at both ends, and is convex in r, with slope h·δ − λ·(1 − δ) (h − λ·(1 − δ) for backorders). So
// the slopes at the two ends are the range.
//
// Above the mode of a density f with one peak, P(X > r)² ≤ 2·f·n. Without packs or a storage limit
// that makes the true cost convex in r. Its own slopes at the ends then serve, and bound it closer.
namespace restock::detail {

/// The sample `at` with the storage limit replaced by a charge: orders may reach `cap`, and `rent`
/// is paid per unit of r + Q − room. A policy that fits pays nothing or less, so for any rent ≥ 0
/// this cost lies under the true one. Unlike that, it is concave in n, as the bound needs.
template <typename Scalar>
Sample<Scalar> with_rented_storage(Sample<Scalar> at, const Warehouse<Scalar>& w,
                                   const Scalar& room, const Scalar& cap, const Scalar& rent) {
  Warehouse<Scalar> dearer = within_room(w, cap);
  dearer.holding_cost += 2 * rent;  // Holding is paid on half of Q, and rent on all of it.
  const Scalar quantity = best_quantity(dearer, at.cover.shortage);
  at.cost =
      costs(w, quantity, at.cover).total() + rent * (at.cover.reorder_point - room + quantity);
  at.price = w.penalty_cost * (w.demand_mean / quantity);
  return at;
}

/// The slope of a warehouse's cost in r, where P(X ≤ r) = level and P(X > r) = tail.
template <typename Scalar>
Scalar slope_in_r(const Scalar& holding_cost, const Scalar& price, const Scalar& level,
                  const Scalar& tail, Shortage shortage) {
  return holding_cost * (shortage == Shortage::backorders ? Scalar(1) : level) - price * tail;
}

/// The least that a function can be between two points `width` apart, given its values there and
/// the range of its slope. That is where the steepest fall from the left meets the steepest rise to
/// the right.
template <typename Scalar>
Scalar lowest_between(const Scalar& left, const Scalar& right, const Scalar& width,
                      const Range<Scalar>& slope) {
  if (slope.low >= 0 || slope.high <= 0) return (std::min)(left, right);
  const Scalar meeting = (left - right + slope.high * width) / (slope.high - slope.low);
  return std::min<Scalar>(left + slope.low * std::clamp<Scalar>(meeting, 0, width),
                          (std::min)(left, right));
}

/// Sums the warehouses' bounds over one interval of levels.
///
/// Bounding each warehouse separately lets each take its own best level, which leaves a slack in
/// proportion to the interval. Where the density has one peak, dr/dδ = 1/f is bounded too, and with
/// it the slope in δ of those warehouses' joint cost. That bound's slack goes with the square of
/// the interval, and it ends the search quickly.
///
/// Where every hazard rate is monotone, −ln(1 − δ) takes the place of δ, and the hazard rate that
/// of f. It varies far less than f does, so far wider intervals are ruled out.
template <typename Scalar>
class IntervalBound {
 public:
  /// One warehouse, from its samples at the two ends. `rent` is the one that their costs include.
  void add(const Scalar& holding_cost, Shortage shortage, const Profile<Scalar>& profile,
           const Sample<Scalar>& low, const Sample<Scalar>& high, const Scalar& rent = 0) {
    const Scalar shortage_fall = low.cover.shortage - high.cover.shortage;
    const Scalar safety_rise = high.cover.safety_stock - low.cover.safety_stock;
    // The rise in r. A difference of the two r would lose its digits to a large mean.
    const Scalar width =
        shortage == Shortage::backorders ? safety_rise : Scalar(safety_rise + shortage_fall);
    Range<Scalar> price{low.price, high.price};
    const bool convex = profile.smooth && low.cover.tail <= profile.peak_tail;
    if (!convex) {
      const Scalar stock_cost_rise = holding_cost * safety_rise + rent * width;
      price.low = price.high = chord_price(low, high, shortage_fall, stock_cost_rise);
    }
    // Just below the upper end's step, the level is lower by that step's mass.
    const Scalar mass = profile.shape == Shape::steps ? high.density : Scalar(0);
    const Range<Scalar> slope{
        rent + slope_in_r(holding_cost, price.low, low.level, low.cover.tail, shortage),
        rent + slope_in_r<Scalar>(holding_cost, price.high, high.level - mass,
                                  high.cover.tail + mass, shortage)};
    const Scalar alone = lowest_between(low.cost, high.cost, width, slope);
    if (profile.shape == Shape::unimodal) {
      unimodal_alone_ += alone;
      add_to_joint(profile, low, high, slope);
    } else {
      others_alone_ += alone;
    }
  }

  /// `width` is the difference of the two levels, or of their −ln(1 − δ).
  Scalar total(const Scalar& width) const {
    if (!is_finite(joint_slope_.low) || !is_finite(joint_slope_.high))
      return others_alone_ + unimodal_alone_;
    const Scalar joint = lowest_between(joint_cost_.low, joint_cost_.high, width, joint_slope_);
    return others_alone_ + (std::max)(unimodal_alone_, joint);
  }

 private:
  /// λ. Rounding must not take it outside G's own slopes at the two ends.
  static inline Scalar chord_price(const Sample<Scalar>& low, const Sample<Scalar>& high,
                                   const Scalar& shortage_fall, const Scalar& stock_cost_rise) {
    if (!(shortage_fall > 0)) return low.price;
    const Scalar chord = (low.cost - high.cost + stock_cost_rise) / shortage_fall;
    return (std::max)(low.price, (std::min)(chord, high.price));
  }

  /// `slope` is the range in r. Dividing by whichever density widens it gives the range in δ.
  inline void add_to_joint(const Profile<Scalar>& profile, const Sample<Scalar>& low,
                           const Sample<Scalar>& high, const Range<Scalar>& slope) {
    const bool spans_mode = !profile.by_hazard && low.cover.tail >= profile.peak_tail &&
                            profile.peak_tail >= high.cover.tail;
    const Scalar most = spans_mode ? profile.peak_density : (std::max)(low.density, high.density);
    const Scalar least = (std::min)(low.density, high.density);
    joint_slope_.low += slope.low / (slope.low < 0 ? least : most);
    joint_slope_.high += slope.high / (slope.high > 0 ? least : most);
    joint_cost_.low += low.cost;
    joint_cost_.high += high.cost;
  }

  // The sums of the separate bounds.
  Scalar unimodal_alone_ = 0;
  Scalar others_alone_ = 0;
  // The unimodal warehouses together: their cost at the two ends, and the range of its slope.
  Range<Scalar> joint_cost_{0, 0};
  Range<Scalar> joint_slope_{0, 0};
};

}  // namespace restock::detail
