#pragma once

#include <restock/detail/bracket.hpp>
#include <restock/detail/least_count.hpp>
#include <restock/model/detail/quantity.hpp>
#include <restock/model/performance.hpp>

namespace restock::detail {

/// One warehouse's (Q, r), with what it gives and costs. The cost is infinite if it misses a
/// target.
template <typename Scalar>
struct PricedPolicy {
  Scalar quantity;
  Cover<Scalar> cover;
  Scalar cost;
};

template <typename Scalar>
PricedPolicy<Scalar> cheaper(const PricedPolicy<Scalar>& a, const PricedPolicy<Scalar>& b) {
  return b.cost < a.cost ? b : a;
}

/// The cheapest (Q, r) under review with n(r) − n(r + Q) ≤ allowance·Q.
///
/// The target fixes r for each Q, and the secant method finds the Q at which the cost along that
/// curve is level. Then the allowed quantities and whole reorder points nearby are tried.
template <typename Scalar>
class ReviewedFillRate {
 public:
  using Policy = PricedPolicy<Scalar>;

  ReviewedFillRate(const Network<Scalar>& network, Eigen::Index i, const Scalar& allowance,
                   const Warehouse<Scalar>& limited, const Scalar& room)
      : stock_(network, i),
        warehouse_(limited),
        room_(room),
        allowance_(allowance),
        allowed_(allowed_quantities(warehouse_)),
        wilson_(free_quantity(warehouse_)) {}

  Policy solve() const {
    const Point relaxed = relaxed_optimum();
    const Scalar& pack = warehouse_.order_multiple;
    if (pack == 0) return with_least_point(relaxed.quantity, relaxed);
    const Range<Scalar> next = allowed_neighbours(warehouse_, relaxed.quantity);
    Policy best = with_least_point(next.low, relaxed);
    if (next.high > next.low) best = cheaper(best, with_least_point(next.high, relaxed));
    if (!stock_.is_counted()) return best;
    // Rounding r up buys more service than was asked for, which another Q can spend.
    const Scalar centre = best.cover.reorder_point;
    for (const int way : {-1, 1}) {
      for (int i = way < 0 ? 0 : 1; i < kMaxWalk; ++i) {
        const Scalar r = centre + Scalar(way * i);
        if (r < 0 && stock_.loses_sales()) break;
        const Policy other = with_best_quantity(r, best.quantity);
        if (i > 0 && !(other.cost < best.cost)) break;
        best = cheaper(best, other);
      }
    }
    return best;
  }

 private:
  static constexpr int kMaxWalk = 100;

  /// A policy on the curve that meets the target.
  struct Point {
    Scalar quantity;
    Scalar r;
    Scalar slope;  ///< dr/dQ along the curve.
  };

  /// Newton's method on the logarithm of the shortage, from the guess `r`. With lost sales a
  /// negative r would never order.
  Point meet_target(const Scalar& quantity, Scalar r, const Scalar& tolerance) const {
    const Scalar wanted = allowance_ * quantity * (1 - 2 * tolerance);
    const Scalar scale = stock_.sd() + wanted;
    Bracket<Scalar> bracket(scale);
    for (int i = 0; i < Bracket<Scalar>::kMaxSteps; ++i) {
      if (stock_.loses_sales()) r = std::max<Scalar>(r, 0);
      const Losses<Scalar> low = stock_.losses(r);
      const Losses<Scalar> high = stock_.losses(r + quantity);
      const Scalar unmet = std::max<Scalar>(low.shortage - high.shortage, 0);
      const Scalar off = log(unmet / wanted);
      const Scalar fall = low.tail - high.tail;
      if (abs(off) <= tolerance && fall > 0) return {quantity, r, (high.tail - allowance_) / fall};
      if (off < 0 && r == 0 && stock_.loses_sales()) return {quantity, r, 0};
      r = bracket.next(r, off > 0, off * unmet / fall);
      if (bracket.width() <= 4 * epsilon<Scalar>() * (abs(r) + scale)) break;
    }
    return {quantity, bracket.high(), -allowance_};
  }

  /// How the mean stock grows with Q along the curve.
  Scalar stock_slope(const Point& at) const {
    const Losses<Scalar> low = stock_.backlog(at.r);
    const Losses<Scalar> high = stock_.backlog(at.r + at.quantity);
    const Scalar waiting = (low.second - high.second) / at.quantity;
    const Scalar backlog =
        (high.shortage - waiting + at.slope * (high.shortage - low.shortage)) / at.quantity;
    return Scalar(0.5) + at.slope + backlog +
           (stock_.loses_sales() && at.slope < 0 ? allowance_ : Scalar(0));
  }

  Point relaxed_optimum() const {
    // The cost is level at its minimum, so three digits of Q give it six.
    const Scalar rough(1e-3);
    const auto allowed = [&](const Scalar& q) {
      return std::clamp(q, allowed_.low, allowed_.high);
    };
    const Scalar first = allowed(wilson_ * exp(log(1 + stock_.sd() / wilson_) / 3));
    const Scalar guess =
        stock_.mean() +
        stock_.sd() *
            (log(stock_.sd() / (allowance_ * (first + stock_.sd())) + Scalar(0.1)) * Scalar(0.7) -
             Scalar(0.5));
    Point at = meet_target(first, guess, rough);
    Bracket<Scalar> bracket(Scalar(0.5));
    Scalar last_off = 0;
    Scalar last_step = 0;
    for (int i = 0; i < Bracket<Scalar>::kMaxSteps; ++i) {
      // In ln Q, the logarithm of what a larger Q adds to the holding over what it saves in
      // ordering.
      const Scalar ratio = at.quantity / wilson_;
      const Scalar off =
          log(std::max<Scalar>(2 * stock_slope(at), epsilon<Scalar>()) * ratio * ratio);
      const Scalar rate = i == 0 ? Scalar(2.5) : std::max<Scalar>((off - last_off) / last_step, 1);
      const Scalar here = log(at.quantity);
      const Scalar next = allowed(exp(bracket.next(here, off < 0, -off / rate)));
      last_off = off;
      last_step = log(next) - here;
      const Scalar r = at.r + at.slope * (next - at.quantity);
      if (abs(last_step) < 4 * rough) return {next, r, at.slope};
      at = meet_target(next, r, rough);
    }
    return at;
  }

  Policy price(const Scalar& quantity, const Scalar& r) const {
    const Cover<Scalar> at = reviewed_cover(stock_, quantity, r);
    return {quantity, at,
            at.shortage <= allowance_ * quantity && r + quantity <= room_
                ? costs(warehouse_, quantity, at).total()
                : infinity<Scalar>()};
  }

  Policy with_least_point(const Scalar& quantity, const Point& from) const {
    const Scalar guess = from.r + from.slope * (quantity - from.quantity);
    if (!stock_.is_counted())
      return price(quantity, meet_target(quantity, guess, sqrt(epsilon<Scalar>()) / 8).r);
    const Scalar lowest = stock_.loses_sales() ? Scalar(0) : Scalar(-quantity);
    const auto meets = [&](const Scalar& k) {
      return stock_.losses(lowest + k).shortage - stock_.losses(lowest + k + quantity).shortage <=
             allowance_ * quantity;
    };
    return price(quantity,
                 lowest + least_count<Scalar>(std::max<Scalar>(floor(guess) - lowest, 0), meets));
  }

  /// At a fixed r, service rises with Q, and the cost falls and then rises.
  Policy with_best_quantity(const Scalar& r, const Scalar& guess) const {
    const Scalar& pack = warehouse_.order_multiple;
    const auto is_enough = [&](const Scalar& packs) {
      const Scalar quantity = allowed_.low + packs * pack;
      if (quantity >= allowed_.high || r + quantity + pack > room_) return true;
      const Scalar cost = price(quantity, r).cost;
      return is_finite(cost) && price(quantity + pack, r).cost >= cost;
    };
    return price(
        std::min<Scalar>(allowed_.low + pack * least_count<Scalar>(
                                                   floor((guess - allowed_.low) / pack), is_enough),
                         allowed_.high),
        r);
  }

  ReviewedStock<Scalar> stock_;
  const Warehouse<Scalar>& warehouse_;
  Scalar room_;
  Scalar allowance_;
  Range<Scalar> allowed_;
  Scalar wilson_;
};

}  // namespace restock::detail
