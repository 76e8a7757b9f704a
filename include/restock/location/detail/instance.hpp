#pragma once

#include <restock/location/detail/feasibility.hpp>
#include <restock/location/detail/site_cost.hpp>
#include <vector>

// A location problem as the search and the bound read it: in double, whatever the caller's scalar,
// and with each customer's transport costs side by side in memory. In both, j is a site and k a
// customer.
namespace restock::detail {

constexpr std::size_t kNoSite = ~std::size_t{0};

/// Each customer's site.
using Choice = std::vector<std::size_t>;

/// It shares the problem's matrix where that has the right form, so the problem must outlive it.
class Instance {
 public:
  template <typename Scalar>
  Instance(const LocationProblem<Scalar>& problem, const Options<Scalar>& options)
      : shortage(problem.shortage()),
        max_sites(position(problem.max_sites())),
        storage(storage_with(static_cast<double>(options.overflow_probability))),
        reach{static_cast<double>(normal_quantile(options.min_service_level)),
              static_cast<double>(normal_point_at(options.max_service_level).z)} {
    for (const Customer<Scalar>& customer : problem.customers()) {
      const auto sd = static_cast<double>(customer.demand_sd);
      demands.push_back({static_cast<double>(customer.demand_mean), sd * sd});
      total = total + demands.back();
    }
    for (const Site<Scalar>& site : problem.sites()) sites.push_back(in_double(site));
    drop_idle_limits();
    for (const Site<double>& site : sites) {
      has_stores = has_stores || is_finite(site.max_stock);
      has_room_limits = has_room_limits || has_stores || is_finite(site.capacity);
    }
    if constexpr (std::is_same_v<Scalar, double> && !LocationProblem<Scalar>::Matrix::IsRowMajor) {
      shared_transport_ = problem.transport().data();
    } else {
      for (Eigen::Index k = 0; k < problem.transport().cols(); ++k) {
        for (const Scalar& cost : problem.transport().col(k))
          copied_transport_.push_back(static_cast<double>(cost));
      }
    }
  }

  /// Roughly the mean demand that a site has no room for at the level `z`; 0 if it keeps its
  /// limits. Storage counts as the share of the needed room that is lacking.
  double overload(std::size_t j, const Demand& pooled, double z) const {
    const Site<double>& site = sites[j];
    const double over = (std::max)(pooled.mean - site.capacity, 0.0);
    if (!is_finite(site.max_stock)) return over;
    const double lacking = lacking_room(site, pooled.mean, pooled.variance, storage, z);
    return lacking > 0 ? over + pooled.mean * lacking / (lacking + site.max_stock) : over;
  }

  /// The same at the lowest level, where it decides whether a design is allowed.
  double overload(std::size_t j, const Demand& pooled) const {
    return overload(j, pooled, reach.low);
  }

  /// No design gives the site more mean demand. Strict storage implies such a limit too: at z ≥ 0
  /// it must hold the least order, and the mean demand of a lead time and half a review period.
  double capacity(std::size_t j) const {
    constexpr double kRounding = 1e-12;  // Tuned: too much only weakens the bound.
    const Site<double>& site = sites[j];
    const double time = site.lead_time + site.review_period.value_or(0) / 2;
    if (!(storage.is_strict() && reach.low >= 0 && time > 0)) return site.capacity;
    const double room = (std::max)(site.max_stock - site.min_order, 0.0);
    return (std::min)(site.capacity, room / time * (1 + kRounding));
  }

  /// From each site to one customer.
  const double* transport(std::size_t customer) const {
    const double* const all =
        shared_transport_ != nullptr ? shared_transport_ : copied_transport_.data();
    return all + customer * sites.size();
  }

  std::vector<Site<double>> sites;  ///< A holding cost of 0 leaves the inventory out.
  std::vector<Demand> demands;      ///< Per customer.
  Demand total;
  Shortage shortage;
  std::size_t max_sites;
  Storage<double> storage;
  Range<double> reach;           ///< The z of the two bounds on the level.
  bool has_stores = false;       ///< Some site has a `max_stock`.
  bool has_room_limits = false;  ///< Some site has a `capacity` or a `max_stock`.

 private:
  /// A limit that no design can reach must not change the search, or the design that it finds.
  void drop_idle_limits() {
    constexpr double kRounding = 1 + 1e-9;  // Tuned: too much only keeps an idle limit.
    // No set of customers has more variance per unit of mean than the worst of them.
    double lump = 0;
    for (const Demand& demand : demands) {
      if (demand.mean > 0) lump = (std::max)(lump, demand.variance / demand.mean);
    }
    if (!(total.mean > 0)) return;
    const LevelPoint lowest = LevelPoint::at(reach.low, shortage);
    for (Site<double>& site : sites) {
      const StockTerms most(site, lowest, {total.mean, lump * total.mean});
      const double order = (std::max)(sqrt(most.u) / site.holding_cost, site.min_order);
      const double stock = most.mean + most.sigma * (std::max)(reach.high, 0.0) + order;
      if (site.capacity > kRounding * total.mean) site.capacity = infinity<double>();
      if (site.max_stock > kRounding * stock) site.max_stock = infinity<double>();
    }
  }

  static Storage<double> storage_with(double overflow_probability) {
    Options<double> options;
    options.overflow_probability = overflow_probability;
    return Storage<double>(options);
  }

  template <typename Scalar>
  static Site<double> in_double(const Site<Scalar>& site) {
    Site<double> result;
    result.fixed_cost = static_cast<double>(site.fixed_cost);
    result.lead_time = static_cast<double>(site.lead_time);
    result.order_cost = static_cast<double>(site.order_cost);
    result.holding_cost = static_cast<double>(site.holding_cost);
    result.penalty_cost = static_cast<double>(site.penalty_cost);
    result.lead_time_sd = static_cast<double>(site.lead_time_sd);
    if (site.review_period) result.review_period = static_cast<double>(*site.review_period);
    result.capacity = static_cast<double>(usable_capacity(site));
    result.min_order = static_cast<double>(site.min_order);
    result.max_order = static_cast<double>(site.max_order);
    result.max_stock = static_cast<double>(site.max_stock);
    result.must_open = site.must_open;
    return result;
  }

  const double* shared_transport_ = nullptr;
  std::vector<double> copied_transport_;
};

}  // namespace restock::detail
