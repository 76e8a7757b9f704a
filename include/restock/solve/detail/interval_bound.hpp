#pragma once

#include <restock/model/detail/quantity.hpp>
#include <restock/model/performance.hpp>

// Lower bounds on the cost between two service levels, for any demand and any order limits.
//
// A warehouse costs G(n) + h·(safety stock), where n is its expected shortage and G the cost of its
// best quantity. G is a minimum of straight lines, so it lies above its chord, of slope λ. With the
// chord in its place the cost is convex in r, with slope h·δ − λ·(1 − δ) (h − λ·(1 − δ) for
// backorders), and unchanged at both ends.
//
// Beyond the mode of one peak, P(X > r)² ≤ 2·f·n, so that without packs the cost itself is convex
// in r. Its own slopes at the two ends then do, and the chord's slack is saved.
namespace restock::detail {

/// One warehouse at one level, with its best quantity.
template <typename Scalar>
struct Sample {
  Cover<Scalar> cover;
  Scalar level;  ///< 1 − cover.tail, with the digits that the difference would lose.
  Scalar cost;
  Scalar price;     ///< G′ = p·D/Q
  Scalar density;   ///< Of demand at r, or its hazard rate; its mass, if demand is discrete.
  Scalar rent = 0;  ///< What one more unit of storage would save.
};

/// What is known of the way in which r rises with the level.
enum class Shape { steps, unimodal, unknown };

template <typename Scalar>
struct Profile {
  Shape shape;
  Scalar peak_tail;  ///< P(X > mode)
  Scalar peak_density;
  bool by_hazard = false;  ///< The same throughout a network.
  bool smooth = false;     ///< It has neither packs nor a storage limit.
};

template <typename Scalar>
Profile<Scalar> profile(const Network<Scalar>& network, Eigen::Index i, bool by_hazard) {
  const Distribution<Scalar>& demand = network.distribution(i);
  if (demand.discrete()) return {Shape::steps, 0, 0};
  const bool smooth =
      network.warehouse(i).order_multiple == 0 && !is_finite(network.warehouse(i).max_stock);
  if (demand.unimodal()) {
    return {Shape::unimodal, demand.tail(demand.mode()),
            by_hazard ? Scalar(0) : demand.density(demand.mode()), by_hazard, smooth};
  }
  if (!demand.empty()) return {Shape::unknown, 0, 0};
  const Scalar sigma = terms(network).data(Term::sigma)[i];
  if (sigma == 0) return {Shape::steps, 0, 0};
  return {Shape::unimodal, Scalar(0.5), normal_density(Scalar(0)) / sigma, by_hazard, smooth};
}

template <typename Scalar>
Sample<Scalar> sample(const Network<Scalar>& network, Eigen::Index i, const NormalPoint<Scalar>& at,
                      const Scalar& room, const Cover<Scalar>* nearby) {
  const Warehouse<Scalar>& w = network.warehouse(i);
  const Cover<Scalar> cover = cover_at_level(network, i, at, nearby);
  Scalar quantity = best_quantity(w, cover.shortage);
  Scalar rent = 0;
  if (cover.reorder_point + quantity > room) {
    quantity = best_quantity(within_room<Scalar>(w, room - cover.reorder_point), cover.shortage);
    const Scalar per_order = w.order_cost + w.penalty_cost * cover.shortage;
    if (w.order_multiple == 0)
      rent =
          std::max<Scalar>(w.demand_mean / quantity * per_order / quantity - w.holding_cost / 2, 0);
  }
  const Distribution<Scalar>& demand = network.distribution(i);
  Scalar density =
      demand.empty() ? Scalar(at.density / terms(network).data(Term::sigma)[i]) : cover.density;
  // Losses give no density at the very start of a law, where it may be infinite.
  if (demand.unimodal() && cover.reorder_point == 0) density = demand.density(0);
  return {cover,
          cover.tail == at.tail ? at.level : Scalar(1 - cover.tail),
          costs(w, quantity, cover).total(),
          w.penalty_cost * (w.demand_mean / (quantity + tiny<Scalar>())),
          density,
          rent};
}

/// A sample under a looser rule than the storage's: orders up to `cap`, and `rent` paid on what
/// r + Q exceeds the room by. For any rent that costs no more, and is concave in n again.
template <typename Scalar>
Sample<Scalar> loosened(Sample<Scalar> at, const Warehouse<Scalar>& w, const Scalar& room,
                        const Scalar& cap, const Scalar& rent) {
  Warehouse<Scalar> dearer = within_room(w, cap);
  dearer.holding_cost += 2 * rent;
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
/// the range of its slope.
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
/// Each warehouse alone gives a bound whose slack is proportional to the interval. Where the
/// density has one peak, dr/dδ = 1/f is bounded too, and so is the slope of those warehouses' sum
/// in δ. That bound's slack goes with the square of the interval, and it ends the search quickly.
///
/// Where every hazard rate is monotone, −ln(1 − δ) takes the place of δ. In it r is nearly straight
/// for all warehouses at once, so far wider intervals are cleared.
template <typename Scalar>
class IntervalBound {
 public:
  void add(const Scalar& holding_cost, Shortage shortage, const Profile<Scalar>& shape,
           const Sample<Scalar>& low, const Sample<Scalar>& high, const Scalar& rent = 0) {
    const Scalar fall = low.cover.shortage - high.cover.shortage;
    const Scalar added = high.cover.safety_stock - low.cover.safety_stock;
    // The rise in r, without r itself, whose digits a large mean can take.
    const Scalar width = shortage == Shortage::backorders ? added : Scalar(added + fall);
    const Scalar stocked = holding_cost * added + rent * width;
    Range<Scalar> price{low.price, high.price};
    if (!(shape.smooth && low.cover.tail <= shape.peak_tail)) {
      const Scalar chord = fall > 0 ? Scalar((low.cost - high.cost + stocked) / fall) : low.price;
      price.low = price.high = (std::max)(low.price, (std::min)(chord, high.price));
    }
    // Just below a step the level is lower by the step's mass.
    const Scalar mass = shape.shape == Shape::steps ? high.density : Scalar(0);
    const Range<Scalar> slope{
        rent + slope_in_r(holding_cost, price.low, low.level, low.cover.tail, shortage),
        rent + slope_in_r<Scalar>(holding_cost, price.high, high.level - mass,
                                  high.cover.tail + mass, shortage)};
    const Scalar alone = lowest_between(low.cost, high.cost, width, slope);
    if (shape.shape != Shape::unimodal) {
      others_ += alone;
      return;
    }
    const bool spans_mode =
        !shape.by_hazard && low.cover.tail >= shape.peak_tail && shape.peak_tail >= high.cover.tail;
    const Scalar most = spans_mode ? shape.peak_density : (std::max)(low.density, high.density);
    const Scalar least = (std::min)(low.density, high.density);
    slope_.low += slope.low / (slope.low < 0 ? least : most);
    slope_.high += slope.high / (slope.high > 0 ? least : most);
    alone_ += alone;
    left_ += low.cost;
    right_ += high.cost;
  }

  /// `width` is the difference of the two levels, or of their −ln(1 − δ).
  Scalar total(const Scalar& width) const {
    const bool bounded = is_finite(slope_.low) && is_finite(slope_.high);
    return others_ +
           (bounded ? (std::max)(alone_, lowest_between(left_, right_, width, slope_)) : alone_);
  }

 private:
  Scalar others_ = 0;
  Scalar alone_ = 0;
  Scalar left_ = 0;
  Scalar right_ = 0;
  Range<Scalar> slope_{0, 0};
};

}  // namespace restock::detail
