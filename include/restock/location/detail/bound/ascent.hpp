#pragma once

#include <restock/location/detail/bound/relaxation.hpp>

namespace restock::detail {

/// Raises the Lagrangian bound by subgradient steps with momentum, of Polyak's length.
class Ascent {
 public:
  /// `weights` holds the scale of each customer's price.
  Ascent(std::vector<double> prices, const std::vector<double>& weights, std::size_t sites,
         double factor)
      : prices_(std::move(prices)),
        best_prices_(prices_),
        weights_(weights),
        direction_(prices_.size()),
        unrest_(prices_.size()),
        openness_(sites),
        factor_(factor) {}

  const std::vector<double>& prices() const { return prices_; }
  const std::vector<double>& best_prices() const { return best_prices_; }
  double best() const { return best_; }
  double factor() const { return factor_; }

  /// How often of late a site has been open, and a customer not served exactly once.
  double openness(std::size_t site) const { return openness_[site]; }
  double unrest(std::size_t customer) const { return unrest_[customer]; }

  /// Takes the `bound` at `prices()`, and steps towards the value `aim`. Returns false if every
  /// customer was served once, so that no prices do better.
  bool step(const Relaxation& relaxation, double bound, double aim) {
    if (bound > best_) {
      best_ = bound;
      best_prices_ = prices_;
      failures_ = 0;
      factor_ = (std::min)(factor_ * 1.05, 2.0);
    } else if (++failures_ == 6) {
      failures_ = 0;
      factor_ *= 0.6;
    }
    const double share = (std::max)(1.0 / ++steps_, 0.03);
    for (std::size_t j = 0; j < openness_.size(); ++j)
      openness_[j] += share * (double(relaxation.replies()[j].opens) - openness_[j]);
    double norm = 0;
    bool violated = false;

    for (std::size_t k = 0; k < prices_.size(); ++k) {
      const double excess = relaxation.excess()[k];
      violated = violated || excess != 0;
      unrest_[k] += share * (abs(excess) - unrest_[k]);
      direction_[k] = excess + 0.7 * direction_[k];
      norm += weights_[k] * direction_[k] * direction_[k];
    }
    if (!violated) return false;
    const double length = norm > 1e-9 ? factor_ * (aim - (bound)) / norm : 0;
    for (std::size_t k = 0; k < prices_.size(); ++k)
      prices_[k] += length * weights_[k] * direction_[k];
    return true;
  }

 private:
  std::vector<double> prices_;
  std::vector<double> best_prices_;
  const std::vector<double>& weights_;
  std::vector<double> direction_;
  std::vector<double> unrest_;
  std::vector<double> openness_;
  double factor_;
  double best_ = -infinity<double>();
  int failures_ = 0;
  int steps_ = 0;
};

}  // namespace restock::detail
