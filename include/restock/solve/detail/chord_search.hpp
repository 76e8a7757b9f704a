#pragma once

#include <restock/solve/detail/plan_writer.hpp>

// Normal demand with pack sizes, or with order limits at levels under one half.
//
// Whatever quantities are allowed, the orders' cost G is a minimum of straight lines in L, and so
// lies above its chord. With the chord in its place, the best level has a closed form. That bounds
// an interval of levels, and is the place to cut it.
namespace restock::detail {

template <typename Scalar>
class ChordSearch {
 public:
  ChordSearch(const Network<Scalar>& network, const Options<Scalar>& options)
      : network_(network), terms_(terms(network)), options_(options) {}

  void run(Plan<Scalar>& plan) {
    const Point highest = best_ = price(normal_point_at(options_.max_service_level));
    const Point lowest = price(normal_point_at(options_.min_service_level));
    if (terms_.spread() > 0) {
      explore(lowest, highest, 0);
      polish(lowest, highest);
    }
    write_best_plan(network_, best_.at, Storage<Scalar>(options_), plan);
    plan.iterations = evaluations_;
    if (terms_.spread() > 0 && best_.at.level == lowest.at.level) plan.bound = Bound::lower;
    if (terms_.spread() > 0 && best_.at.level == highest.at.level) plan.bound = Bound::upper;
    certify<Scalar>(plan, plan.status, std::max<Scalar>(best_.cost - floor_, 0), Scalar(1));
  }

 private:
  struct Point {
    NormalPoint<Scalar> at{};
    Scalar orders = 0;    ///< G
    Scalar pressure = 0;  ///< G′
    Scalar cost = infinity<Scalar>();
  };

  Scalar safety_cost(const NormalPoint<Scalar>& at) const {
    return terms_.spread() * normal_safety(at, network_.shortage());
  }

  /// `floor` is a call on many processors, and this loop is all of the work.
  static Scalar whole_part(const Scalar& x) {
    return x < Scalar(1e9) ? Scalar(static_cast<int>(x)) : Scalar(floor(x));
  }

  Point price(const NormalPoint<Scalar>& at) {
    Point point{at};
    const Warehouse<Scalar>* const rows = network_.warehouses().data();
    for (Eigen::Index i = 0; i < terms_.size(); ++i) {
      const Scalar& b = terms_.data(Term::b)[i];
      const Scalar squared = terms_.data(Term::a)[i] + b * at.loss;
      const Scalar pack = rows[i].order_multiple * rows[i].holding_cost;
      Scalar held = sqrt(squared);
      if (pack > 0) {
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
    const bool inside = level < tail ? level > low.at.level && level < high.at.level
                                     : tail < low.at.tail && tail > high.at.tail;
    return inside && whole > 0 ? std::optional(normal_point_at(level, tail)) : std::nullopt;
  }

  // NOLINTNEXTLINE(misc-no-recursion): kMaxDepth.
  void explore(const Point& low, const Point& high, int depth) {
    constexpr int kMaxDepth = 100;
    const Scalar chord = (low.orders - high.orders) / (low.at.loss - high.at.loss);
    // Rounding must not take the chord's slope outside the two tangents'.
    const Scalar slope = chord > low.pressure ? (std::min)(chord, high.pressure) : low.pressure;
    const std::optional<NormalPoint<Scalar>> cut = best_level(slope, low, high);
    if (!cut) return;
    const Scalar floor = high.orders + slope * (cut->loss - high.at.loss) + safety_cost(*cut);
    const Scalar tolerance = std::max<Scalar>(Scalar(1e-12), 16 * epsilon<Scalar>());
    if (!(floor < best_.cost - tolerance * abs(best_.cost)) || depth == kMaxDepth ||
        evaluations_ > 100000) {
      floor_ = (std::min)(floor_, floor);
      return;
    }
    const Point middle = price(*cut);
    // The tangent there says on which side the cost falls.
    const bool upwards = middle.pressure > slope;
    explore(upwards ? middle : low, upwards ? high : middle, depth + 1);
    explore(upwards ? low : middle, upwards ? middle : high, depth + 1);
  }

  /// The best level for the best quantities, and those for that level, cost no more; so the level
  /// gets the digits that a flat cost cannot give it.
  void polish(const Point& lowest, const Point& highest) {
    for (int i = 0; i < 60; ++i) {
      const std::optional<NormalPoint<Scalar>> next = best_level(best_.pressure, lowest, highest);
      if (!next || abs(next->z - best_.at.z) <= default_tolerance<Scalar>()) return;
      best_ = price(*next);
    }
  }

  const Network<Scalar>& network_;
  const Terms<Scalar>& terms_;
  const Options<Scalar>& options_;
  Point best_;
  Scalar floor_ = infinity<Scalar>();
  int evaluations_ = 0;
};

}  // namespace restock::detail
