#pragma once

#include <algorithm>
#include <cmath>
#include <random>
#include <restock/model/warehouse.hpp>
#include <restock/simulation/detail/variates.hpp>

namespace restock {

/// What customers ask for. They arrive at random, at the rate that gives the warehouse's mean.
enum class Orders {
  /// Exponential amounts, with the warehouse's variance. Very steady demand is partly an even flow.
  /// With a review period, the amounts are those that make demand gamma over every stretch of time.
  any_amount,
  /// One unit each. Demand is Poisson, whatever `demand_sd` says.
  single_units,
  /// Whole units in logarithmic lots, with the warehouse's variance. Demand is negative binomial.
  whole_lots,
};

namespace detail {

/// The stream of demand at one warehouse.
class CustomerStream {
 public:
  CustomerStream(const Warehouse<double>& w, double order_quantity, Orders orders)
      : orders_(orders) {
    const double dispersion = w.demand_sd / w.demand_mean * w.demand_sd;
    if (orders == Orders::any_amount) {
      // Amounts far below Q and σ would cost events and change nothing, so they become a flow.
      const double sigma = w.demand_sd * std::sqrt(w.lead_time);
      const double finest =
          sigma > 0 ? (std::min)(order_quantity / 200, sigma / 20) : order_quantity / 200;
      if (w.review_period && dispersion > finest) {
        follow_gamma(w.demand_mean, dispersion, finest);
        return;
      }
      size_ = (std::max)(dispersion / 2, finest);
      flow_ = w.demand_mean * (1 - dispersion / 2 / size_);
    } else if (orders == Orders::whole_lots && dispersion > 1) {
      log_dispersion_ = std::log(dispersion);
      size_ = (dispersion - 1) / log_dispersion_;
    }
    rate_ = (w.demand_mean - flow_) / size_;
  }

  double flow() const { return flow_; }
  double rate() const { return rate_; }

  double wait(std::mt19937_64& random) const {
    return rate_ > 0 ? -std::log(uniform(random)) / rate_ : infinity<double>();
  }

  double amount(std::mt19937_64& random) const {
    if (cut_ > 0) return gamma_amount(random);
    if (orders_ == Orders::any_amount) return -std::log(uniform(random)) * size_;
    if (log_dispersion_ == 0) return 1;
    // A logarithmic variate is a geometric one with a random ratio.
    const double ratio = -std::expm1(-log_dispersion_ * uniform(random));
    return 1 + std::floor(std::log(uniform(random)) / std::log(ratio));
  }

 private:
  /// A gamma process has jumps of x·scale at a rate in proportion to exp(−x)/x. Those under the cut
  /// become a flow; the rest are thinned from 1/x up to 1, and from exp(−x) beyond.
  void follow_gamma(double mean, double scale, double finest) {
    size_ = scale;
    cut_ = (std::min)(finest / scale, 0.05);
    flow_ = -mean * std::expm1(-cut_);
    rate_ = mean / scale * (std::exp(-1) - std::log(cut_));
  }

  double gamma_amount(std::mt19937_64& random) const {
    const double draw = uniform(random) * (std::exp(-1) - std::log(cut_));
    const bool large = draw < std::exp(-1);
    const double x = large ? -std::log(draw) : std::exp(std::exp(-1) - draw);
    return uniform(random) < (large ? 1 / x : std::exp(-x)) ? x * size_ : 0;
  }

  Orders orders_;
  double size_ = 1;  ///< The mean amount, or a gamma process's scale.
  double cut_ = 0;
  double log_dispersion_ = 0;
  double flow_ = 0;
  double rate_ = 0;
};

}  // namespace detail
}  // namespace restock
