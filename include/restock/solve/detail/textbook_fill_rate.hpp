#pragma once

#include <restock/solve/detail/reviewed_fill_rate.hpp>

namespace restock::detail {

/// One warehouse's cheapest (Q, r) with n(r) ≤ allowance·Q.
///
/// n is convex, so without multiples or steps the problem is convex and bisection on its slope in r
/// solves it. That optimum is then rounded both ways to whichever of Q and r is restricted.
template <typename Scalar>
class FillRateProblem {
 public:
  using Policy = PricedPolicy<Scalar>;

  FillRateProblem(const Network<Scalar>& network, Eigen::Index i, const Scalar& allowance,
                  const Warehouse<Scalar>& limited, const Scalar& room)
      : network_(network),
        index_(i),
        warehouse_(limited),
        room_(room),
        allowance_(allowance),
        allowed_(allowed_quantities(warehouse_)),
        free_(free_quantity(warehouse_)) {}

  Policy solve() const {
    if (warehouse_.demand_mean == 0) return {0, cover(0), 0};
    const Scalar r = least_where([&](const Cover<Scalar>& at) { return rises(at); });
    if (is_counted(r)) return best_whole_point(r);
    if (warehouse_.order_multiple == 0) return with_best_quantity(cover(r));
    const Range<Scalar> next = allowed_neighbours(warehouse_, relaxed_quantity(cover(r)));
    return cheaper(with_least_point(next.low), with_least_point(next.high));
  }

 private:
  static constexpr int kMaxSteps = 2200;  // Doublings from the least double to the greatest.

  Cover<Scalar> cover(const Scalar& r) const { return cover_at_point(network_, index_, r); }

  Policy price(const Scalar& quantity, const Cover<Scalar>& at) const {
    const bool feasible = at.shortage / allowance_ <= quantity;
    return {quantity, at, feasible ? costs(warehouse_, quantity, at).total() : infinity<Scalar>()};
  }

  Scalar relaxed_quantity(const Cover<Scalar>& at) const {
    return std::clamp<Scalar>(std::max<Scalar>(free_, at.shortage / allowance_), allowed_.low,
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

  /// Whether the cost rises with r. Where it is level, the higher r serves better for nothing.
  bool rises(const Cover<Scalar>& at) const {
    const Scalar needed = at.shortage / allowance_;
    if (needed > allowed_.high) return false;
    const bool lost = network_.shortage() == Shortage::lost_sales;
    const Scalar holding = lost ? Scalar(1 - at.tail) : Scalar(1);
    if (needed <= (std::max)(free_, allowed_.low)) return holding > 0;
    return 2 * allowance_ * holding > at.tail * (1 - free_ / needed * (free_ / needed));
  }

  /// The least r from which `holds` is true. With lost sales a negative r would never order.
  template <typename Predicate>
  Scalar least_where(const Predicate& holds) const {
    const Distribution<Scalar>& demand = network_.distribution(index_);
    const Scalar mean = demand.empty() ? warehouse_.lead_time_demand_mean() : demand.mean();
    const Scalar width = cover(mean).shortage + allowance_ * free_;
    const bool lost = network_.shortage() == Shortage::lost_sales;
    Scalar low = lost ? Scalar(0) : Scalar(mean - width);
    Scalar high = std::max<Scalar>(mean, 0) + width;
    if (lost && holds(cover(low))) return low;
    for (int i = 0; i < kMaxSteps && !holds(cover(high)); ++i) high += high - low;
    for (int i = 0; i < kMaxSteps && holds(cover(low)); ++i) low -= high - low;
    for (int i = 0; i < kMaxSteps; ++i) {
      const Scalar middle = low / 2 + high / 2;
      if (!(middle > low && middle < high)) break;
      (holds(cover(middle)) ? high : low) = middle;
    }
    return high;
  }

  /// Whether demand comes in whole units around `r`. Only then is a whole reorder point called for.
  bool is_counted(const Scalar& r) const {
    const Distribution<Scalar>& demand = network_.distribution(index_);
    if (!demand.discrete()) return false;
    const Scalar tail = demand.tail(r);
    for (const Scalar& chance :
         {tail, Scalar(tail * (1 - 1024 * epsilon<Scalar>())), Scalar(0.5)}) {
      const Scalar value =
          demand.upper_quantile(std::clamp<Scalar>(chance, tiny<Scalar>(), 1 - epsilon<Scalar>()));
      if (value != floor(value)) return false;
    }
    return true;
  }

  /// Walks over the whole numbers both ways from `r`, while the relaxed cost leaves room for a
  /// gain. With backorders that includes negative ones.
  Policy best_whole_point(const Scalar& r) const {
    constexpr int kMaxValues = 10000000;
    const bool lost = network_.shortage() == Shortage::lost_sales;
    Policy best = with_best_quantity(cover(ceil(r)));
    for (const int way : {1, -1}) {
      for (int i = 1; i <= kMaxValues; ++i) {
        const Cover<Scalar> at = cover(ceil(r) + Scalar(way * i));
        if ((lost && at.reorder_point < 0) || (way > 0 && at.reorder_point > room_)) break;
        if (!(price(relaxed_quantity(at), at).cost < best.cost)) break;
        best = cheaper(best, with_best_quantity(at));
        if (i == kMaxValues) best.cost = infinity<Scalar>();  // Unfinished, so not to be claimed.
      }
    }
    return best;
  }

  const Network<Scalar>& network_;
  Eigen::Index index_;
  const Warehouse<Scalar>& warehouse_;
  Scalar room_;
  Scalar allowance_;
  Range<Scalar> allowed_;
  Scalar free_;  ///< Wilson's quantity, limits aside.
};

}  // namespace restock::detail
