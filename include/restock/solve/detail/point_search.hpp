#pragma once

#include <optional>
#include <restock/detail/bracket.hpp>
#include <restock/detail/least_count.hpp>
#include <restock/detail/line_minimum.hpp>
#include <restock/model/detail/reviewed_stock.hpp>

// The best reorder point of one warehouse under review, for a given order quantity and a goal. It
// is the inner half of policy_search.hpp. Each search starts from the answer to the last.
//
// It works in double, whatever the network's type: the cost is level at its least, and with lost
// sales it has only a few true digits.
namespace restock::detail {

/// What a policy must give: a fill rate, or else a service level between two, which may be equal.
template <typename Scalar>
struct Goal {
  std::optional<Scalar> fill_rate{};
  NormalPoint<Scalar> lowest{};
  NormalPoint<Scalar> highest{};
  /// The fill rate may be passed, where the penalty pays for that. If it does not, the search is
  /// only rough: the caller has the fill rate's own policy to compare.
  bool is_floor = false;
};

/// Takes r from a multiple of Q to the other side of the jump there: well beyond `kSamePosition`.
inline constexpr double kJustUnder = 1 - 1e-6;

struct ReviewedPolicy {
  double quantity = 0;
  double point = 0;
  double cost = infinity<double>();
  double late = 1;   ///< One less the service level.
  double unmet = 1;  ///< One less the fill rate.
  Bound bound = Bound::none;
};

template <typename Scalar>
class PointSearch {
 public:
  /// It refers to `stock`, which must outlive it.
  PointSearch(const ReviewedStock<Scalar>& stock, const Goal<Scalar>& goal)
      : stock_(stock),
        warehouse_(stock.network().warehouse(stock.index())),
        goal_(goal),
        whole_(stock.is_in_whole_units()),
        scale_(static_cast<double>(stock.sd() > 0 ? stock.sd() : least_lot(warehouse_)) +
               (whole_ ? 1 : 0)),
        last_{0, static_cast<double>(stock_.mean()) + scale_},
        rate_(-1 / scale_) {
    if (!goal.fill_rate && !stock_.loses_sales()) lowest_point_ = quantile(goal.lowest);
  }

  const ReviewedStock<Scalar>& stock() const { return stock_; }
  bool is_whole() const { return whole_; }
  /// A length over which the service changes much.
  double scale() const { return scale_; }

  /// For a caller who knows a policy near the next answer.
  void start_from(double quantity, double point) { last_ = {quantity, point}; }

  ReviewedPolicy price(double quantity, double point) const {
    const auto lot = static_cast<Scalar>(quantity);
    const Cover<Scalar> cover = stock_.cover(lot, static_cast<Scalar>(point));
    const auto cost = static_cast<double>(costs(warehouse_, lot, cover).total());
    return {quantity, point, std::isnan(cost) ? infinity<double>() : cost,
            static_cast<double>(cover.tail),
            static_cast<double>(cover.shortage * cover.reordered / lot)};
  }

  /// The highest reorder point that leaves `room` for `quantity`.
  double top(double quantity, double room) const {
    const double point = room - quantity;
    return whole_ ? std::floor(point + default_tolerance<double>() * std::abs(room)) : point;
  }

  /// Whether some reorder point with r + Q ≤ `room` gives the least service that the goal allows.
  bool fits(double quantity, double room) const {
    if (!is_finite(room)) return true;
    const double point = top(quantity, room);
    if (lowest_point_)
      return *lowest_point_ <= point + static_cast<double>(default_tolerance<Scalar>()) * room;
    return !(point < 0 && stock_.loses_sales()) &&
           shortfall(price(quantity, point)) <= allowed_shortfall();
  }

  /// The policy with the least reorder point that gives that service.
  ReviewedPolicy least(double quantity) {
    return lowest_point_ ? price(quantity, *lowest_point_) : reach(quantity, allowed_shortfall());
  }

  /// The cheapest policy with `quantity`. Its cost is infinite if none fits the room.
  ReviewedPolicy best(double quantity, double room) {
    if (!fits(quantity, room)) return {quantity};
    const double highest = top(quantity, room);
    ReviewedPolicy policy =
        chooses_level() ? within_levels(cheapest(quantity, highest)) : least(quantity);
    if (policy.point > highest) policy = price(quantity, highest);
    remember(policy);
    return policy;
  }

  /// The least quantity, from `least` up, at which r = `multiple`·Q gives the least service
  /// allowed.
  double quantity_at_multiple(double multiple, double guess, double least) {
    const auto policy_at = [&](double quantity) { return price(quantity, multiple * quantity); };
    double rate = rate_ * (multiple + 0.5);  // Half of Q serves as r does.
    last_ = reach_along(policy_at, {(std::max)(guess, least), least}, allowed_shortfall(), rate);
    return last_.quantity;
  }

  bool has_floor() const { return goal_.is_floor; }

  /// Whether the cost chooses the service, within the goal's bounds.
  bool chooses_level() const {
    return goal_.fill_rate ? goal_.is_floor : goal_.lowest.tail != goal_.highest.tail;
  }

 private:
  /// Whether a goal's r is sought unit by unit. Where a run's noise hides single units, it is only
  /// rounded.
  bool seeks_units() const {
    constexpr double kMostSeenByRun =
        200;  // In units of scale: `reach_along` resolves 1/200 of it.
    return whole_ && !(stock_.is_steady() && scale_ > kMostSeenByRun);
  }

  double shortfall(const ReviewedPolicy& policy) const {
    return goal_.fill_rate ? policy.unmet : policy.late;
  }
  double allowed_shortfall() const {
    return static_cast<double>(goal_.fill_rate ? Scalar(1 - *goal_.fill_rate) : goal_.lowest.tail);
  }

  /// With backorders the level is P(Y ≤ r), whatever the quantity.
  double quantile(const NormalPoint<Scalar>& level) const {
    const auto point =
        static_cast<double>(cover_at_level(stock_.network(), stock_.index(), level).reorder_point);
    return whole_ ? std::ceil(point - kSamePosition * scale_) : point;
  }

  void remember(const ReviewedPolicy& policy) {
    if (last_.quantity > 0 && policy.quantity != last_.quantity)
      slope_ =
          std::clamp((policy.point - last_.point) / (policy.quantity - last_.quantity), -1.0, 0.0);
    last_ = policy;
  }

  double guess(double quantity) const {
    const double point = last_.point + slope_ * (quantity - last_.quantity);
    return stock_.loses_sales() ? (std::max)(point, 0.0) : point;
  }

  /// The least r at which the shortfall is at most `target`. With lost sales it is at least 0, as a
  /// negative one would never order.
  ReviewedPolicy reach(double quantity, double target) {
    return seeks_units() ? reach_in_units(quantity, target) : reach_exactly(quantity, target);
  }

  /// With backorders, r = −Q never has stock.
  double lowest_useful(double quantity) const {
    return stock_.loses_sales() ? 0 : -std::ceil(quantity);
  }

  ReviewedPolicy reach_in_units(double quantity, double target) const {
    const double lowest = lowest_useful(quantity);
    ReviewedPolicy enough{quantity};
    least_count((std::max)(std::round(guess(quantity)) - lowest, 0.0), [&](double above) {
      const ReviewedPolicy tried = price(quantity, lowest + above);
      if (shortfall(tried) <= target) enough = tried;  // Each such is lower than the last.
      return shortfall(tried) <= target;
    });
    return enough;
  }

  ReviewedPolicy reach_exactly(double quantity, double target) {
    const auto policy_at = [&](double point) {
      return price(quantity, whole_ ? std::ceil(point) : point);
    };
    if (!stock_.loses_sales()) return reach_along(policy_at, {guess(quantity)}, target, rate_);
    return reach_along(policy_at, {guess(quantity), 0, quantity}, target, rate_);
  }

  /// A line of policies along which the service rises.
  struct Line {
    double start;
    double lowest = -infinity<double>();
    double jumps_every = infinity<double>();
  };

  /// The first policy on `line` to meet `target`, by secant steps on the shortfall's logarithm.
  /// `rate` is its slope, and is kept up to date.
  template <typename PolicyAt>
  ReviewedPolicy reach_along(const PolicyAt& policy_at, const Line& line, double target,
                             double& rate) const {
    // Tuned: by what share the shortfall may be under the target. A run has only a few digits.
    const double tolerance = stock_.is_steady() ? 1e-2 : 1e-7;
    const auto miss = [&](const ReviewedPolicy& policy) {
      return std::log(shortfall(policy) / target) + tolerance / 2;
    };
    Bracket<double> bracket(scale_);
    double x = line.start;
    ReviewedPolicy tried = policy_at(x);
    ReviewedPolicy enough{tried.quantity};
    double off = miss(tried);
    for (int i = 0; i < Bracket<double>::kMaxSteps; ++i) {
      const bool meets = shortfall(tried) <= target;
      if (meets) enough = tried;
      if (meets && (off > -tolerance / 2 || x == line.lowest)) break;
      double next = (std::max)(bracket.next(x, !meets, -off / rate), line.lowest);
      next = beside_jump(bracket, line.jumps_every).value_or(next);
      if (bracket.width() < tolerance * scale_ / 2 ||
          !(next > bracket.low() && next < bracket.high()))
        break;
      tried = policy_at(next);
      const double last_off = std::exchange(off, miss(tried));
      const double secant = (off - last_off) / (next - x);
      x = next;
      if (secant < 0 && secant > kSteepest / scale_) rate = secant;
    }
    return enough;
  }

  /// Tuned, per scale: a steeper secant of the shortfall's logarithm has spanned a jump.
  static constexpr double kSteepest = -1000;

  /// If `bracket` holds just one jump, the next side of it to try. Bisection would take far longer.
  static std::optional<double> beside_jump(const Bracket<double>& bracket, double every) {
    if (!(bracket.width() < every)) return std::nullopt;
    const double jump = std::floor(bracket.high() / every * (1 + kSamePosition / 2)) * every;
    if (!(jump > bracket.low())) return std::nullopt;
    return jump < bracket.high() ? jump : jump * kJustUnder;
  }

  /// Tuned by brute force, as shares of the scale. A smooth cost gets five digits. A run's has
  /// fewer, and must be followed past the small rises of its noise.
  LineScan scan_between(double low, double high) const {
    constexpr ScanStyle kSmooth{/*step=*/0.1, /*tolerance=*/2e-3};
    constexpr ScanStyle kNoisy{/*step=*/0.2, /*tolerance=*/3e-2, /*margin=*/0.05};
    ScanStyle style = stock_.is_steady() ? kNoisy : kSmooth;
    style.step *= scale_;
    style.tolerance *= scale_;
    return {low, high, style};
  }

  /// The cheapest r up to `highest`, whatever its service.
  ReviewedPolicy cheapest(double quantity, double highest) const {
    const double lowest = (std::min)(lowest_point_.value_or(lowest_useful(quantity)), highest);
    ReviewedPolicy best{quantity};
    const auto cost_at = [&](double point) {
      const ReviewedPolicy tried = price(quantity, whole_ ? std::round(point) : point);
      if (tried.cost < best.cost) best = tried;
      return tried.cost;
    };
    constexpr double kMostUnitsToWalk = 50;  // Tuned: over a longer scale, parabolas are quicker.
    double start = guess(quantity);
    if (!whole_ || stock_.is_steady() || scale_ > kMostUnitsToWalk)
      start = line_minimum(cost_at, start, scan_between(lowest, highest)).x;
    if (whole_) {
      least_count(std::clamp(std::round(start), lowest, highest) - lowest, [&](double above) {
        const double point = (std::min)(lowest + above, highest);
        return cost_at(point) <= (point < highest ? cost_at(point + 1) : infinity<double>());
      });
    }
    if (stock_.loses_sales()) try_nearest_multiple(best, highest, cost_at);
    return best;
  }

  /// Lost sales and stock both jump at each multiple of Q, so the cheapest r is often beside one.
  template <typename Function>
  void try_nearest_multiple(const ReviewedPolicy around, double highest,
                            const Function& cost_at) const {
    // Tuned by brute force: a jump makes up for no longer a way than this share of the scale.
    constexpr double kReach = 0.5;
    const double multiple = std::round(around.point / around.quantity) * around.quantity;
    if (multiple == 0 || multiple > highest || std::abs(multiple - around.point) > kReach * scale_)
      return;
    const double above = whole_ ? (std::min)(std::ceil(multiple), highest) : multiple;
    const double below = whole_ ? above - 1 : multiple * kJustUnder;
    cost_at(around.point < multiple ? above : below);
  }

  /// `policy`, with its reorder point moved to the nearer bound on the level if it is outside them.
  ReviewedPolicy within_levels(ReviewedPolicy policy) {
    const auto least_late = static_cast<double>(goal_.highest.tail);
    if (policy.point == lowest_point_) {  // The search went no lower.
      policy.bound = Bound::lower;
    } else if (shortfall(policy) > allowed_shortfall()) {
      policy = least(policy.quantity);
      policy.bound = Bound::lower;
    } else if (!goal_.fill_rate && policy.late < least_late) {
      const ReviewedPolicy capped = stock_.loses_sales()
                                        ? reach(policy.quantity, least_late)
                                        : price(policy.quantity, quantile(goal_.highest));
      if (capped.point >= policy.point) return policy;
      policy = capped;
      policy.bound = Bound::upper;
    }
    return policy;
  }

  const ReviewedStock<Scalar>& stock_;
  const Warehouse<Scalar>& warehouse_;
  Goal<Scalar> goal_;
  bool whole_;  ///< Reorder points are whole numbers.
  double scale_;
  /// With backorders and a goal of levels, the r of the lowest. Q plays no part in it.
  std::optional<double> lowest_point_;
  ReviewedPolicy last_;
  double slope_ = 0;  ///< Of r in Q, between the last two answers.
  double rate_;       ///< Of the shortfall's logarithm in r.
};

}  // namespace restock::detail
