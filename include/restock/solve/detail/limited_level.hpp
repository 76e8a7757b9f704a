#pragma once

#include <optional>
#include <restock/detail/bracket.hpp>
#include <restock/solve/detail/level.hpp>

// The cheapest shared level for normal demand under min_order, max_order or max_stock.
//
// With u = a + b·L and x = h·Q, a warehouse's orders cost (u/x + x)/2, and the best x is √u,
// clamped to its limits. Clamping rules out the series of moments.hpp, so Newton's method takes one
// pass over the warehouses per step. For z ≥ 0 the whole cost is convex, so the level that it finds
// is the global optimum; docs/model.md has the symbols and the proof.
namespace restock::detail {

/// The limits that a pass keeps. Each kind includes those before it.
enum class Limits { none, orders, storage };

/// One register of warehouses, with quantities as h·Q.
template <typename Scalar>
struct LimitedLanes {
  Lanes<Scalar> a, b;
  Lanes<Scalar> low;     ///< The least order; positive even for an idle warehouse.
  Lanes<Scalar> high;    ///< The greatest order.
  Lanes<Scalar> spread;  ///< s = h·σ, by which `cap` falls per unit of z.
  Lanes<Scalar> cap;     ///< What the storage leaves for an order at the level in hand.
};

/// What one pass gathers: twice the orders' costs, and the parts of their first two derivatives.
/// `Number` is `Lanes` during the pass, and the scalar after it.
template <typename Number>
struct PassSums {
  Number stock{};     ///< Σ x
  Number ordering{};  ///< Σ a/x
  Number pressure{};  ///< Σ b/x: twice the pressure W of level.hpp.
  /// Σ b²/x³, where no limit binds. There orders grow with L, which lowers `pressure`.
  Number easing{};

  // These three are summed where the storage binds, so that a higher z shrinks the order.
  Number rent{};       ///< Σ s·(u/x² − 1): what that costs.
  Number squeeze{};    ///< Σ s·b/x²: how it raises `pressure`.
  Number steepness{};  ///< Σ s²·u/x³: how it raises `rent`.
};

/// Ordering, holding the orders and running short: all the cost but the safety stock's.
template <typename Scalar>
inline Scalar cost_of_orders(const PassSums<Scalar>& sums, const Scalar& loss) {
  return (sums.stock + sums.ordering + sums.pressure * loss) / 2;
}

/// Adds one register of warehouses to `sums`. Unless `Priced` it leaves out `stock` and `ordering`,
/// which the cost needs but its slope does not. Returns the orders that would be best without
/// limits.
template <Limits Kind, bool Priced, typename Scalar>
inline Lanes<Scalar> add_lanes(const LimitedLanes<Scalar>& row, const Lanes<Scalar>& loss,
                               PassSums<Lanes<Scalar>>& sums) {
  using Pack = Lanes<Scalar>;
  const Pack u = row.a + row.b * loss;
  const Pack free = u.sqrt();
  const Pack wanted = Kind == Limits::none ? free : free.at_most(row.high);
  const Pack x = (Kind == Limits::storage ? wanted.at_most(row.cap) : wanted).at_least(row.low);
  const Pack inverse = Pack::all(1) / x;
  const Pack pressure = row.b * inverse;
  const Pack easing = pressure * pressure * inverse;
  sums.pressure = sums.pressure + pressure;
  sums.easing = sums.easing + (Kind == Limits::none ? easing : easing.where_equal(x, free));
  if constexpr (Priced) {
    sums.stock = sums.stock + x.where_less({}, row.a);  // An idle warehouse holds nothing.
    sums.ordering = sums.ordering + row.a * inverse;
  }
  if constexpr (Kind == Limits::storage) {
    const Pack share = (row.spread * inverse).where_less(x, wanted);
    sums.rent = sums.rent + share * (u * inverse - x);
    sums.squeeze = sums.squeeze + share * pressure;
    sums.steepness = sums.steepness + share * share * (u * inverse);
  }
  return free;
}

/// Adds the totals over the lanes to `sums`.
template <Limits Kind, typename Scalar>
inline void add_up(const PassSums<Lanes<Scalar>>& lanes, PassSums<Scalar>& sums) {
  sums.stock += lanes.stock.sum();
  sums.ordering += lanes.ordering.sum();
  sums.pressure += lanes.pressure.sum();
  sums.easing += lanes.easing.sum();
  if constexpr (Kind == Limits::storage) {
    sums.rent += lanes.rent.sum();
    sums.squeeze += lanes.squeeze.sum();
    sums.steepness += lanes.steepness.sum();
  }
}

/// The cost's slope in z at one level, as holding − penalty, and how those two sides move with z.
template <typename Scalar>
struct LimitedBalance {
  Scalar holding;
  Scalar penalty;
  Scalar holding_rise;
  Scalar penalty_fall;

  inline LimitedBalance(const NormalPoint<Scalar>& at, const Scalar& spread,
                        const PassSums<Scalar>& sums, bool lost_sales)
      : holding((lost_sales ? Scalar(spread * at.level) : spread) + sums.rent / 2),
        penalty(at.tail * sums.pressure / 2),
        holding_rise((lost_sales ? Scalar(spread * at.density) : Scalar(0)) + sums.steepness -
                     at.tail * sums.squeeze / 2),
        penalty_fall(
            (at.density * sums.pressure - at.tail * (at.tail * sums.easing / 2 + sums.squeeze)) /
            2) {}

  inline Scalar slope() const { return holding - penalty; }
  inline Scalar curvature() const { return holding_rise + penalty_fall; }
  inline Scalar smaller() const { return (std::min)(holding, penalty); }

  /// Newton's step in z on ln(holding/penalty), which is straighter than the slope itself.
  inline Scalar newton_step() const {
    // Tuned: where the sides agree to one part in this many, their difference over their mean
    // stands in for the logarithm. That saves a call; a lower value makes the step less exact.
    constexpr int kParts = 8;
    const Scalar off = kParts * abs(slope()) < smaller() ? Scalar(2 * slope() / (holding + penalty))
                                                         : Scalar(log(holding / penalty));
    return -off * holding * penalty / (holding_rise * penalty + penalty_fall * holding);
  }
};

/// Where `find_limited_level` ended.
template <typename Scalar>
struct LimitedLevel {
  NormalPoint<Scalar> at;  ///< That of the last pass.
  PassSums<Scalar> sums{};
  Scalar slope = 0;    ///< In z; 0 where a bound or a corner holds the level.
  Scalar z_error = 0;  ///< Where a corner holds it, how far from that corner z may be.
  Scalar curvature = 0;
  Bound bound = Bound::none;
  Status status = Status::iteration_limit;
  int steps = 0;

  /// All but the safety stock's cost, less what one more Newton step would gain.
  Scalar order_costs() const {
    const Scalar gain = curvature > 0 ? Scalar(slope * slope / (2 * curvature)) : Scalar(0);
    return cost_of_orders(sums, at.loss) - gain;
  }
};

/// Where storage takes over from max_order, the slope jumps, and the optimum may lie in that
/// corner. Newton's steps then overshoot from both sides, but the two sides' tangents meet at it.
template <typename Scalar>
class Corner {
 public:
  /// Keeps the tangent at `z` as the latest on its side of the optimum.
  void add(const Scalar& z, const Scalar& cost, const Scalar& slope) {
    sides_[slope > 0 ? 1 : 0] = {z, cost, slope};
  }

  /// Whether both sides are known, and `z` is not between them.
  bool is_overshot_by(const Scalar& z) const {
    const auto& [left, right] = sides_;
    return left.slope < 0 && right.slope > 0 && !(z > left.z && z < right.z);
  }

  /// Where the tangents meet.
  Scalar z() const {
    const auto& [left, right] = sides_;
    return left.z +
           (left.cost - right.cost + right.slope * (right.z - left.z)) / (right.slope - left.slope);
  }

  /// Whether `cost` is as low as the tangents where they meet, under which no level can go.
  inline bool is_reached_by(const Scalar& cost) const {
    constexpr int kRounding = 16;  // Tuned, in epsilons: with fewer, it may never be met.
    const Side& left = sides_[0];
    const Scalar least = left.cost + left.slope * (z() - left.z);
    return cost - least <= kRounding * epsilon<Scalar>() * cost;
  }

 private:
  struct Side {
    Scalar z = 0;
    Scalar cost = 0;
    Scalar slope = 0;
  };
  std::array<Side, 2> sides_{};
};

/// What holds the level at `at` against `slope`: a bound of the options, or `Bound::none` for
/// storage that is `full`. Nothing if the level is free to move.
template <typename Scalar>
inline std::optional<Bound> holding_bound(const Options<Scalar>& options,
                                          const NormalPoint<Scalar>& at, const Scalar& slope,
                                          bool full) {
  if (at.level <= options.min_service_level && slope > 0) return Bound::lower;
  if (full && slope < 0) return Bound::none;
  if (at.tail <= 1 - options.max_service_level && slope < 0) return Bound::upper;
  return std::nullopt;
}

/// Finds the optimal level from `start`, until the slope's two sides agree to `tolerance`.
/// `pass(at)` gives the sums at a level, and a corner is found from those that are `Priced`.
/// `highest_z` is where some warehouse has room for no more than its least order; the lowest level
/// must lie under it.
template <Limits Kind, typename Scalar, typename Pass>
LimitedLevel<Scalar> find_limited_level(const Pass& pass, const Scalar& spread, Shortage shortage,
                                        const Options<Scalar>& options, const Scalar& highest_z,
                                        const NormalPoint<Scalar>& start, const Scalar& tolerance) {
  constexpr int kLeastWidth = 8;  // Tuned, in epsilons: a narrower bracket is only rounding.
  // Without uncertainty nothing runs short at any level, so the highest is the one to report.
  LimitedLevel<Scalar> level{spread == 0 ? normal_point_at(options.max_service_level) : start};
  NormalPoint<Scalar>& at = level.at;
  Bracket<Scalar> bracket(Scalar(1));
  Corner<Scalar> corner;
  for (; level.steps < Bracket<Scalar>::kMaxSteps; ++level.steps) {
    keep_within(options, at);
    const bool full = at.z >= highest_z;
    if (at.z > highest_z) at = normal_point(highest_z);
    level.sums = pass(at);
    if (spread == 0) break;

    const LimitedBalance<Scalar> balance(at, spread, level.sums, shortage == Shortage::lost_sales);
    const Scalar slope = balance.slope();
    if (const std::optional<Bound> bound = holding_bound(options, at, slope, full)) {
      level.slope = level.curvature = 0;
      level.bound = *bound;
      break;
    }
    level.slope = slope;
    level.curvature = balance.curvature();
    if (abs(slope) <= tolerance * balance.smaller()) break;

    Scalar step = balance.newton_step();
    bool in_corner = false;
    if (Kind == Limits::storage && level.sums.stock > 0) {
      const Scalar cost =
          cost_of_orders(level.sums, at.loss) + spread * normal_safety(at, shortage);
      corner.add(at.z, cost, slope);
      if (corner.is_overshot_by(at.z + step)) {
        step = corner.z() - at.z;
        in_corner = corner.is_reached_by(cost);
      }
    }
    const Scalar next = bracket.next(at.z, slope < 0, step);
    // Beside full storage the slope can be so steep that the bracket closes before it nears 0.
    if (in_corner || bracket.width() <= kLeastWidth * epsilon<Scalar>() * (1 + abs(at.z))) {
      level.slope = 0;
      level.z_error = bracket.width();
      break;
    }
    at = normal_step<Scalar>(at, next - at.z);
  }
  if (level.steps < Bracket<Scalar>::kMaxSteps) level.status = Status::converged;
  return level;
}

}  // namespace restock::detail
