#pragma once

#include <restock/model/network.hpp>
#include <restock/model/options.hpp>
#include <restock/model/plan.hpp>

// What `max_stock` allows. Just after a delivery the stock is r + Q − X, where X is lead-time
// demand. It may exceed max_stock with chance β, the overflow probability. So r + Q may reach
// max_stock plus the β-quantile of X, which is called the room.
namespace restock::detail {

template <typename Scalar>
class Storage {
 public:
  explicit Storage(const Options<Scalar>& options)
      : chance_(options.overflow_probability),
        z_(chance_ > 0 ? normal_quantile(chance_) : Scalar(0)) {}

  /// Whether β = 0, so that the room is `max_stock` itself.
  bool is_strict() const { return chance_ == 0; }
  /// Φ⁻¹(β), or 0 if it is strict.
  const Scalar& z() const { return z_; }

  /// The stock that normal demand can be counted on to take away before a delivery; at least 0.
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
    // 1 − β may round to 1, where no quantile exists.
    const Scalar tail = std::min<Scalar>(1 - chance_, 1 - epsilon<Scalar>());
    return limit + std::max<Scalar>(demand.upper_quantile(tail), 0);
  }

 private:
  Scalar chance_;
  Scalar z_;
};

/// A positive `value` rounded up to six digits, so that a limit copied from a message is enough.
template <typename Scalar>
Scalar rounded_up_for_message(const Scalar& value) {
  constexpr int kDigitsAfterFirst = 5;
  // Tuned: it allows for the error of exp and log, so that a round value does not go up a digit.
  constexpr int kRoundingUnits = 64;
  const Scalar last_digit =
      exp(floor(log(value) / log(Scalar(10)) - kDigitsAfterFirst) * log(Scalar(10)));
  return ceil(value / last_digit * (1 - kRoundingUnits * epsilon<Scalar>())) * last_digit;
}

/// Throws `InvalidField` with the least `max_stock` that would do. `lacking` is what the room falls
/// short by, and `purpose` what it is needed for.
template <typename Scalar>
[[noreturn]] void reject_room(Eigen::Index i, const Scalar& max_stock, const Scalar& lacking,
                              const char* purpose) {
  const auto shown = rounded_up_for_message<Scalar>(max_stock + lacking);
  throw InvalidField("warehouse", i, "max_stock",
                     "is " + number_text(max_stock) + ", but no plan fits: the least room " +
                         purpose + " is " + number_text(shown));
}

/// The limit that keeps `w` at `quantity`. `free` is the quantity that would be best without
/// limits, and `cap` what the room leaves for it.
template <typename Scalar>
Limit binding_limit(const Warehouse<Scalar>& w, const Scalar& quantity, const Scalar& free,
                    const Scalar& cap) {
  // Tuned: how nearly the room must be full to count as full. It gets more slack than the other
  // limits, since the cap carries the reorder point's error.
  constexpr int kRoomSlacks = 4;
  if (w.demand_mean == 0) return Limit::none;
  const Scalar slack = sqrt(epsilon<Scalar>()) * quantity;
  // A neighbour is cheaper if the free quantity lies beyond its geometric mean with this one.
  const Scalar next = quantity + w.order_multiple;
  const bool wants_more = free * free > quantity * next + slack * quantity;
  if (cap <= quantity + kRoomSlacks * slack || (wants_more && cap < next)) return Limit::max_stock;
  if (wants_more && next + slack > w.max_order) return Limit::max_order;
  const Scalar previous = quantity - w.order_multiple;
  const bool wants_less = free * free < quantity * previous - slack * quantity;
  if (wants_less && previous - slack < w.min_order) return Limit::min_order;
  return Limit::none;
}

}  // namespace restock::detail
