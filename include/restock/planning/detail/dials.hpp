#pragma once

#include <array>
#include <restock/planning/detail/lifted.hpp>
#include <restock/planning/detail/shelf.hpp>

// How the lift is found. Beside each item's past plans, shelves are run under the plans that other
// lifts would have given. Those trial lifts are the "dials". The lift is the dial whose plans, in
// recent months, ran short just as much as they promised; as far as there is evidence to show it.
//
// A plan is held to its own promise, and not to the target. One that is above its target whatever
// the dial, as with a large minimum order, would otherwise excuse the others.
namespace restock::detail {

/// Tuned: they are closest where lifts are commonest.
inline constexpr std::array<double, 8> kDials{-3, -1.5, -0.5, 0.5, 1.5, 3, 5.5, 9};

using PerDial = std::array<double, kDials.size()>;

/// The log-odds of one warehouse's service against its reorder point, for one quantity. A dozen
/// points with straight lines between them are exact enough, and far quicker than a search per
/// dial.
class ServiceCurve {
 public:
  /// The points spread from `start`, until they span the log-odds of `range`. `highest` is the
  /// greatest reorder point that fits.
  ServiceCurve(const PointSearch<double>& search, Target::Kind kind, double quantity, double start,
               double highest, const Range<double>& range)
      : search_(search), kind_(kind), quantity_(quantity) {
    points_.push_back(point_at(start));
    extend(-1, search.stock().loses_sales() ? 0 : -infinity<double>(), range.low);
    std::reverse(points_.begin(), points_.end());
    extend(1, highest, range.high);
  }

  /// The least reorder point that reaches these log-odds, or else the highest; with its own.
  LinePoint least_for(double log_odds) const {
    const auto above = std::find_if(points_.begin(), points_.end(),
                                    [&](const LinePoint& at) { return at.value >= log_odds; });
    if (above == points_.end()) return points_.back();
    if (above == points_.begin()) return *above;
    const LinePoint& below = above[-1];
    const double slope = (above->value - below.value) / (above->x - below.x);
    const double exact = below.x + (log_odds - below.value) / slope;
    const double point = search_.is_whole() ? (std::min)(std::ceil(exact), above->x) : exact;
    return {point, below.value + slope * (point - below.x)};
  }

 private:
  LinePoint point_at(double reorder_point) const {
    constexpr double kLeastShare = 1e-15;  // Keeps the log-odds finite.
    const ReviewedPolicy policy = search_.price(quantity_, reorder_point);
    const double missed = kind_ == Target::fill_rate ? policy.unmet : policy.late;
    return {reorder_point, -log_odds_of(std::clamp(missed, kLeastShare, 1 - kLeastShare))};
  }

  /// Steps from the last point towards `bound`, until it has passed `log_odds`.
  void extend(int way, double bound, double log_odds) {
    // All are tuned: the log-odds from one point to the next, and how fast the step may change.
    constexpr double kStride = 1.25;
    constexpr double kMostShrunk = 0.5;
    constexpr double kMostGrown = 4;
    constexpr int kMaxSteps = 40;
    double step = search_.scale() / 2;
    for (int i = 0; i < kMaxSteps; ++i) {
      const LinePoint last = points_.back();
      if (way * (log_odds - last.value) <= 0 || way * (bound - last.x) <= 0) return;
      if (search_.is_whole()) step = (std::max)(std::round(step), 1.0);
      points_.push_back(point_at(last.x + way * (std::min)(step, way * (bound - last.x))));
      step *= std::clamp(kStride / std::abs(points_.back().value - last.value), kMostShrunk,
                         kMostGrown);
    }
  }

  const PointSearch<double>& search_;
  Target::Kind kind_;
  double quantity_;
  std::vector<LinePoint> points_;  ///< x is r.
};

/// What the dials missed over some periods, and what the promises allowed. Both are in units: those
/// short for a fill rate, and those in late lots for a service level.
struct DialTally {
  PerDial missed{};
  PerDial allowed{};
  double demand = 0;
  /// Each unit of demand, times the sale or the lot that it belongs to, whichever is larger.
  double squares = 0;

  DialTally& operator+=(const DialTally& other) {
    for (std::size_t dial = 0; dial < kDials.size(); ++dial) {
      missed[dial] += other.missed[dial];
      allowed[dial] += other.allowed[dial];
    }
    demand += other.demand;
    squares += other.squares;
    return *this;
  }

  void weigh(double weight) {
    for (double& units : missed) units *= weight;
    for (double& units : allowed) units *= weight;
    demand *= weight;
    squares *= weight * weight;
  }
};

/// One period's plan, with the reorder point that each dial would have given.
struct DialledPlan {
  PeriodPlan plan{};
  PerDial points{};
  PerDial allowance{};  ///< The share that each may miss, by its model and its lift.
  Target::Kind measure = Target::none;  ///< A penalty is measured by the level.
  bool crowded = false;                 ///< Its goal did not fit the room.

  PeriodPlan at(std::size_t dial) const {
    return {plan.demand_mean, plan.order_quantity, points[dial]};
  }
};

/// One item's shelf for each dial.
class DialShelves {
 public:
  /// Runs `plans`, of which the first is for the period `from`. A sale up to `ordinary` counts in
  /// full, even where it is outsized for the item.
  DialTally run(const Item& item, Shortage shortage, std::size_t from,
                const std::vector<DialledPlan>& plans, double ordinary) {
    if (shelves_.empty()) start(item, shortage, from, plans.front());
    std::optional<Outsized> outsized = find_outsized(item.demand, from + plans.size());
    if (outsized) outsized->counted = std::clamp(ordinary, outsized->counted, outsized->demand);
    DialTally tally;
    for (std::size_t i = 0; i < plans.size(); ++i) {
      const double demand = cut_demand(item.demand, from + i, outsized);
      const bool counts = static_cast<double>(from + i) >= settled_ && !std::isnan(demand);
      for (std::size_t dial = 0; dial < kDials.size(); ++dial)
        shelves_[dial].pass(plans[i].at(dial), demand, counts);
      if (!counts) continue;
      tally.demand += demand;
      tally.squares += demand * (std::max)(demand, plans[i].plan.order_quantity);
    }
    count_misses(plans.back(), tally);
    return tally;
  }

 private:
  /// They start with the mean position all on hand, and count once that has worn off.
  void start(const Item& item, Shortage shortage, std::size_t from, const DialledPlan& first) {
    shelves_.reserve(kDials.size());
    const double quantity = first.plan.order_quantity;
    const double half = quantity == std::floor(quantity) ? std::ceil(quantity / 2) : quantity / 2;
    for (std::size_t dial = 0; dial < kDials.size(); ++dial) {
      shelves_.emplace_back(item.warehouse, shortage, static_cast<std::ptrdiff_t>(from),
                            first.at(dial), half);
    }
    settled_ = static_cast<double>(from) + horizon_of(item.warehouse);
  }

  void count_misses(const DialledPlan& last, DialTally& tally) {
    const bool fills = last.measure == Target::fill_rate;
    const double lot = last.plan.order_quantity;
    for (std::size_t dial = 0; dial < kDials.size(); ++dial) {
      const Tally seen = shelves_[dial].take_tally();
      tally.missed[dial] = fills ? seen.short_units : seen.late_deliveries * lot;
      tally.allowed[dial] = last.allowance[dial] * (fills ? seen.demand : seen.deliveries * lot);
    }
  }

  std::vector<Shelf> shelves_;
  double settled_ = 0;  ///< The first period that counts.
};

/// The least dial at which the misses are within the allowance; the highest if there is none.
inline double dial_that_keeps_promise(const DialTally& tally) {
  // Misses fall about exponentially. Tuned: fewer than this share of the allowance count as that.
  constexpr double kLeastShare = 0.1;
  double last_excess = 0;
  for (std::size_t dial = 0; dial < kDials.size(); ++dial) {
    const double share = tally.allowed[dial] > 0 ? tally.missed[dial] / tally.allowed[dial] : 0;
    const double excess = std::log((std::max)(share, kLeastShare));
    if (excess <= 0 && dial == 0) return kDials.front();
    if (excess <= 0)
      return kDials[dial] + (kDials[dial] - kDials[dial - 1]) * excess / (last_excess - excess);
    last_excess = excess;
  }
  return kDials.back();
}

/// The largest sale that is ordinary for a catalogue: one that is small beside its whole demand, or
/// that many of its items have had. Such sales will come again, so the promise must allow for them.
/// But one freak order must not raise every item's stock.
inline double ordinary_sale(const std::vector<Forecast>& forecasts, const Calendar& calendar) {
  // All are tuned. One such small sale moves the lift next to nothing.
  constexpr double kSmallSalesPerYear = 4000;
  constexpr std::size_t kItemsPerOne = 20;
  constexpr std::size_t kLeastItems = 3;
  double demand = 0;
  std::vector<double> sales;
  for (const Forecast& forecast : forecasts) {
    demand += forecast.over_horizon(0).mean;
    if (const std::optional<Outsized>& sale = forecast.history().outsized)
      sales.push_back(sale->demand);
  }
  const double slight =
      demand * static_cast<double>(calendar.periods_per_year()) / kSmallSalesPerYear;
  const std::size_t many = (std::max)(forecasts.size() / kItemsPerOne, kLeastItems);
  if (sales.size() < many) return slight;
  const auto common = sales.end() - static_cast<std::ptrdiff_t>(many);
  std::nth_element(sales.begin(), common, sales.end());
  return (std::max)(slight, *common);
}

/// The catalogue's tallies so far, with the recent ones weighing more.
class LiftRecord {
 public:
  /// Takes the tally of one more plan.
  void add(const DialTally& tally) {
    // Tuned: a lift that forgets sooner follows chance, and one that forgets later misses a change.
    constexpr double kHalfLifePlans = 2.5;
    all_.weigh(std::exp2(-1 / kHalfLifePlans));
    all_ += tally;
  }

  double lift() const {
    // Both are tuned. With so much evidence, the replay and the model count alike.
    constexpr double kEvidenceOfModel = 10;
    constexpr double kMostLift = 3;
    if (!(all_.demand > 0 && all_.allowed.front() > 0)) return 0;
    // In sales or lots, since each lot is one chance to run short. A few large ones among many
    // small count as a few.
    const double evidence = all_.demand / all_.squares * all_.demand;
    return std::clamp(evidence / (evidence + kEvidenceOfModel) * dial_that_keeps_promise(all_),
                      -kMostLift, kMostLift);
  }

 private:
  DialTally all_;
};

}  // namespace restock::detail
