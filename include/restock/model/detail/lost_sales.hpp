#pragma once

#include <algorithm>
#include <cmath>

// What a (Q, r) gives under review when sales are lost. No exact formula exists once several orders
// can be outstanding. docs/review.md derives this one, and measures it against simulation.
//
// A shelf runs empty only when the whole position is on order, so at the one multiple S of Q in
// (r, r + Q]. Little's law then ties the units lost per unit sold, x, to the stock that is still on
// the shelf when a delivery comes. With one order outstanding that stock is E[(r − Y)⁺], and x·S is
// the usual shortage n(r) = E[(Y − r)⁺]. With several there is extra stock, because sales lost
// earlier were never taken from the shelf:
//
//     x·S = n(r) + extra
//
// Two small corrections, `timing` for n and `pull` for S, are fitted to simulation.
namespace restock::detail {

/// What becomes of a policy, on average.
struct LongRun {
  double unmet = 0;  ///< The share of demand that finds no stock.
  double late = 0;   ///< The share of lots that find a shortage.
  double stock = 0;  ///< On hand.
};

/// Demand under review, in the symbols of review.hpp.
struct ReviewedFlow {
  double per_review;  ///< m
  double lump;        ///< c: the variance over the mean, less 1 for counted demand.
  double waiting;     ///< The mean demand in a lead time and half a review period.
  bool counted;

  /// The variance of demand over its mean.
  double dispersion() const { return lump + (counted ? 1 : 0); }
};

/// Y at the reorder point.
struct Exposure {
  double mean;
  double tail;      ///< P(Y > r)
  double shortage;  ///< n(r)
};

/// Positions this close, as a share of r + Q, count as equal. The simulator has the same allowance.
inline constexpr double kSamePosition = 1e-9;

/// 1/(1/a + 1/b): near the smaller of the two, and under both.
inline double softly_least(double a, double b) { return a > 0 && b > 0 ? a / (a + b) * b : 0; }

/// The extra stock that a delivery finds, when `others` are outstanding beside it. With very many,
/// Y is simply cut off at r, as in Erlang's loss formula. Yet each adds at most its own shortage.
inline double extra_leftover(const ReviewedFlow& flow, const Exposure& y, double reorder_point,
                             double others) {
  // E[r − Y | Y ≤ r]. Tuned: under this chance the quotient is lost in rounding, and its limit for
  // gamma demand stands in.
  constexpr double kLeastChance = 1e-6;
  const double behind = y.mean - reorder_point;
  const double left = 1 - y.tail > kLeastChance || !(behind > 0)
                          ? (y.shortage - behind) / (1 - y.tail)
                          : flow.dispersion() * reorder_point / behind;
  return softly_least(left * y.tail, others * y.shortage);
}

/// The share of lots that are late: how often a shortage comes, times the lots that it makes late.
/// `lost` is the units lost per lot. The constants are fitted to simulation.
inline double late_share(const ReviewedFlow& flow, const Exposure& y, double quantity,
                         double lost) {
  // Earlier losses take away some shortages whole. Others are only shortened, and the more so, the
  // larger the loss is against the noise in the demand between two deliveries.
  constexpr double kShortened = 0.3;
  constexpr double kShortenedIfRare = 0.55;
  // A shortage makes late as many lots as it is long, but no more than arrive together.
  constexpr double kLotsPerLength = 1.8;
  constexpr double kTogetherPerReview = 0.5;
  constexpr double kTogetherPerLump = 0.3;
  const double spared = (std::max)(1 - lost / y.shortage, 0.0);
  const double noise = std::sqrt(flow.dispersion() * (quantity + flow.per_review + flow.lump));
  const double shortened =
      noise > 0 ? (kShortened + kShortenedIfRare / y.tail) * spared * lost / noise : 0;
  const double per_lot = y.tail * (1 - spared * std::exp(-shortened));
  const double together = (kTogetherPerReview * flow.per_review + kTogetherPerLump * flow.lump) *
                          quantity / (quantity + lost);
  const double more_lots = kLotsPerLength * softly_least(lost / per_lot, together) / quantity;
  return (std::min)(per_lot * std::sqrt(1 + more_lots * more_lots), y.tail);
}

/// The share of `extra_leftover` that stays on the shelf for a whole cycle. A large lot sells it
/// sooner. The constants are fitted to simulation.
inline double kept_share(const ReviewedFlow& flow, const Exposure& y, double quantity) {
  constexpr double kMostSold = 0.5;
  constexpr double kLargeLot = 2.5;  // In deviations of the demand between two deliveries.
  const double noise = std::sqrt(flow.dispersion() * (quantity + flow.per_review));
  return 1 - kMostSold * y.tail * quantity / (quantity + kLargeLot * noise);
}

/// The reorder point must not be negative.
inline LongRun lost_sales_formula(const ReviewedFlow& flow, const Exposure& y, double quantity,
                                  double reorder_point) {
  // Fitted to simulation. Losses come late in a review period, which lengthens the pipeline, and
  // the lump that empties the shelf takes only what is there.
  constexpr double kPerReview = 1. / 9;
  constexpr double kPerLump = 1. / 7;
  // Fitted too: where about every second delivery is late, S acts as if nearer the mean position.
  constexpr double kPull = 2;
  const double mean_position = reorder_point + (quantity + (flow.counted ? 1 : 0)) / 2;
  const double net_stock = mean_position - flow.waiting;
  if (!(y.tail > 0 && y.shortage > 0)) return {0, 0, net_stock};

  const double others =
      std::floor((reorder_point + kSamePosition * (reorder_point + quantity)) / quantity);
  const double empty_position = (others + 1) * quantity;
  const double pull =
      others > 0 ? kPull * y.tail * (1 - y.tail) * (empty_position - mean_position) : 0;
  const double extra = extra_leftover(flow, y, reorder_point, others);
  const double backordered = y.shortage / (quantity + y.shortage / y.tail);  // Nearly their share.
  const double timing = (kPerReview * flow.per_review - kPerLump * flow.lump) * backordered;
  const double shortage = (std::max)(y.shortage + timing, y.shortage / 2);
  const double lost_per_sold = (shortage + extra) / (empty_position - pull);
  const double while_in_stock =
      net_stock + shortage + extra * kept_share(flow, y, quantity) + lost_per_sold * pull;
  return {lost_per_sold / (1 + lost_per_sold),
          late_share(flow, y, quantity, lost_per_sold * quantity),
          while_in_stock / (1 + lost_per_sold)};
}

}  // namespace restock::detail
