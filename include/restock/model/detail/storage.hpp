#pragma once

#include <restock/model/network.hpp>
#include <restock/model/options.hpp>
#include <restock/model/plan.hpp>

// Just after a delivery the stock is r + Q − X. It may exceed max_stock with chance β, so r + Q may
// reach max_stock plus the β-quantile of X: the room.
namespace restock::detail {

template <typename Scalar>
class Storage {
 public:
  explicit Storage(const Options<Scalar>& options)
      : chance_(options.overflow_probability),
        z_(chance_ > 0 ? normal_quantile(chance_) : Scalar(0)) {}

  bool is_strict() const { return chance_ == 0; }
  const Scalar& z() const { return z_; }

  /// The demand that normal demand can be counted on to take away, and at least 0.
  Scalar drawn(const Scalar& mu, const Scalar& sigma) const {
    return is_strict() ? Scalar(0) : std::max<Scalar>(mu + sigma * z_, 0);
  }

  /// The most that r + Q may be.
  Scalar room(const Network<Scalar>& network, Eigen::Index i) const {
    const Scalar& limit = network.warehouse(i).max_stock;
    if (is_strict() || !is_finite(limit)) return limit;
    const Distribution<Scalar>& demand = network.distribution(i);
    if (demand.empty())
      return limit + drawn(terms(network).data(Term::mu)[i], terms(network).data(Term::sigma)[i]);
    return limit +
           std::max<Scalar>(
               demand.upper_quantile(std::min<Scalar>(1 - chance_, 1 - epsilon<Scalar>())), 0);
  }

 private:
  Scalar chance_;
  Scalar z_;
};

/// `lacking` is what the room falls short by, and `purpose` what it is needed for.
template <typename Scalar>
[[noreturn]] void reject_room(Eigen::Index i, const Scalar& max_stock, const Scalar& lacking,
                              const char* purpose) {
  // Rounded up, so that the figure as it is printed is enough.
  const Scalar needed = max_stock + lacking;
  const Scalar digit = exp(floor(log(needed) / log(Scalar(10)) - 5) * log(Scalar(10)));
  const Scalar shown = ceil(needed / digit * (1 - 64 * epsilon<Scalar>())) * digit;
  throw InvalidField("warehouse", i, "max_stock",
                     "is " + number_text(max_stock) + ", but no plan fits: the least room " +
                         purpose + " is " + number_text(shown));
}

/// `free` is the quantity that would be best without limits, and `cap` what the room leaves for it.
template <typename Scalar>
Limit binding_limit(const Warehouse<Scalar>& w, const Scalar& quantity, const Scalar& free,
                    const Scalar& cap) {
  if (w.demand_mean == 0) return Limit::none;
  const Scalar slack = sqrt(epsilon<Scalar>()) * quantity;
  const Scalar next = quantity + w.order_multiple;
  const bool wants_more = free * free > quantity * next + slack * quantity;
  if (cap <= quantity + 4 * slack || (wants_more && cap < next)) return Limit::max_stock;
  if (wants_more && next + slack > w.max_order) return Limit::max_order;
  const Scalar last = quantity - w.order_multiple;
  return free * free < quantity * last - slack * quantity && last - slack < w.min_order
             ? Limit::min_order
             : Limit::none;
}

}  // namespace restock::detail
