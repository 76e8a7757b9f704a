#pragma once

#include <restock/detail/bracket.hpp>
#include <restock/detail/least_count.hpp>
#include <restock/model/detail/quantity.hpp>
#include <restock/solve/detail/priced_policy.hpp>

// The cheapest (Q, r) of one warehouse under review, given that the units short per lot may be at
// most a share of it: n(r) − n(r + Q) ≤ allowance·Q.
//
// The target fixes r for each Q, and the secant method finds the Q at which the cost along that
// curve is level: the "relaxed" optimum. Then the allowed quantities and whole reorder points
// nearby are tried.
namespace restock::detail {

template <typename Scalar>
class ReviewedFillRate {
 public:
  using Policy = PricedPolicy<Scalar>;

  /// `limited` is warehouse `i` with the order limits to keep, and must outlive this.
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
    if (warehouse_.order_multiple == 0) return with_least_point(relaxed.quantity, relaxed);
    const Range<Scalar> next = allowed_neighbours(warehouse_, relaxed.quantity);
    Policy best = with_least_point(next.low, relaxed);
    if (next.high > next.low) best = cheaper(best, with_least_point(next.high, relaxed));
    return stock_.is_counted() ? best_whole_point(best) : best;
  }

 private:
  /// Tuned: the relative tolerance while Q is sought. The cost is level at its minimum, so three
  /// digits of Q give it six; a tighter one only takes more steps.
  static constexpr double kRoughTolerance = 1e-3;

  /// Tuned: the tolerance of the final reorder point is √epsilon over this. `unused_allowance` must
  /// cover three times that tolerance.
  static constexpr int kFineDivisor = 8;

  /// Tuned: the whole reorder points to try each way. It only limits the time, as a walk ends at
  /// the first that is no cheaper.
  static constexpr int kMaxWalk = 100;

  /// A policy on the curve that meets the target.
  struct Point {
    Scalar quantity;
    Scalar r;
    Scalar slope;  ///< dr/dQ along the curve.
  };

  /// The r at which `quantity` just meets the target, by Newton's method on the logarithm of the
  /// shortage, from the guess `r`. With lost sales it is at least 0, as a negative r would never
  /// order.
  Point meet_target(const Scalar& quantity, Scalar r, const Scalar& tolerance) const {
    constexpr int kLeastWidth = 4;  // Tuned, in epsilons: a narrower bracket is only rounding.
    // It aims under the target, so that all within the tolerance meets it.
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
      if (bracket.width() <= kLeastWidth * epsilon<Scalar>() * (abs(r) + scale)) break;
    }
    return {quantity, bracket.high(), -allowance_};
  }

  /// How the mean stock grows with Q along the curve: by half of Q, by r, by the mean backlog, and
  /// with lost sales by what is not sold.
  Scalar stock_slope(const Point& at) const {
    const Losses<Scalar> low = stock_.backlog(at.r);
    const Losses<Scalar> high = stock_.backlog(at.r + at.quantity);
    const Scalar waiting = (low.second - high.second) / at.quantity;
    const Scalar backlog =
        (high.shortage - waiting + at.slope * (high.shortage - low.shortage)) / at.quantity;
    return Scalar(0.5) + at.slope + backlog +
           (stock_.loses_sales() && at.slope < 0 ? allowance_ : Scalar(0));
  }

  Scalar within_limits(const Scalar& quantity) const {
    return std::clamp(quantity, allowed_.low, allowed_.high);
  }

  /// A point of the curve to start from. These formulas are tuned, and serve only to save steps:
  ///
  ///     Q = Q_W·∛(1 + σ/Q_W),    r = μ + σ·(0.7·ln(σ/(allowance·(Q + σ)) + 0.1) − 0.5)
  Point starting_point() const {
    const Scalar& sd = stock_.sd();
    const Scalar quantity = within_limits(wilson_ * exp(log(1 + sd / wilson_) / 3));
    const Scalar r =
        stock_.mean() +
        sd * (log(sd / (allowance_ * (quantity + sd)) + Scalar(0.1)) * Scalar(0.7) - Scalar(0.5));
    return meet_target(quantity, r, Scalar(kRoughTolerance));
  }

  /// The logarithm of what a larger Q adds to the holding cost, over what it saves in ordering. It
  /// is 0 at the optimum, and nearly straight in ln Q.
  Scalar imbalance(const Point& at) const {
    const Scalar ratio = at.quantity / wilson_;
    return log(std::max<Scalar>(2 * stock_slope(at), epsilon<Scalar>()) * ratio * ratio);
  }

  /// Secant steps in ln Q, to the root of `imbalance`.
  Point relaxed_optimum() const {
    // Tuned, and all in ln Q; they trade steps against overshooting.
    constexpr double kStride = 0.5;     // Sets the longest steps until the root is bracketed.
    constexpr double kFirstRate = 2.5;  // The slope before a secant is known; Q² alone gives 2.
    constexpr int kLastStep = 4;        // A step under this many tolerances ends the search.
    const auto tolerance = Scalar(kRoughTolerance);
    Point at = starting_point();
    Bracket<Scalar> bracket{Scalar(kStride)};
    Scalar last_off = 0;
    Scalar last_step = 0;
    for (int i = 0; i < Bracket<Scalar>::kMaxSteps; ++i) {
      const Scalar off = imbalance(at);
      const Scalar rate =
          i == 0 ? Scalar(kFirstRate) : std::max<Scalar>((off - last_off) / last_step, 1);
      const Scalar here = log(at.quantity);
      const Scalar next = within_limits(exp(bracket.next(here, off < 0, -off / rate)));
      last_off = off;
      last_step = log(next) - here;
      const Scalar r = at.r + at.slope * (next - at.quantity);
      if (abs(last_step) < kLastStep * tolerance) return {next, r, at.slope};
      at = meet_target(next, r, tolerance);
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

  /// `quantity` with the least r that meets the target. `from` is a point of the curve nearby.
  Policy with_least_point(const Scalar& quantity, const Point& from) const {
    const Scalar guess = from.r + from.slope * (quantity - from.quantity);
    if (!stock_.is_counted())
      return price(quantity,
                   meet_target(quantity, guess, sqrt(epsilon<Scalar>()) / kFineDivisor).r);
    const Scalar lowest = stock_.loses_sales() ? Scalar(0) : Scalar(-quantity);
    const auto meets = [&](const Scalar& k) {
      return stock_.losses(lowest + k).shortage - stock_.losses(lowest + k + quantity).shortage <=
             allowance_ * quantity;
    };
    return price(quantity,
                 lowest + least_count<Scalar>(std::max<Scalar>(floor(guess) - lowest, 0), meets));
  }

  /// `r` with its cheapest number of packs. At a fixed r, service rises with Q, and the cost falls
  /// and then rises; so that is the first to meet the target and cost no more than the next.
  Policy with_best_quantity(const Scalar& r, const Scalar& guess) const {
    const Scalar& pack = warehouse_.order_multiple;
    const auto is_enough = [&](const Scalar& extra_packs) {
      const Scalar quantity = allowed_.low + extra_packs * pack;
      if (quantity >= allowed_.high || r + quantity + pack > room_) return true;
      const Scalar cost = price(quantity, r).cost;
      return is_finite(cost) && price(quantity + pack, r).cost >= cost;
    };
    const auto packs = least_count<Scalar>(floor((guess - allowed_.low) / pack), is_enough);
    return price(std::min<Scalar>(allowed_.low + pack * packs, allowed_.high), r);
  }

  /// Rounding r up to a whole number buys more service than was asked for, which another Q can
  /// spend. So this tries `best`'s own r again, and walks down and then up while the cost falls.
  Policy best_whole_point(Policy best) const {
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

  ReviewedStock<Scalar> stock_;
  const Warehouse<Scalar>& warehouse_;
  Scalar room_;
  Scalar allowance_;
  Range<Scalar> allowed_;
  Scalar wilson_;  ///< Wilson's quantity, limits aside.
};

}  // namespace restock::detail
