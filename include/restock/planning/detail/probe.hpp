#pragma once

#include <cmath>
#include <restock/model/fit.hpp>
#include <restock/planning/product.hpp>

// Tries one policy in models that are nearer to life than the one it came from: with customer
// orders that jump past the reorder point, and with skewed demand. A trial is slow beside a solve,
// so quick tests first rule out the warehouses where it could show nothing.
namespace restock::detail {

class Probe {
 public:
  /// It refers to `network` and `policy`, which must outlive it. The warehouse must have demand.
  Probe(const Network<>& network, Eigen::Index i, const Policy& policy, Target::Kind promise)
      : warehouse_(network.warehouse(i)),
        demand_(network.distribution(i)),
        policy_(policy),
        shortage_(network.shortage()),
        fills_(promise == Target::fill_rate),
        mu_(warehouse_.lead_time_demand_mean()),
        sigma_(warehouse_.lead_time_demand_sd()) {}

  /// The service once the undershoot counts, if that is clearly lower.
  std::optional<double> with_undershoot() const {
    constexpr double kSmallLump = 0.08;  // Tuned, in deviations: it costs under two points.
    const double size = lump(warehouse_);
    if (warehouse_.review_period || !(size > kSmallLump * sigma_)) return std::nullopt;
    // The undershoot adds half a lump to the mean, and about half its square to the variance.
    const double shift = size / sigma_ * (0.5 + std::abs(z()) * size / sigma_ / 4);
    if (demand_.empty() && !(could_fall_short(shift) && falls_short(service(Family::normal, 0))))
      return std::nullopt;
    const bool counted = demand_.discrete() && size > 1 - poisson_margin<double>() &&
                         policy_.reorder_point == std::floor(policy_.reorder_point);
    const Family family = counted ? Family::negative_binomial : Family::gamma;
    const double expected = service(family, 0);
    // The loss must come from the undershoot, and not from the change of family.
    if (!demand_.empty() && !(expected < service(family, std::nullopt) - kClearly))
      return std::nullopt;
    return falls_short(expected) ? std::optional(expected) : std::nullopt;
  }

  /// The service of normal demand's policy under gamma demand, if that is clearly lower.
  std::optional<double> with_skew() const {
    // Tuned, as deviations over the mean: under the first, gamma is as good as normal; under the
    // second, the first term of Cornish and Fisher's expansion gives the shift.
    constexpr double kSteady = 0.1;
    constexpr double kSlight = 0.3;
    if (!demand_.empty()) return std::nullopt;
    const double variation = sigma_ / mu_;
    const bool slight = !fills_ && variation < kSlight && z() > 1 &&
                        !could_fall_short(variation / 3 * (z() * z() - 1));
    if ((sigma_ < kSteady * mu_ || slight) && !warehouse_.review_period) return std::nullopt;
    const double expected = service(Family::gamma, warehouse_.review_period);
    return falls_short(expected) ? std::optional(expected) : std::nullopt;
  }

  /// Whether lead-time demand is negative more than once in a hundred times.
  bool can_be_negative() const {
    constexpr double kOneInAHundred = 2.326;  // Deviations below a normal mean.
    constexpr double kOtherwise = 0.99;
    if (warehouse_.review_period) return false;
    if (demand_.empty()) return mu_ < kOneInAHundred * sigma_;
    return !demand_.discrete() && demand_.tail(0) < kOtherwise;
  }

 private:
  static constexpr double kClearly = 0.02;  ///< Tuned: two points of service are worth a word.

  double service(const Performance<>& figures) const {
    return fills_ ? figures.fill_rate : figures.service_level;
  }

  /// NaN if the family cannot take such demand.
  double service(Family family, std::optional<double> review_period) const try {
    Warehouse<> w = warehouse_;
    w.review_period = review_period;
    w.min_order = w.order_multiple = 0;
    w.max_order = infinity<double>();
    const Network<> other({w}, shortage_, {fit(family, w)});
    return service(performance(other, 0, policy_.order_quantity, policy_.reorder_point));
  } catch (const std::invalid_argument&) {
    return std::numeric_limits<double>::quiet_NaN();
  }

  bool falls_short(double expected) const {
    return expected < service(policy_.expected) - kClearly;
  }

  double z() const { return (policy_.reorder_point - mu_) / sigma_; }

  /// Whether normal demand, moved up by `shift` deviations, could clearly lose service.
  bool could_fall_short(double shift) const {
    // The logarithms of the normal's tail and loss fall by at most |z| and this per deviation.
    constexpr double kBeyondZ = 1.3;
    const double growth = std::expm1((std::abs(z()) + kBeyondZ) * shift);
    return !((1 - service(policy_.expected)) * growth < kClearly);
  }

  const Warehouse<>& warehouse_;
  const Distribution<>& demand_;
  const Policy& policy_;
  Shortage shortage_;
  bool fills_;
  double mu_;
  double sigma_;
};

}  // namespace restock::detail
