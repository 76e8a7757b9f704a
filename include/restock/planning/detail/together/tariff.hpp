#pragma once

#include <restock/planning/detail/together/part_solver.hpp>
#include <restock/planning/detail/together/price_line.hpp>

// Turns the place x of each price's search into the price. That of money is scale·(eˣ − 1), so x =
// 0 is no price, and beyond the scale x is its logarithm. The others have the same form, times the
// eˣ of money: as money gets dearer they must rise with it, and that saves their searches most of
// the way. Each scale comes from the items' own costs. An offset lowers it, for a price that may
// have to be far under its usual size.
namespace restock::detail {

class Tariff {
 public:
  explicit Tariff(const JointProblem& problem)
      : buys_fill_rate_(problem.buys_fill_rate()),
        scales_(problem.limits().size()),
        ranges_(scales_.size()) {
    double holding = 0;
    for (const Row& row : problem.rows())
      holding += row.warehouse().holding_cost * rough_stock(row.warehouse());
    scales_[kUnmet] = holding > 0 && problem.demand() > 0 ? holding / problem.demand() : 1;
    ranges_[kUnmet] = kServiceOffset + kServiceRange;
    const double worth = buys_fill_rate_ ? kWorthOfStock * problem.demand() : holding;
    set_scale(problem, kValue, &Footprint::unit_cost, worth);
    if (scales_.size() == kFirstRoom) return;
    set_scale(problem, kFirstRoom, &Footprint::volume, worth);
    std::fill(scales_.begin() + kFirstRoom, scales_.end(), scales_[kFirstRoom]);
    std::fill(ranges_.begin() + kFirstRoom, ranges_.end(), ranges_[kFirstRoom]);
  }

  std::vector<PriceGuess> first_guesses(const Amounts& limits) const {
    std::vector<PriceGuess> guesses(scales_.size());
    if (is_finite(limits[kUnmet])) guesses[kUnmet] = {usual(kUnmet), kSlopeOfUnmet};
    if (buys_fill_rate_) guesses[kValue] = {usual(kValue), kSlopeOfSafetyStock};
    return guesses;
  }

  /// The place of a usual price.
  double usual(std::size_t resource) const {
    if (resource == kUnmet) return kServiceOffset + 1;
    return buys_fill_rate_ ? kBuyingOffset : 0;
  }

  double highest(std::size_t resource) const { return ranges_[resource]; }

  /// `x` has a place for each resource.
  Amounts prices(const Amounts& x) const {
    Amounts prices(x.size());
    prices[buys_fill_rate_ ? kUnmet : kCost] = 1;
    const double offset = buys_fill_rate_ ? kBuyingOffset : 0;
    const double unit = std::exp(x[kValue] - offset);
    prices[kValue] = scales_[kValue] * std::exp(-offset) * std::expm1(x[kValue]);
    if (!buys_fill_rate_)
      prices[kUnmet] = unit * scales_[kUnmet] * std::exp(-kServiceOffset) * std::expm1(x[kUnmet]);
    for (std::size_t j = kFirstRoom; j < x.size(); ++j)
      prices[j] = unit * scales_[j] * std::expm1(x[j]);
    return prices;
  }

 private:
  /// For a resource of which a unit of stock takes `size`. `worth` is that of all the stock.
  void set_scale(const JointProblem& problem, std::size_t resource, double Footprint::*size,
                 double worth) {
    double use = 0;
    double response = 0;  // The use falls by half of this for each unit of price, at first.
    for (const Row& row : problem.rows()) {
      const double own = row.terms.footprint.*size * rough_stock(row.warehouse());
      use += own;
      response += own * (row.terms.footprint.*size / row.warehouse().holding_cost);
    }
    const double usual = use > 0 && worth > 0 ? worth / use : 1;
    // What is bulky and cheap to hold gives way long before the usual price.
    scales_[resource] =
        buys_fill_rate_ || !(response > 0) ? usual : (std::min)(use / response, usual);
    ranges_[resource] = buys_fill_rate_ ? kBuyingOffset + kBuyingRange
                                        : kStockRange + std::log(usual / scales_[resource]);
  }

  // All are tuned, and all but the first are logarithms.
  static constexpr double kWorthOfStock = 0.3;  ///< The share of demand that a usual stock saves.
  static constexpr double kServiceOffset = 5;   ///< From no price to a usual one, for unmet demand,
  static constexpr double kBuyingOffset = 14;   ///< and for money that buys fill rate.
  static constexpr double kServiceRange = 30;   ///< On from there to service that is never short.
  static constexpr double kBuyingRange = 23;  ///< On from there to the cheapest item at its floor.
  static constexpr double kStockRange = 14;   ///< It shrinks Wilson's quantity a thousand times.

  // Tuned: how the use falls with a price, both as logarithms. They only save a pass.
  static constexpr double kSlopeOfUnmet = -1;
  static constexpr double kSlopeOfSafetyStock = -0.2;

  bool buys_fill_rate_;
  Amounts scales_;
  Amounts ranges_;  ///< The highest x.
};

}  // namespace restock::detail
