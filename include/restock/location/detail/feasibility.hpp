#pragma once

#include <restock/location/problem.hpp>

// The rules for one site or customer: each customer has a site that may serve it, no site is over
// its capacity, and each site's stock fits its storage. `Assignment` and the search both ask here,
// so that they agree. Each of them counts the open sites against `max_sites` itself.
namespace restock::detail {

/// The capacity with an allowance for rounding, so that demands of 0.1 and 0.2 fit one of 0.3.
template <typename Scalar>
Scalar usable_capacity(const Site<Scalar>& site) {
  constexpr int kRoundings = 4;  // Tuned: more lets a site go further over its capacity.
  return site.capacity * (1 + kRoundings * epsilon<Scalar>());
}

/// What a site's storage lacks for its least order at the level `z`; not positive if it fits.
template <typename Scalar>
Scalar lacking_room(const Site<Scalar>& site, const Scalar& mean, const Scalar& variance,
                    const Storage<Scalar>& storage, const Scalar& z) {
  // Tuned: the need is understated by this many epsilons, so that an exact fit counts. The solvers
  // allow for more, so whatever fits here fits there.
  constexpr int kRoundings = 8;
  if (!is_finite(site.max_stock) || !(mean > 0)) return -infinity<Scalar>();
  const Warehouse<Scalar> w = warehouse_of<Scalar>(site, mean, sqrt(variance));
  const Spread<Scalar> covered = exposure(w);
  const Scalar sigma = sqrt(covered.variance);
  return (covered.mean + sigma * z + least_order(w)) * (1 - kRoundings * epsilon<Scalar>()) -
         site.max_stock - storage.drawn(covered.mean, sigma);
}

template <typename Scalar>
inline void check_site_exists(const LocationProblem<Scalar>& problem, Eigen::Index site,
                              Eigen::Index customer) {
  if (site < 0 || site >= problem.transport().rows())
    reject(customer, "site", static_cast<double>(site), "there is no such site", "customer");
}

/// Throws `InvalidField` unless `site` exists and may serve `customer`.
template <typename Scalar>
void check_pair(const LocationProblem<Scalar>& problem, Eigen::Index site, Eigen::Index customer) {
  check_site_exists(problem, site, customer);
  if (!is_finite(problem.transport()(site, customer)))
    reject(customer, "site", static_cast<double>(site), "that site may not serve it", "customer");
}

template <typename Scalar>
void check_sites_of(const LocationProblem<Scalar>& problem,
                    const std::vector<Eigen::Index>& site_of) {
  if (site_of.size() != problem.customers().size())
    throw std::invalid_argument("a design must name one site per customer");
  for (std::size_t k = 0; k < site_of.size(); ++k)
    check_pair(problem, site_of[k], static_cast<Eigen::Index>(k));
}

}  // namespace restock::detail
