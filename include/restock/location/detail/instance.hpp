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
  explicit Instance(const LocationProblem<Scalar>& problem) : shortage(problem.shortage()) {
    const auto d = [](const Scalar& value) { return static_cast<double>(value); };
    for (const Site<Scalar>& s : problem.sites()) {
      sites.push_back({d(s.fixed_cost), d(s.lead_time), d(s.order_cost), d(s.holding_cost),
                       d(s.penalty_cost), d(s.lead_time_sd)});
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

  /// From each site to one customer.
  const double* transport(std::size_t customer) const {
    return (transport_ != nullptr ? transport_ : copy_.data()) + customer * sites.size();
  }

  std::vector<Site<double>> sites;  ///< A holding cost of 0 leaves the inventory out.
  std::vector<Demand> demands;
  Demand total;
  Shortage shortage;

 private:
  const double* transport_ = nullptr;
  std::vector<double> copy_;
};

}  // namespace restock::detail
