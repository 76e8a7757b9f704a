#pragma once

#include <restock/model/detail/storage.hpp>
#include <utility>
#include <vector>

// The input of network design: the sites where a warehouse may open, the customers to be served,
// and what it costs to serve each customer from each site. docs/location.md describes it.
namespace restock {

/// A place where a warehouse may open. The fields that `Warehouse` has too mean the same.
template <typename Scalar = double>
struct Site {
  Scalar fixed_cost = 0;  ///< Per unit of time, while it has a customer.
  Scalar lead_time = 0;
  Scalar order_cost = 0;
  Scalar holding_cost = 0;
  Scalar penalty_cost = 0;
  Scalar lead_time_sd = 0;
  std::optional<Scalar> review_period{};

  /// The most mean demand that it may serve.
  Scalar capacity = detail::kNoLimit<Scalar>;

  Scalar min_order = 0;
  Scalar max_order = detail::kNoLimit<Scalar>;
  Scalar max_stock = detail::kNoLimit<Scalar>;

  /// It is open, and pays its fixed cost, even without a customer.
  bool must_open = false;
};

/// Normal demand per unit of time. Customers are independent, so at a site their means add up, and
/// so do their variances.
template <typename Scalar = double>
struct Customer {
  Scalar demand_mean = 0;
  Scalar demand_sd = 0;
};

namespace detail {

/// The warehouse at `site` if it serves this demand. Sites have no pack size.
template <typename Scalar>
Warehouse<Scalar> warehouse_of(const Site<Scalar>& site, const Scalar& mean, const Scalar& sd) {
  return {mean,
          sd,
          site.lead_time,
          site.order_cost,
          site.holding_cost,
          site.penalty_cost,
          site.lead_time_sd,
          site.min_order,
          site.max_order,
          0,
          site.review_period,
          site.max_stock};
}

}  // namespace detail

/// Checked sites, customers and transport costs. It is immutable, so threads can share it.
template <typename Scalar = double>
class LocationProblem {
  // Instantiates the fields' defaults here: for a class scalar they are calls (see kNoLimit).
  static_assert(sizeof(Site<Scalar>{}) >= sizeof(Scalar));

 public:
  using Matrix = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;

  /// `transport(site, customer)` is the cost per unit of time of serving all of that customer's
  /// demand from that site. Infinity forbids the pair. At most `max_sites` may open.
  ///
  /// Throws `InvalidField` for a bad value, or a customer that no site may serve; and
  /// `std::invalid_argument` for an empty list, a matrix of the wrong shape or `max_sites` under 1.
  LocationProblem(std::vector<Site<Scalar>> sites, std::vector<Customer<Scalar>> customers,
                  Matrix transport, Shortage shortage = Shortage::lost_sales,
                  Eigen::Index max_sites = (std::numeric_limits<Eigen::Index>::max)())
      : sites_(std::move(sites)),
        customers_(std::move(customers)),
        transport_(std::move(transport)),
        shortage_(shortage),
        max_sites_(max_sites) {
    if (max_sites < 1) throw std::invalid_argument("max_sites must be at least 1");
    if (sites_.empty() || customers_.empty()) {
      throw std::invalid_argument("a location problem needs at least one site and one customer");
    }
    if (detail::position(transport_.rows()) != sites_.size() ||
        detail::position(transport_.cols()) != customers_.size()) {
      throw std::invalid_argument("transport must have a row per site and a column per customer");
    }
    Customer<Scalar> everyone;
    for (Eigen::Index k = 0; k < transport_.cols(); ++k) {
      check_customer(k);
      everyone.demand_mean += customers_[detail::position(k)].demand_mean;
      everyone.demand_sd += customers_[detail::position(k)].demand_sd;
    }
    for (Eigen::Index i = 0; i < transport_.rows(); ++i) check_site(i, everyone);
  }

  const std::vector<Site<Scalar>>& sites() const { return sites_; }
  const std::vector<Customer<Scalar>>& customers() const { return customers_; }
  const Matrix& transport() const { return transport_; }
  Shortage shortage() const { return shortage_; }
  Eigen::Index max_sites() const { return max_sites_; }

  /// One warehouse per site, with the demand of the customers that `site_of` assigns to it.
  /// Forbidden pairs, capacities and `max_sites` are not checked. Throws `std::invalid_argument`
  /// unless `site_of` names an existing site for each customer, and whatever `Network` throws.
  Network<Scalar> network(const std::vector<Eigen::Index>& site_of) const {
    using std::sqrt;
    if (site_of.size() != customers_.size()) {
      throw std::invalid_argument("site_of must name one site per customer");
    }
    std::vector<Warehouse<Scalar>> warehouses;
    warehouses.reserve(sites_.size());
    for (const Site<Scalar>& site : sites_)
      warehouses.push_back(detail::warehouse_of<Scalar>(site, 0, 0));
    for (std::size_t k = 0; k < site_of.size(); ++k) {
      if (site_of[k] < 0 || site_of[k] >= transport_.rows())
        detail::reject_index(site_of[k], transport_.rows());
      Warehouse<Scalar>& w = warehouses[detail::position(site_of[k])];
      w.demand_mean += customers_[k].demand_mean;
      w.demand_sd += customers_[k].demand_sd * customers_[k].demand_sd;
    }
    // So far `demand_sd` holds the variance.
    for (Warehouse<Scalar>& w : warehouses) w.demand_sd = sqrt(w.demand_sd);
    return Network<Scalar>(std::move(warehouses), shortage_);
  }

 private:
  /// Requires a value that is not negative, and that can be squared and summed without leaving the
  /// range of `Scalar`.
  static void check_summand(Eigen::Index i, const char* field, const Scalar& value,
                            const char* owner) {
    detail::check_amount(i, field, value, owner);
    if (value > 0 && !detail::in_range<Scalar>(value * value)) {
      detail::reject(i, field, value, "that would overflow or underflow: change units", owner);
    }
  }

  void check_customer(Eigen::Index k) const {
    const Customer<Scalar>& customer = customers_[detail::position(k)];
    check_summand(k, "demand_mean", customer.demand_mean, "customer");
    check_summand(k, "demand_sd", customer.demand_sd, "customer");
    if (customer.demand_mean == 0 && customer.demand_sd > 0) {
      detail::reject(k, "demand_sd", customer.demand_sd, "must be 0 when demand_mean is 0",
                     "customer");
    }
    bool served = false;
    for (const Scalar& cost : transport_.col(k)) {
      if (cost == detail::infinity<Scalar>()) continue;
      check_summand(k, "transport", cost, "customer");
      served = true;
    }
    if (!served) throw InvalidField("customer", k, "transport", "is forbidden from every site");
  }

  /// A site must make a valid warehouse with the most demand that it could get, that of `everyone`.
  void check_site(Eigen::Index i, const Customer<Scalar>& everyone) const {
    const Site<Scalar>& site = sites_[detail::position(i)];
    check_summand(i, "fixed_cost", site.fixed_cost, "site");
    if (!(site.capacity >= 0))
      detail::reject(i, "capacity", site.capacity, "must not be negative", "site");
    if (site.order_cost == 0)
      detail::reject(i, "order_cost", site.order_cost, "must be positive to design a network",
                     "site");
    try {
      detail::check_warehouse(i,
                              detail::warehouse_of(site, everyone.demand_mean, everyone.demand_sd));
    } catch (const InvalidField& error) {
      throw detail::blamed_on("site", i, error);
    }
  }

  std::vector<Site<Scalar>> sites_;
  std::vector<Customer<Scalar>> customers_;
  Matrix transport_;
  Shortage shortage_;
  Eigen::Index max_sites_;
};

}  // namespace restock
