#pragma once

#include <restock/location/detail/site_cost.hpp>
#include <vector>

namespace restock::detail {

constexpr std::size_t kNoSite = ~std::size_t{0};

/// Each customer's site.
using Choice = std::vector<std::size_t>;

/// A location problem as the search and the bound read it: in double, with each customer's costs in
/// a row. It shares the problem's matrix where that is already so.
class Instance {
 public:
  template <typename Scalar>
  Instance(const LocationProblem<Scalar>& problem, const Options<Scalar>& options)
      : shortage(problem.shortage()),
        max_sites(position(problem.max_sites())),
        storage({0.5, 0.5, static_cast<double>(options.overflow_probability)}),
        lowest(LevelPoint::at(static_cast<double>(normal_quantile(options.min_service_level)),
                              shortage)) {
    const auto d = [](const Scalar& value) { return static_cast<double>(value); };
    for (const Site<Scalar>& s : problem.sites()) {
      sites.push_back({d(s.fixed_cost),
                       d(s.lead_time),
                       d(s.order_cost),
                       d(s.holding_cost),
                       d(s.penalty_cost),
                       d(s.lead_time_sd),
                       {},
                       d(usable_capacity(s)),
                       d(s.min_order),
                       d(s.max_order),
                       d(s.max_stock),
                       s.must_open});
      has_room_limits = has_room_limits || is_finite(s.capacity) || is_finite(s.max_stock);
      if (s.review_period) sites.back().review_period = d(*s.review_period);
    }
    for (const Customer<Scalar>& c : problem.customers()) {
      demands.push_back({d(c.demand_mean), d(c.demand_sd) * d(c.demand_sd)});
      total = total + demands.back();
    }
    if constexpr (std::is_same_v<Scalar, double> && !LocationProblem<Scalar>::Matrix::IsRowMajor) {
      transport_ = problem.transport().data();
    } else {
      for (Eigen::Index k = 0; k < problem.transport().cols(); ++k) {
        for (const Scalar& cost : problem.transport().col(k)) copy_.push_back(d(cost));
      }
    }
  }

  /// The demand that a site has no room for, roughly; 0 if it keeps its limits.
  double overload(std::size_t j, const Demand& pooled) const {
    const Site<double>& site = sites[j];
    const double over = (std::max)(pooled.mean - site.capacity, 0.0);
    if (!is_finite(site.max_stock)) return over;
    const double lacking = lacking_room(site, pooled.mean, pooled.variance, storage, lowest.z);
    return lacking > 0 ? over + pooled.mean * lacking / (lacking + site.max_stock) : over;
  }

  /// No design gives a site more mean demand. Strict storage must hold that of a lead time.
  double capacity(std::size_t j) const {
    const Site<double>& site = sites[j];
    const double time = site.lead_time + site.review_period.value_or(0) / 2;
    const bool implied = storage.is_strict() && lowest.z >= 0 && time > 0;
    return (std::min)(site.capacity, implied ? (std::max)(site.max_stock - site.min_order, 0.0) /
                                                   time * (1 + 1e-12)
                                             : infinity<double>());
  }

  /// From each site to one customer.
  const double* transport(std::size_t customer) const {
    return (transport_ != nullptr ? transport_ : copy_.data()) + customer * sites.size();
  }

  std::vector<Site<double>> sites;  ///< A holding cost of 0 leaves the inventory out.
  std::vector<Demand> demands;
  Demand total;
  Shortage shortage;
  std::size_t max_sites;
  Storage<double> storage;
  LevelPoint lowest;
  bool has_room_limits = false;

 private:
  const double* transport_ = nullptr;
  std::vector<double> copy_;
};

}  // namespace restock::detail
