#pragma once

#include <restock/demand/distribution.hpp>
#include <restock/demand/normal.hpp>
#include <restock/model/detail/checks.hpp>
#include <restock/model/detail/terms.hpp>
#include <restock/model/warehouse.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

// The problem that the solvers take: the warehouses that stock one product, the distribution of
// each one's demand, and what becomes of demand that finds no stock. It is checked once, when it
// is built, so that it can be solved many times.
namespace restock {

template <typename Scalar>
class Network;

namespace detail {

template <typename Scalar>
const Terms<Scalar>& terms(const Network<Scalar>& network);

struct NetworkAccess;

}  // namespace detail

/// Checked warehouses and the model's choices. It is immutable, so threads can share it.
template <typename Scalar = double>
class Network {
  // Instantiates the fields' defaults now: for a class scalar they are calls (see kNoLimit).
  static_assert(sizeof(Warehouse<Scalar>{}) >= sizeof(Scalar));

 public:
  /// `distributions` holds each warehouse's lead-time demand; none means normal throughout. Move
  /// the vectors in to save their copies. Counted demand under review is ordered in whole units, so
  /// there an `order_multiple` of 0 becomes 1.
  ///
  /// Throws `InvalidField` for a bad value, or a distribution that does not suit its warehouse.
  /// Throws `std::invalid_argument` if there is no warehouse, or the number of distributions is
  /// wrong.
  explicit Network(std::vector<Warehouse<Scalar>> warehouses,
                   Shortage shortage = Shortage::lost_sales,
                   std::vector<Distribution<Scalar>> distributions = {})
      : warehouses_(std::move(warehouses)),
        distributions_(std::move(distributions)),
        terms_(size()),
        shortage_(shortage) {
    if (warehouses_.empty()) detail::reject_empty();
    for (Eigen::Index i = 0; i < size(); ++i) {
      const Warehouse<Scalar>& w = warehouses_[detail::position(i)];
      detail::check_warehouse(i, w);
      terms_.set(i, w);
      has_order_limits_ = has_order_limits_ || w.has_order_limits();
    }
    terms_.finish();
    check_distributions();
    if (has_order_limits_) terms_.set_limits(warehouses_);
  }

  Eigen::Index size() const { return static_cast<Eigen::Index>(warehouses_.size()); }
  const std::vector<Warehouse<Scalar>>& warehouses() const { return warehouses_; }
  Shortage shortage() const { return shortage_; }

  /// Throws `std::invalid_argument` unless 0 ≤ i < `size()`.
  const Warehouse<Scalar>& warehouse(Eigen::Index i) const {
    if (i < 0 || i >= size()) detail::reject_index(i, size());
    return warehouses_[detail::position(i)];
  }

  /// Empty where demand is normal. It throws as `warehouse` does.
  const Distribution<Scalar>& distribution(Eigen::Index i) const {
    if (i < 0 || i >= size()) detail::reject_index(i, size());
    return all_normal() ? normal_ : distributions_[detail::position(i)];
  }

  bool all_normal() const { return distributions_.empty(); }
  /// Whether any warehouse has a limit on its orders or its stock, or a pack size.
  bool has_order_limits() const { return has_order_limits_; }

 private:
  friend const detail::Terms<Scalar>& detail::terms<>(const Network& network);
  friend struct detail::NetworkAccess;

  /// A fitted normal with the warehouse's own moments is dropped, which keeps the fast path. With
  /// other moments it becomes a distribution like any other.
  void settle_fitted_normal(Eigen::Index i) {
    using Access = detail::DistributionAccess;
    using std::abs;
    using std::sqrt;
    Distribution<Scalar>& demand = distributions_[detail::position(i)];
    if (!Access::is_plain(demand)) return;
    const auto same = [](const Scalar& a, const Scalar& b) {
      return abs(a - b) <= sqrt(detail::epsilon<Scalar>()) * b;
    };
    const Warehouse<Scalar>& w = warehouse(i);
    // A normal's shortage at its mean is φ(0)·σ, which gives away its deviation.
    const bool own =
        same(demand.mean(), w.lead_time_demand_mean()) &&
        same(demand.shortage(demand.mean()), normal_density(Scalar(0)) * w.lead_time_demand_sd());
    demand = own ? Distribution<Scalar>() : Access::as_plain(demand, false);
  }

  /// Whether `demand` has the mean that `fit(family, w)` gives. `w` must have a review period.
  static bool has_reviewed_mean(const Distribution<Scalar>& demand, const Warehouse<Scalar>& w) {
    using std::abs;
    // Tuned: it must pass rounding in any scalar, yet catch a fit to another warehouse.
    constexpr double kTolerance = 1e-4;
    const auto fits_lump = [&](const Scalar& lump) {
      const Scalar mean = detail::waiting_demand(w).mean + lump / 2;
      return abs(demand.mean() - mean) <= Scalar(kTolerance) * (mean + 1);
    };
    if (!demand.discrete()) return fits_lump(detail::lump(w));
    return fits_lump(0) || fits_lump(detail::lump(w) - 1);  // Poisson, or negative binomial.
  }

  void order_in_whole_units(Eigen::Index i) {
    using std::floor;
    Warehouse<Scalar>& w = warehouses_[detail::position(i)];
    if (distribution(i).discrete() && w.order_multiple != floor(w.order_multiple))
      detail::reject(i, "order_multiple", w.order_multiple, "counted demand needs whole units");
    if (w.order_multiple == 0) w.order_multiple = 1;
    detail::check_warehouse(i, w);
    has_order_limits_ = true;
  }

  /// A review period and a distribution that was fitted to it must come together.
  void check_review(Eigen::Index i) const {
    const Warehouse<Scalar>& w = warehouse(i);
    const bool fitted = detail::DistributionAccess::is_under_review(distribution(i));
    if (!w.review_period && !fitted) return;
    if (w.review_period && fitted && has_reviewed_mean(distribution(i), w)) return;
    throw InvalidField("warehouse", i, "review_period",
                       "does not go with this distribution, whose undershoot is unknown or "
                       "another; use fit(family, warehouse), or leave the review period out");
  }

  void check_distributions() {
    if (distributions_.empty()) return;
    if (distributions_.size() != warehouses_.size()) {
      throw std::invalid_argument("there must be one distribution per warehouse, or none");
    }
    bool any = false;
    for (Eigen::Index i = 0; i < size(); ++i) {
      settle_fitted_normal(i);
      if (distribution(i).empty()) continue;
      any = true;
      const Scalar mean = distribution(i).mean();
      if (!detail::is_finite(mean)) detail::reject(i, "distribution", mean, "needs a finite mean");
      if (warehouse(i).demand_mean == 0) {
        detail::reject(i, "demand_mean", Scalar(0), "an idle warehouse takes no distribution");
      }
      check_review(i);
      if (detail::DistributionAccess::is_in_whole_units(distribution(i))) order_in_whole_units(i);
    }
    if (!any) distributions_.clear();
  }

  std::vector<Warehouse<Scalar>> warehouses_;
  std::vector<Distribution<Scalar>> distributions_;
  Distribution<Scalar> normal_;  ///< An empty one, for `distribution` to refer to.
  detail::Terms<Scalar> terms_;
  Shortage shortage_;
  bool has_order_limits_ = false;
  bool level_moves_ = false;
};

namespace detail {

/// What the library needs of a `Network`, and users do not.
struct NetworkAccess {
  /// Warehouse `i` as a network of one.
  template <typename Scalar>
  static Network<Scalar> alone(const Network<Scalar>& network, Eigen::Index i) {
    Network<Scalar> one({network.warehouse(i)}, network.shortage(), {network.distribution(i)});
    one.level_moves_ = network.level_moves_;
    return one;
  }

  /// Says whether the means are forecasts, which will be off and will change. No demand then counts
  /// as steady, since the order cycle cannot be relied on to lock to the reviews.
  template <typename Scalar>
  static void set_level_moves(Network<Scalar>& network, bool moves) {
    network.level_moves_ = moves;
  }

  template <typename Scalar>
  static bool level_moves(const Network<Scalar>& network) {
    return network.level_moves_;
  }
};

template <typename Scalar>
const Terms<Scalar>& terms(const Network<Scalar>& network) {
  if (network.warehouses_.empty()) reject_empty();  // It has been moved from.
  return network.terms_;
}

/// Whether warehouse `i` is planned by its true cost under review, whatever the goal.
template <typename Scalar>
bool has_true_cost(const Network<Scalar>& network, Eigen::Index i) {
  const Warehouse<Scalar>& w = network.warehouse(i);
  return is_reviewed(w) && (!network.distribution(i).empty() || w.order_cost == 0);
}

/// Whether it is under review, but planned by the closed forms of normal demand.
template <typename Scalar>
bool has_planning_cost(const Network<Scalar>& network, Eigen::Index i) {
  return is_reviewed(network.warehouse(i)) && !has_true_cost(network, i);
}

/// Whether `holds(network, i)` for some warehouse under review.
template <typename Scalar, typename Predicate>
bool any_reviewed(const Network<Scalar>& network, const Predicate& holds) {
  for (Eigen::Index i = 0; terms(network).has_reviews() && i < network.size(); ++i) {
    if (holds(network, i)) return true;
  }
  return false;
}

/// Throws unless the closed forms of normal demand apply. `user` names what needs them.
template <typename Scalar>
void require_normal(const Network<Scalar>& network, const char* user) {
  if (!network.all_normal()) {
    throw std::invalid_argument(std::string(user) +
                                " needs normal demand: solve takes the other distributions");
  }
  if (terms(network).has_free_orders()) {
    throw std::invalid_argument(std::string(user) +
                                " needs every order_cost to be positive: solve takes one of 0");
  }
}

}  // namespace detail
}  // namespace restock
