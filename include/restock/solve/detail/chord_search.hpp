#pragma once

#include <restock/solve/detail/plan_writer.hpp>

// The cheapest shared level for normal demand with pack sizes, or with order limits at levels under
// one half; storage limits are left to `LevelSearch`. The cost can have several dips, so this is a
// branch and bound over intervals of levels.
//
// The cost is G(L) plus the safety stock's, where G is that of the best allowed orders. Whatever
// quantities are allowed, G is a minimum of straight lines in L, and so lies above its chord over
// an interval. With the chord in its place, the best level has a closed form. Its cost is a lower
// bound, or "floor", for the interval, and it is the place to cut it.
namespace restock::detail {

template <typename Scalar>
class ChordSearch {
 public:
  ChordSearch(const Network<Scalar>& network, const Options<Scalar>& options)
      : network_(network), terms_(terms(network)), options_(options) {}

  void run(Plan<Scalar>& plan) {
    const Point highest = price(normal_point_at(options_.max_service_level));
    best_ = highest;
    const Point lowest = price(normal_point_at(options_.min_service_level));
    if (terms_.spread() > 0) {
      explore(lowest, highest, 0);
      polish(lowest, highest);
    }
    write_best_plan(network_, best_.at, Storage<Scalar>(options_), plan);
    plan.iterations = evaluations_;
    if (terms_.spread() > 0 && best_.at.level == lowest.at.level) plan.bound = Bound::lower;
    if (terms_.spread() > 0 && best_.at.level == highest.at.level) plan.bound = Bound::upper;
    certify<Scalar>(plan, plan.status, std::max<Scalar>(best_.cost - least_floor_, 0), Scalar(1));
  }

 private:
  // Tuned: these only make sure that the search ends. What they cut short shows in `cost_gap`.
  static constexpr int kMaxDepth = 100;
  static constexpr int kMaxEvaluations = 100000;

  struct Point {
    NormalPoint<Scalar> at{};
    Scalar orders = 0;    ///< G
    Scalar pressure = 0;  ///< G′
    Scalar cost = infinity<Scalar>();
  };

  Scalar safety_cost(const NormalPoint<Scalar>& at) const {
    return terms_.spread() * normal_safety(at, network_.shortage());
  }

  /// For x ≥ 0. `floor` is a call on many processors, and the loop in `price` is all of the work.
  static Scalar whole_part(const Scalar& x) {
    constexpr double kFitsInt = 1e9;  // Derived: it is under 2³¹.
    return x < Scalar(kFitsInt) ? Scalar(static_cast<int>(x)) : Scalar(floor(x));
  }

  /// One pass for the cost at a level, which becomes the best if it is. Quantities are h·Q here.
  Point price(const NormalPoint<Scalar>& at) {
    Point point{at};
    const Warehouse<Scalar>* const rows = network_.warehouses().data();
    for (Eigen::Index i = 0; i < terms_.size(); ++i) {
      const Scalar& b = terms_.data(Term::b)[i];
      const Scalar squared = terms_.data(Term::a)[i] + b * at.loss;
      const Scalar pack = rows[i].order_multiple * rows[i].holding_cost;
      Scalar held = sqrt(squared);
      if (pack > 0) {
        // The pack above is cheaper once the free quantity passes the geometric mean of the two.
        const Scalar below = whole_part(held / pack) * pack;
        held = below + pack * Scalar(squared > below * (below + pack));
      }
      held = (std::max)((std::min)(held, terms_.data(LimitTerm::held_high)[i]),
                        terms_.data(LimitTerm::held_low)[i]);
      const Scalar inverse = Scalar(0.5) / held;
      point.orders += squared * inverse + held / 2;
      point.pressure += b * inverse;
    }
    point.cost = point.orders + safety_cost(at);
    ++evaluations_;
    if (point.cost < best_.cost) best_ = point;
    return point;
  }

  /// The best level if G had this slope in L; nothing if it is not between the two.
  std::optional<NormalPoint<Scalar>> best_level(const Scalar& pressure, const Point& low,
                                                const Point& high) const {
    const Scalar& spread = terms_.spread();
    const bool lost = network_.shortage() == Shortage::lost_sales;
    const Scalar whole = lost ? Scalar(pressure + spread) : pressure;
    const Scalar tail = spread / whole;
    const Scalar level = (lost ? pressure : Scalar(pressure - spread)) / whole;
    // Of a level and its tail, the smaller has the digits to compare.
    const bool inside = level < tail ? level > low.at.level && level < high.at.level
                                     : tail < low.at.tail && tail > high.at.tail;
    return inside && whole > 0 ? std::optional(normal_point_at(level, tail)) : std::nullopt;
  }

  /// Whether an interval with this floor holds nothing worth finding.
  bool rules_out(const Scalar& floor) const {
    // Tuned, relative to the cost: well under the 1e-9 that `certify` takes as proof. A smaller one
    // tells closer dips apart, with more cuts.
    constexpr double kTolerance = 1e-12;
    constexpr int kRounding = 16;  // Tuned, in epsilons: the least that a short type can resolve.
    const Scalar tolerance = std::max<Scalar>(Scalar(kTolerance), kRounding * epsilon<Scalar>());
    return !(floor < best_.cost - tolerance * abs(best_.cost));
  }

  // NOLINTNEXTLINE(misc-no-recursion): kMaxDepth.
  void explore(const Point& low, const Point& high, int depth) {
    const Scalar chord = (low.orders - high.orders) / (low.at.loss - high.at.loss);
    // Rounding must not take the chord's slope outside the two tangents'.
    const Scalar slope = chord > low.pressure ? (std::min)(chord, high.pressure) : low.pressure;
    const std::optional<NormalPoint<Scalar>> cut = best_level(slope, low, high);
    if (!cut) return;  // The floor is at an end, and both have been priced.
    const Scalar floor = high.orders + slope * (cut->loss - high.at.loss) + safety_cost(*cut);
    if (rules_out(floor) || depth == kMaxDepth || evaluations_ > kMaxEvaluations) {
      least_floor_ = (std::min)(least_floor_, floor);
      return;
    }
    const Point middle = price(*cut);
    // The tangent there says on which side the cost falls, and that side goes first.
    if (middle.pressure > slope) {
      explore(middle, high, depth + 1);
      explore(low, middle, depth + 1);
    } else {
      explore(low, middle, depth + 1);
      explore(middle, high, depth + 1);
    }
  }

  /// The cost is flat at its minimum, so the search fixes only half the level's digits. This gets
  /// the rest by turns: the best level for the quantities, then the best quantities for that level.
  /// Neither turn can raise the cost.
  void polish(const Point& lowest, const Point& highest) {
    constexpr int kMaxTurns = 60;  // Tuned: stopping early loses only digits of the level.
    for (int i = 0; i < kMaxTurns; ++i) {
      const std::optional<NormalPoint<Scalar>> next = best_level(best_.pressure, lowest, highest);
      if (!next || abs(next->z - best_.at.z) <= default_tolerance<Scalar>()) return;
      best_ = price(*next);
    }
  }

  const Network<Scalar>& network_;
  const Terms<Scalar>& terms_;
  const Options<Scalar>& options_;
  Point best_;
  Scalar least_floor_ = infinity<Scalar>();  ///< Of the intervals that were not cut further.
  int evaluations_ = 0;
};

}  // namespace restock::detail
