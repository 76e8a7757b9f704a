#pragma once

#include <restock/model/detail/cover.hpp>
#include <restock/model/detail/quantity.hpp>

// The cheapest (Q, r) of one warehouse without a review period, given that the units short per
// cycle may be at most a share of the order: n(r) ≤ allowance·Q.
//
// n is convex, so without packs or whole units the problem is convex, and bisection on its slope in
// r solves it. That "relaxed" optimum is then rounded both ways, in whichever of Q and r is
// restricted.
namespace restock::detail {

/// One warehouse's (Q, r), with what it gives and costs.
template <typename Scalar>
struct PricedPolicy {
  Scalar quantity;
  Cover<Scalar> cover;
  Scalar cost;  ///< Infinite if it misses the target, or does not fit the room.
};

/// A tie goes to `a`.
template <typename Scalar>
PricedPolicy<Scalar> cheaper(const PricedPolicy<Scalar>& a, const PricedPolicy<Scalar>& b) {
  return b.cost < a.cost ? b : a;
}

/// Whether demand comes in whole units around `r`. Only then is a whole reorder point called for.
/// It tests the value at or under `r`, the next above, and the median.
template <typename Scalar>
bool is_counted(const Distribution<Scalar>& demand, const Scalar& r) {
  // Tuned, in epsilons: lowers a tail by more than its rounding, so as to reach the next value.
  constexpr int kPastStep = 1024;
  if (!demand.discrete()) return false;
  const Scalar tail = demand.tail(r);
  for (const Scalar& chance :
       {tail, Scalar(tail * (1 - kPastStep * epsilon<Scalar>())), Scalar(0.5)}) {
    const Scalar value =
        demand.upper_quantile(std::clamp<Scalar>(chance, tiny<Scalar>(), 1 - epsilon<Scalar>()));
    if (value != floor(value)) return false;
  }
  return true;
}

template <typename Scalar>
class TextbookFillRate {
 public:
  using Policy = PricedPolicy<Scalar>;

  /// `limited` is warehouse `i` with the order limits to keep, and must outlive this.
  TextbookFillRate(const Network<Scalar>& network, Eigen::Index i, const Scalar& allowance,
                   const Warehouse<Scalar>& limited, const Scalar& room)
      : network_(network),
        index_(i),
        warehouse_(limited),
        room_(room),
        allowance_(allowance),
        allowed_(allowed_quantities(warehouse_)),
        wilson_(free_quantity(warehouse_)) {}

  Policy solve() const {
    if (warehouse_.demand_mean == 0) return {0, cover(0), 0};
    const Scalar r = least_where([&](const Cover<Scalar>& at) { return rises(at); });
    const bool counted = is_counted(network_.distribution(index_), r);
    if (counted && !has_coarse_packs()) return best_whole_point(r);
    if (warehouse_.order_multiple == 0) return with_best_quantity(cover(r));
    const Range<Scalar> next = allowed_neighbours(warehouse_, relaxed_quantity(cover(r)));
    if (counted) return cheaper(best_whole_packs(next.low, -1), best_whole_packs(next.high, 1));
    return cheaper(with_least_point(next.low), with_least_point(next.high));
  }

 private:
  /// Derived: more than the 2,098 doublings from the least double to the greatest.
  static constexpr int kMaxSteps = 2200;

  /// Tuned: the whole reorder points to try each way. It only limits the time; a walk that reaches
  /// it claims no result.
  static constexpr int kMaxWalk = 10000000;

  Cover<Scalar> cover(const Scalar& r) const { return cover_at_point(network_, index_, r); }

  Policy price(const Scalar& quantity, const Cover<Scalar>& at) const {
    const bool feasible = at.shortage / allowance_ <= quantity;
    return {quantity, at, feasible ? costs(warehouse_, quantity, at).total() : infinity<Scalar>()};
  }

  /// The cheapest Q that meets the target at this reorder point, packs aside.
  Scalar relaxed_quantity(const Cover<Scalar>& at) const {
    return std::clamp<Scalar>(std::max<Scalar>(wilson_, at.shortage / allowance_), allowed_.low,
                              allowed_.high);
  }

  Policy with_best_quantity(const Cover<Scalar>& at) const {
    const Scalar cap = room_ - at.reorder_point;
    if (!(cap >= allowed_.low)) return {allowed_.low, at, infinity<Scalar>()};
    const Range<Scalar> next =
        allowed_neighbours(within_room(warehouse_, cap), relaxed_quantity(at));
    return cheaper(price(next.high, at), price(next.low, at));
  }

  Policy with_least_point(const Scalar& quantity) const {
    const auto meets = [&](const Cover<Scalar>& at) {
      return at.shortage / allowance_ <= quantity;
    };
    return price(quantity, cover(least_where(meets)));
  }

  /// Whether the relaxed cost rises with r. Where it is level, the higher r serves better for
  /// nothing, so that is no rise; unless it takes room that the order needs.
  bool rises(const Cover<Scalar>& at) const {
    const Scalar needed = at.shortage / allowance_;
    if (needed > allowed_.high) return false;
    const bool lost = network_.shortage() == Shortage::lost_sales;
    const Scalar holding = lost ? Scalar(1 - at.tail) : Scalar(1);
    if (needed <= (std::max)(wilson_, allowed_.low)) return holding > 0 || is_finite(room_);
    // The target sets Q, which falls by tail/allowance per unit of r. Each unit of Q costs
    // h·(1 − (Q_W/Q)²)/2, and each unit of r costs h·holding.
    return 2 * allowance_ * holding > at.tail * (1 - wilson_ / needed * (wilson_ / needed));
  }

  /// The least r from which `holds` is true, by widening a bracket and then bisecting it. With lost
  /// sales it is at least 0, as a negative r would never order.
  template <typename Predicate>
  Scalar least_where(const Predicate& holds) const {
    const Distribution<Scalar>& demand = network_.distribution(index_);
    const Scalar mean = demand.empty() ? warehouse_.lead_time_demand_mean() : demand.mean();
    const Scalar width = cover(mean).shortage + allowance_ * wilson_;
    const bool lost = network_.shortage() == Shortage::lost_sales;
    Scalar low = lost ? Scalar(0) : Scalar(mean - width);
    Scalar high = std::max<Scalar>(mean, 0) + width;
    if (lost && holds(cover(low))) return low;
    for (int i = 0; i < kMaxSteps && !holds(cover(high)); ++i) high += high - low;
    for (int i = 0; i < kMaxSteps && holds(cover(low)); ++i) low -= high - low;
    for (int i = 0; i < kMaxSteps; ++i) {
      const Scalar middle = low / 2 + high / 2;
      if (!(middle > low && middle < high)) break;
      if (holds(cover(middle))) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }

  /// Walks over the whole numbers both ways from `r`, while the relaxed cost leaves room for a
  /// gain. With backorders that includes negative ones.
  Policy best_whole_point(const Scalar& r) const {
    const bool lost = network_.shortage() == Shortage::lost_sales;
    Policy best = with_best_quantity(cover(ceil(r)));
    for (const int way : {1, -1}) {
      for (int i = 1; i <= kMaxWalk; ++i) {
        const Cover<Scalar> at = cover(ceil(r) + Scalar(way * i));
        if ((lost && at.reorder_point < 0) || (way > 0 && at.reorder_point > room_)) break;
        if (!(price(relaxed_quantity(at), at).cost < best.cost)) break;
        best = cheaper(best, with_best_quantity(at));
        if (i == kMaxWalk) best.cost = infinity<Scalar>();  // Unfinished, so not to be claimed.
      }
    }
    return best;
  }

  /// Whether one more pack lowers r by so many units that a bisection is quicker than a walk.
  bool has_coarse_packs() const {
    constexpr int kStepsOfBisection = 64;  // About the bits of a double.
    return warehouse_.order_multiple * allowance_ > kStepsOfBisection;
  }

  /// Walks one `way` over whole packs from `first`, each with its least whole r, while the least r
  /// of any kind leaves room for a gain.
  Policy best_whole_packs(const Scalar& first, int way) const {
    Policy best{first, {}, infinity<Scalar>()};
    for (Scalar quantity = first;;) {
      const Policy relaxed = with_least_point(quantity);
      if (!(relaxed.cost < best.cost)) return best;
      const Scalar r = ceil(relaxed.cover.reorder_point);
      if (r + quantity <= room_) best = cheaper(best, price(quantity, cover(r)));
      // Half a pack on lies between this multiple and the next, whatever the rounding.
      const Range<Scalar> next =
          allowed_neighbours<Scalar>(warehouse_, quantity + way * warehouse_.order_multiple / 2);
      const Scalar last = std::exchange(quantity, way < 0 ? next.low : next.high);
      if (quantity == last) return best;
    }
  }

  const Network<Scalar>& network_;
  Eigen::Index index_;
  const Warehouse<Scalar>& warehouse_;
  Scalar room_;
  Scalar allowance_;
  Range<Scalar> allowed_;
  Scalar wilson_;  ///< Wilson's quantity, limits aside.
};

}  // namespace restock::detail
