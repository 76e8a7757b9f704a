#pragma once

#include <restock/location/detail/bound/relaxation.hpp>

// Seeks the prices at which the relaxation's bound is highest, by subgradient steps: a customer
// whom no site serves offers more, and one whom several serve offers less. The step has Polyak's
// length,
//
//     factor·(aim − bound)/|direction|²
//
// which at a factor of 1 would just reach `aim` if the bound were linear in the prices.
namespace restock::detail {

class Ascent {
 public:
  /// `scales` holds the scale of each customer's price, and must outlive the ascent.
  Ascent(std::vector<double> prices, const std::vector<double>& scales, std::size_t sites,
         double factor)
      : prices_(std::move(prices)),
        best_prices_(prices_),
        scales_(scales),
        direction_(prices_.size()),
        violation_(prices_.size()),
        openness_(sites),
        factor_(factor) {}

  /// The prices to try next.
  const std::vector<double>& prices() const { return prices_; }

  /// The highest bound so far, and its prices.
  double best() const { return best_; }
  const std::vector<double>& best_prices() const { return best_prices_; }

  double factor() const { return factor_; }

  /// The share of the recent steps in which a site opened.
  double openness(std::size_t site) const { return openness_[site]; }

  /// How far a customer was from being served once, on average over the recent steps.
  double violation(std::size_t customer) const { return violation_[customer]; }

  /// Takes the `bound` that `relaxation` gave at `prices()`, and steps towards the value `aim`.
  /// Returns false if every customer was served once, so that no prices do better.
  bool step(const Relaxation& relaxation, double bound, double aim) {
    // Tuned: the share of the last direction that is kept. It damps zigzags; too much overshoots.
    constexpr double kMomentum = 0.7;
    // Tuned: a direction whose squared length is under this has cancelled out, and gives no step.
    constexpr double kLeastNorm = 1e-9;
    record_bound(bound);
    record_replies(relaxation);
    double norm = 0;
    bool violated = false;
    for (std::size_t k = 0; k < prices_.size(); ++k) {
      const double unserved = relaxation.unserved()[k];
      violated = violated || unserved != 0;
      direction_[k] = unserved + kMomentum * direction_[k];
      norm += scales_[k] * direction_[k] * direction_[k];
    }
    if (!violated) return false;
    const double length = norm > kLeastNorm ? factor_ * (aim - bound) / norm : 0;
    for (std::size_t k = 0; k < prices_.size(); ++k)
      prices_[k] += length * scales_[k] * direction_[k];
    return true;
  }

 private:
  /// Keeps the best prices. Steps lengthen while the bound rises, and shorten when it does not.
  inline void record_bound(double bound) {
    // Tuned: steps that shorten sooner settle sooner, but may stall under the highest bound.
    constexpr double kGrowth = 1.05;
    constexpr double kShrinkage = 0.6;
    constexpr int kFailuresToShrink = 6;
    // With a greater factor, even an exact aim would not bring the prices nearer to the best.
    constexpr double kMaxFactor = 2;
    if (bound > best_) {
      best_ = bound;
      best_prices_ = prices_;
      failures_ = 0;
      factor_ = (std::min)(factor_ * kGrowth, kMaxFactor);
    } else if (++failures_ == kFailuresToShrink) {
      failures_ = 0;
      factor_ *= kShrinkage;
    }
  }

  /// Updates the averages that branching goes by: plain means at first, and then moving ones.
  inline void record_replies(const Relaxation& relaxation) {
    constexpr double kLeastWeight = 0.03;  // Tuned: they remember about its inverse in steps.
    ++steps_;
    const double weight = (std::max)(1.0 / steps_, kLeastWeight);
    for (std::size_t j = 0; j < openness_.size(); ++j)
      openness_[j] += weight * (double(relaxation.replies()[j].opens) - openness_[j]);
    for (std::size_t k = 0; k < violation_.size(); ++k)
      violation_[k] += weight * (abs(relaxation.unserved()[k]) - violation_[k]);
  }

  std::vector<double> prices_;
  std::vector<double> best_prices_;
  const std::vector<double>& scales_;
  std::vector<double> direction_;
  std::vector<double> violation_;
  std::vector<double> openness_;
  double factor_;
  double best_ = -infinity<double>();
  int failures_ = 0;  ///< Steps since the bound last rose or the factor last shrank.
  int steps_ = 0;
};

}  // namespace restock::detail
