#pragma once

#include <restock/detail/bracket.hpp>
#include <restock/solve/detail/level.hpp>

// The level for normal demand under limits. With u = a + b·L and x = h·Q, a warehouse's orders cost
// (u/x + x)/2, and the best x is √u, clamped. For z ≥ 0 the whole cost is convex:
// docs/model.md has the proof. Newton's method takes one pass per step.
namespace restock::detail {

enum class Limits { none, orders, storage };

/// One register of warehouses, with quantities as h·Q. `low` is positive even for an idle one, and
/// `cap` is what the storage leaves for an order at the level in hand.
template <typename Scalar>
struct LimitedLanes {
  Lanes<Scalar> a, b, low, high, spread, cap;
};

/// What one pass gathers: `Number` is `Lanes` during it. With s = h·σ:
template <typename Number>
struct PassSums {
  Number stock{};      ///< Σ x
  Number ordering{};   ///< Σ a/x
  Number pressure{};   ///< Σ b/x
  Number give{};       ///< Σ b²/x³, where no limit binds.
  Number rent{};       ///< Σ s·(u/x² − 1), where the storage binds; and there, too:
  Number squeeze{};    ///< Σ s·b/x²
  Number steepness{};  ///< Σ s²·u/x³
};

/// The first two sums only price the level, and a search for it can do without them.
template <Limits Kind, bool Priced, typename Scalar>
inline void add_lanes(const LimitedLanes<Scalar>& row, const Lanes<Scalar>& loss,
                      PassSums<Lanes<Scalar>>& sums) {
  using Pack = Lanes<Scalar>;
  const Pack u = row.a + row.b * loss;
  const Pack free = u.sqrt();
  const Pack wanted = Kind == Limits::none ? free : free.at_most(row.high);
  const Pack x = (Kind == Limits::storage ? wanted.at_most(row.cap) : wanted).at_least(row.low);
  const Pack inverse = Pack::all(1) / x;
  const Pack pressure = row.b * inverse;
  const Pack give = pressure * pressure * inverse;
  sums.pressure = sums.pressure + pressure;
  sums.give = sums.give + (Kind == Limits::none ? give : give.where_equal(x, free));
  if constexpr (Priced) {
    sums.stock = sums.stock + x.where_less({}, row.a);
    sums.ordering = sums.ordering + row.a * inverse;
  }
  if constexpr (Kind == Limits::storage) {
    const Pack share = (row.spread * inverse).where_less(x, wanted);
    sums.rent = sums.rent + share * (u * inverse - x);
    sums.squeeze = sums.squeeze + share * pressure;
    sums.steepness = sums.steepness + share * share * (u * inverse);
  }
}

template <Limits Kind, typename Scalar>
inline void add_up(const PassSums<Lanes<Scalar>>& lanes, PassSums<Scalar>& sums) {
  sums.stock += lanes.stock.sum();
  sums.ordering += lanes.ordering.sum();
  sums.pressure += lanes.pressure.sum();
  sums.give += lanes.give.sum();
  if constexpr (Kind == Limits::storage) {
    sums.rent += lanes.rent.sum();
    sums.squeeze += lanes.squeeze.sum();
    sums.steepness += lanes.steepness.sum();
  }
}

template <typename Scalar>
struct LimitedLevel {
  NormalPoint<Scalar> at;  ///< That of the last pass.
  PassSums<Scalar> sums{};
  Scalar slope = 0;  ///< 0 where a bound or a corner holds the level.
  Scalar doubt = 0;  ///< How far from a corner z may be.
  Scalar curvature = 0;
  Bound bound = Bound::none;
  Status status = Status::iteration_limit;
  int steps = 0;

  /// Without the safety stock, and less what one more step would gain.
  Scalar order_costs() const {
    const Scalar gain = curvature > 0 ? Scalar(slope * slope / (2 * curvature)) : Scalar(0);
    return (sums.stock + sums.ordering + sums.pressure * at.loss) / 2 - gain;
  }
};

/// Where storage takes over from max_order, the slope jumps, and the optimum may lie in that
/// corner. Newton's steps then overshoot from both sides, but the two sides' tangents meet at it.
template <typename Scalar>
class Corner {
 public:
  void add(const Scalar& z, const Scalar& cost, const Scalar& slope) {
    sides_[slope > 0 ? 1 : 0] = {z, cost, slope};
  }
  bool excludes(const Scalar& z) const {
    return sides_[0].slope < 0 && sides_[1].slope > 0 && !(z > sides_[0].z && z < sides_[1].z);
  }

  Scalar z() const {
    const auto& [left, right] = sides_;
    return left.z +
           (left.cost - right.cost + right.slope * (right.z - left.z)) / (right.slope - left.slope);
  }

  /// No level costs less.
  Scalar floor() const { return sides_[0].cost + sides_[0].slope * (z() - sides_[0].z); }

 private:
  struct Side {
    Scalar z = 0;
    Scalar cost = 0;
    Scalar slope = 0;
  };
  std::array<Side, 2> sides_{};
};

/// `pass(at)` gives the sums at a level, priced if there is storage. `highest_z` is where some
/// warehouse's storage is full; the lowest level must lie under it. It stops once the slope's two
/// sides agree to `tolerance`.
template <Limits Kind, typename Scalar, typename Pass>
LimitedLevel<Scalar> find_limited_level(const Pass& pass, const Scalar& spread, Shortage shortage,
                                        const Options<Scalar>& options, const Scalar& highest_z,
                                        const NormalPoint<Scalar>& start, const Scalar& tolerance) {
  LimitedLevel<Scalar> level{spread == 0 ? normal_point_at(options.max_service_level) : start};
  NormalPoint<Scalar>& at = level.at;
  Bracket<Scalar> bracket(Scalar(1));
  Corner<Scalar> corner;
  for (; level.steps < Bracket<Scalar>::kMaxSteps; ++level.steps) {
    keep_within(options, at);
    const bool full = at.z >= highest_z;
    if (at.z > highest_z) at = normal_point(highest_z);
    const bool lowest = at.level <= options.min_service_level;
    const PassSums<Scalar>& sums = level.sums = pass(at);

    const bool lost = shortage == Shortage::lost_sales;
    const Scalar holding = (lost ? Scalar(spread * at.level) : spread) + sums.rent / 2;
    const Scalar penalty = at.tail * sums.pressure / 2;
    const Scalar holding_rise = (lost ? Scalar(spread * at.density) : Scalar(0)) + sums.steepness -
                                at.tail * sums.squeeze / 2;
    const Scalar penalty_fall =
        (at.density * sums.pressure - at.tail * (at.tail * sums.give / 2 + sums.squeeze)) / 2;
    const Scalar slope = holding - penalty;
    const bool highest = full || at.tail <= 1 - options.max_service_level;
    if (spread == 0 || (lowest && slope > 0) || (highest && slope < 0)) {
      level.slope = level.curvature = 0;
      level.bound = spread == 0 ? Bound::none
                    : slope > 0 ? Bound::lower
                    : full      ? Bound::none
                                : Bound::upper;
      break;
    }
    level.slope = slope;
    level.curvature = holding_rise + penalty_fall;
    const Scalar smaller = (std::min)(holding, penalty);
    if (abs(slope) <= tolerance * smaller) break;
    // The logarithm of the two sides' ratio is nearly straight; near 1, a rational function will
    // do.
    const Scalar off = 8 * abs(slope) < smaller ? Scalar(2 * slope / (holding + penalty))
                                                : Scalar(log(holding / penalty));
    Scalar step = -off * holding * penalty / (holding_rise * penalty + penalty_fall * holding);
    bool cornered = false;
    if constexpr (Kind == Limits::storage) {
      const Scalar cost = (sums.stock + sums.ordering + sums.pressure * at.loss) / 2 +
                          spread * normal_safety(at, shortage);
      corner.add(at.z, cost, slope);
      if (corner.excludes(at.z + step)) {
        step = corner.z() - at.z;
        cornered = cost - corner.floor() <= 16 * epsilon<Scalar>() * cost;
      }
    }
    const Scalar next = bracket.next(at.z, slope < 0, step);
    // Beside a full store the slope is so steep that no z brings it nearer to 0.
    if (cornered || bracket.width() <= 8 * epsilon<Scalar>() * (1 + abs(at.z))) {
      level.slope = 0;
      level.doubt = bracket.width();
      break;
    }
    at = normal_step<Scalar>(at, next - at.z);
  }
  if (level.steps < Bracket<Scalar>::kMaxSteps) level.status = Status::converged;
  return level;
}

}  // namespace restock::detail
