#pragma once

#include <restock/detail/furthest_fitting.hpp>
#include <restock/model/detail/storage.hpp>
#include <restock/solve/detail/plan_writer.hpp>
#include <restock/solve/detail/point_search.hpp>

// The (Q, r) of one warehouse under review whose true cost is least, for any goal and within all
// limits. Every solver uses it.
//
// Each Q is priced with its best r. That cost can have several dips: lost sales jump wherever r
// passes a multiple of Q, steady demand locks to the reviews, and a whole r buys service that
// another Q can spend. So Q is scanned, the deepest dips are followed down, and then the multiples
// and the whole packs around the best are tried. Nothing proves the result the least.
namespace restock::detail {

template <typename Scalar>
class PolicySearch {
 public:
  /// It refers to `stock`, which must outlive it.
  PolicySearch(const ReviewedStock<Scalar>& stock, const Goal<Scalar>& goal,
               const Storage<Scalar>& storage)
      : warehouse_(stock.network().warehouse(stock.index())),
        index_(stock.index()),
        points_(stock, goal),
        purpose_(goal.fill_rate ? "for this fill rate" : "for this service level"),
        room_(static_cast<double>(storage.room(stock.network(), index_))),
        pack_(static_cast<double>(warehouse_.order_multiple)),
        least_(static_cast<double>(least_to_try(warehouse_))) {}

  /// Throws `InvalidField` if nothing fits the room.
  StockChoice<Scalar> solve() {
    const double most = greatest_to_try();
    search(most, infinity<double>(), std::nullopt);
    if (best_.point <= points_.top(best_.quantity, room_)) return choice(false);
    const double leanest = leanest_quantity(most);
    require_room(leanest, purpose_, best_.point + best_.quantity);
    const double edge = most_that_fits(leanest, most);
    // The jumps of lost sales can let a larger quantity fit again.
    search(points_.stock().loses_sales() ? allowed_near(2 * edge, most) : edge, room_, edge);
    return choice(true);
  }

  /// The same with a given quantity.
  StockChoice<Scalar> solve(const Scalar& quantity) {
    require_room(static_cast<double>(quantity), "for this quantity and level");
    best_ = points_.best(static_cast<double>(quantity), room_);
    StockChoice<Scalar> result = choice(false);
    result.quantity = quantity;
    return result;
  }

  /// One less the highest service level that the room allows.
  Scalar least_tail() const {
    if (!is_finite(room_)) return 0;
    return static_cast<Scalar>(points_.price(least_, points_.top(least_, room_)).late);
  }

 private:
  /// Where orders do cost something, the least lot must not stand in the way of Wilson's.
  static Scalar least_to_try(const Warehouse<Scalar>& w) {
    constexpr int kFarBelow = 16;  // Tuned: ordering then costs 16 times as much.
    if (orders_are_free(w)) return least_lot(w);
    return std::clamp<Scalar>(free_quantity(w) / kFarBelow, allowed_quantities(w).low,
                              least_lot(w));
  }

  double greatest_to_try() const {
    if (orders_are_free(warehouse_)) return least_;
    return static_cast<double>(allowed_quantities(warehouse_).high);
  }

  /// The quantity whose r + Q is least. A larger Q lowers r by less than itself, so that is the
  /// least quantity, but for the jumps of lost sales.
  double leanest_quantity(double most) {
    if (!points_.stock().loses_sales() || points_.fits(least_, room_)) return least_;
    const auto room_needed = [&](double x) {
      const double quantity = quantity_of(x, most);
      return points_.least(quantity).point + quantity;
    };
    const LinePoint found = line_minimum(room_needed, coordinate_of(least_),
                                         {coordinate_of(least_), coordinate_of(most), kSteady});
    return quantity_of(found.x, most);
  }

  /// `enough` is a room that is known to do.
  void require_room(double quantity, const char* purpose, double enough = infinity<double>()) {
    if (points_.fits(quantity, room_)) return;
    const double needed = (std::min)(points_.least(quantity).point + quantity, enough);
    reject_room(index_, warehouse_.max_stock, static_cast<Scalar>(needed - room_), purpose);
  }

  /// From a quantity that does.
  double most_that_fits(double inside, double most) const {
    // With backorders r can be negative, but for a fill rate above ½ it stays above −Q/2.
    const double outside = (std::max)(inside, (std::min)(most, 2 * (room_ + points_.scale())));
    const auto fits = [&](double quantity) {
      return points_.fits(pack_ > 0 ? allowed_near(quantity, outside) : quantity, room_);
    };
    return allowed_near(furthest_fitting(fits, inside, outside), outside);
  }

  /// The allowed quantity nearest to `quantity`, up to `most`.
  double allowed_near(double quantity, double most) const {
    if (pack_ == 0) return std::clamp(quantity, least_, most);
    const double packs = std::round(quantity / pack_);
    const double most_packs = std::floor(most / pack_ * (1 + default_tolerance<double>()));
    return std::clamp((std::min)(packs, most_packs) * pack_, least_, most);
  }

  /// `edge` is a quantity that fills the room.
  void search(double most, double room, std::optional<double> edge) {
    best_ = {least_};
    tried_.clear();
    if (edge) cost_at(*edge, room);
    if (most == least_) {
      cost_at(least_, room);
      return;
    }
    scan(most, room);
    if (points_.has_floor() && best_.bound == Bound::lower) return;
    if (points_.stock().loses_sales()) walk_multiples(most, room);
    if (pack_ > 0) walk_packs(most, room);
  }

  double cost_at(double quantity, double room) {
    for (const LinePoint& known : tried_) {
      if (known.x == quantity) return known.value;
    }
    const ReviewedPolicy policy = points_.best(quantity, room);
    if (policy.cost < best_.cost) best_ = policy;
    tried_.push_back({quantity, policy.cost});
    return policy.cost;
  }

  /// The share by which the cost may rise and yet fall again. Tuned by brute force: its jumps grow
  /// with the sales that are lost, and with their penalty where a level holds r.
  double roughness() const {
    constexpr double kLeast = 0.004;
    constexpr double kPerLoss = 0.6;
    constexpr double kPerPenalty = 0.1;
    if (!points_.stock().loses_sales()) return kLeast;
    const double penalty =
        points_.chooses_level()
            ? 0
            : static_cast<double>(warehouse_.penalty_cost * warehouse_.demand_mean);
    return kLeast + best_.unmet * (kPerLoss + kPerPenalty * penalty / best_.cost);
  }

  // Tuned by brute force: the rougher the cost, the shorter the steps. Steady demand has deep dips
  // far apart, and a run's noise limits the precision. With lost sales `walk_multiples` adds to it.
  static constexpr ScanStyle kSteady{/*step=*/0.06, /*tolerance=*/8e-3, /*margin=*/0.25,
                                     /*dips=*/3};
  static constexpr ScanStyle kLost{/*step=*/0.12, /*tolerance=*/2e-2, /*margin=*/0, /*dips=*/2};
  static constexpr ScanStyle kSmooth{/*step=*/0.25, /*tolerance=*/2e-3, /*margin=*/0, /*dips=*/2};

  ScanStyle scan_style() const {
    if (points_.stock().is_steady()) return kSteady;
    ScanStyle style = points_.stock().loses_sales() ? kLost : kSmooth;
    style.margin = roughness();
    return style;
  }

  /// Scans are in ln(Q + half the scale), since below the scale the cost hardly depends on ln Q.
  double coordinate_of(double quantity) const { return std::log(quantity + points_.scale() / 2); }

  double quantity_of(double x, double most) const {
    if (x <= coordinate_of(least_)) return least_;
    return allowed_near(x >= coordinate_of(most) ? most : std::exp(x) - points_.scale() / 2, most);
  }

  void scan(double most, double room) {
    const auto cost = [&](double x) { return cost_at(quantity_of(x, most), room); };
    // Tuned, and only to save steps: uncertainty enlarges Wilson's quantity by about this factor.
    const auto wilson = static_cast<double>(free_quantity(warehouse_));
    const double start = coordinate_of(wilson * std::cbrt(1 + points_.scale() / wilson));
    cost(start);  // It shows how rough the cost is.
    line_minimum(cost, start, {coordinate_of(least_), coordinate_of(most), scan_style()});
  }

  /// Where the goal holds r, the cost has sharp dips on both sides of each multiple of Q. They are
  /// too narrow for the scan, so those nearby are sought out.
  void walk_multiples(double most, double room) {
    constexpr int kMaxMultiples = 8;  // Tuned by brute force: how many to try each way.
    if (points_.chooses_level() && best_.bound == Bound::none) return;
    const ReviewedPolicy centre = best_;
    const auto cost_on = [&](double multiple) {
      // The mean position decides the service.
      const double guess = (centre.point + centre.quantity / 2) / (multiple + 0.5);
      const double found = points_.quantity_at_multiple(multiple, guess, least_);
      const double above = cost_at(allowed_near(found + pack_ / 2, most), room);
      // Just under that quantity the goal needs a higher r, which a penalty or packs can make pay.
      if (pack_ == 0 && warehouse_.penalty_cost == 0) return above;
      return (std::min)(above, cost_at(allowed_near(found * kJustUnder - pack_ / 2, most), room));
    };
    const double below = std::floor(centre.point / centre.quantity);
    for (const int way : {-1, 1}) {
      for (int i = 0; i < kMaxMultiples; ++i) {
        const double multiple = way < 0 ? below - i : below + 1 + i;
        if (!(multiple >= 1)) break;
        // On the multiple, and on the other side of its jump.
        const double cost = (std::min)(cost_on(multiple), cost_on(multiple * kJustUnder));
        if (!(cost < best_.cost * (1 + roughness()))) break;
      }
    }
  }

  /// Rounding r up costs at most a unit of stock. So beyond a quantity that is dearer than the best
  /// by more than that, the cost has risen for good.
  void walk_packs(double most, double room) {
    // Tuned: it is reached only by lots of thousands, of whose cost a unit of stock is under 1e-3.
    constexpr int kMaxPacks = 64;
    // Tuned: a run is slow, and in a lot of many packs one more is lost in its noise.
    constexpr int kMaxPacksByRun = 6;
    const bool noisy = points_.stock().is_steady() && best_.quantity > kMaxPacks * pack_;
    double slack = points_.is_whole() ? static_cast<double>(warehouse_.holding_cost) : 0;
    // Where the cost chose r it is level there, and rounding costs far less.
    if (points_.chooses_level() && best_.bound == Bound::none) slack /= points_.scale();
    // Coarse packs can also miss the dips of lost sales.
    if (points_.stock().loses_sales() && kMaxPacks * pack_ > best_.quantity)
      slack += roughness() * best_.cost;
    const double centre = best_.quantity;
    for (const int way : {-1, 1}) {
      double last = centre;
      for (int i = 1; i <= (noisy ? kMaxPacksByRun : kMaxPacks); ++i) {
        const double quantity = allowed_near(centre + way * i * pack_, most);
        if (quantity == last || !(cost_at(quantity, room) <= best_.cost + slack)) break;
        last = quantity;
      }
    }
  }

  StockChoice<Scalar> choice(bool crowded) const {
    const Range<Scalar> allowed = allowed_quantities(warehouse_);
    const auto quantity =
        std::clamp(static_cast<Scalar>(best_.quantity), allowed.low, allowed.high);
    return {quantity, points_.stock().cover(quantity, static_cast<Scalar>(best_.point)),
            is_finite(best_.cost), crowded, best_.bound};
  }

  const Warehouse<Scalar>& warehouse_;
  Eigen::Index index_;
  PointSearch<Scalar> points_;
  const char* purpose_;  ///< For the message if nothing fits.
  double room_;
  double pack_;
  double least_;
  std::vector<LinePoint> tried_;  ///< Quantities and their costs.
  ReviewedPolicy best_;
};

}  // namespace restock::detail
