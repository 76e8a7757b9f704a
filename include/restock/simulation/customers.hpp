#pragma once

#include <algorithm>
#include <cmath>
#include <random>
#include <restock/model/warehouse.hpp>
#include <restock/simulation/detail/variates.hpp>

// A warehouse gives only the mean and the deviation of its demand, but a simulation needs single
// customers. They arrive as a Poisson process, and the sizes of their orders supply the variance.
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

/// The demand at one warehouse, which must have some: an even flow, and customers on top of it.
class CustomerStream {
 public:
  CustomerStream(const Warehouse<double>& w, double order_quantity, Orders orders) {
    const double dispersion = w.demand_sd / w.demand_mean * w.demand_sd;  // Variance over mean.
    if (orders == Orders::any_amount) {
      const double finest = finest_amount(w, order_quantity);
      if (w.review_period && dispersion > finest) {
        use_gamma_jumps(w.demand_mean, dispersion, finest);
      } else {
        use_exponential_amounts(w.demand_mean, dispersion, finest);
      }
    } else if (orders == Orders::whole_lots && dispersion > 1) {
      use_logarithmic_lots(w.demand_mean, dispersion);
    } else {
      rate_ = w.demand_mean;
    }
  }

  /// Units, and customers, per unit of time.
  double flow() const { return flow_; }
  double rate() const { return rate_; }

  /// Draws the time until the next customer.
  double wait(std::mt19937_64& random) const {
    return rate_ > 0 ? -std::log(uniform(random)) / rate_ : infinity<double>();
  }

  /// Draws what a customer asks for, which may be 0.
  double amount(std::mt19937_64& random) const {
    if (amounts_ == Amounts::gamma_jumps) return gamma_jump(random);
    if (amounts_ == Amounts::exponential) return -std::log(uniform(random)) * scale_;
    if (amounts_ == Amounts::logarithmic) return logarithmic_lot(random);
    return 1;
  }

 private:
  enum class Amounts { ones, exponential, logarithmic, gamma_jumps };

  /// Amounts far below Q and σ would cost events and change nothing, so they become a flow.
  static double finest_amount(const Warehouse<double>& w, double order_quantity) {
    // Tuned: finer parts follow the stock more closely, and take more events per order cycle.
    constexpr double kPartsOfOrder = 200;
    constexpr double kPartsOfSigma = 20;
    const double sigma = w.demand_sd * std::sqrt(w.lead_time);
    const double part_of_order = order_quantity / kPartsOfOrder;
    return sigma > 0 ? (std::min)(part_of_order, sigma / kPartsOfSigma) : part_of_order;
  }

  /// Exponential amounts have a dispersion of twice their mean. Where that mean would be under
  /// `finest`, fewer and larger ones give the same variance, and the flow makes up the demand.
  void use_exponential_amounts(double mean, double dispersion, double finest) {
    amounts_ = Amounts::exponential;
    scale_ = (std::max)(dispersion / 2, finest);
    flow_ = mean * (1 - dispersion / 2 / scale_);
    rate_ = (mean - flow_) / scale_;
  }

  /// The logarithmic lots that give a dispersion d have a mean of (d − 1)/ln d.
  void use_logarithmic_lots(double mean, double dispersion) {
    amounts_ = Amounts::logarithmic;
    log_dispersion_ = std::log(dispersion);
    const double mean_lot = (dispersion - 1) / log_dispersion_;
    rate_ = mean / mean_lot;
  }

  /// A logarithmic variate is a geometric one with a random ratio.
  double logarithmic_lot(std::mt19937_64& random) const {
    const double ratio = -std::expm1(-log_dispersion_ * uniform(random));
    return 1 + std::floor(std::log(uniform(random)) / std::log(ratio));
  }

  /// A gamma process has jumps of x·scale at the rate (mean/scale)·exp(−x)/x. The endless small
  /// ones, with x under a cut, become the flow. The rest are drawn from an envelope above that
  /// rate, which is 1/x up to 1 and exp(−x) beyond, and the surplus is turned away.
  void use_gamma_jumps(double mean, double dispersion, double finest) {
    // Tuned: the flow loses about cut²/2 of the variance, and a lower cut takes more events.
    constexpr double kHighestCut = 0.05;
    amounts_ = Amounts::gamma_jumps;
    scale_ = dispersion;
    const double cut = (std::min)(finest / scale_, kHighestCut);
    envelope_area_ = std::exp(-1) - std::log(cut);
    flow_ = -mean * std::expm1(-cut);
    rate_ = mean / scale_ * envelope_area_;
  }

  /// 0 for a draw that is turned away.
  double gamma_jump(std::mt19937_64& random) const {
    const double area_beyond = uniform(random) * envelope_area_;
    const bool over_one = area_beyond < std::exp(-1);
    const double x = over_one ? -std::log(area_beyond) : std::exp(std::exp(-1) - area_beyond);
    const double chance_kept = over_one ? 1 / x : std::exp(-x);
    return uniform(random) < chance_kept ? x * scale_ : 0;
  }

  Amounts amounts_ = Amounts::ones;
  double scale_ = 1;  ///< Of the exponential amounts, or of the gamma process.
  double envelope_area_ = 0;
  double log_dispersion_ = 0;
  double flow_ = 0;
  double rate_ = 0;
};

}  // namespace detail
}  // namespace restock
