#pragma once

#include <limits>
#include <memory>
#include <restock/demand/detail/holder.hpp>
#include <restock/demand/detail/losses.hpp>
#include <stdexcept>
#include <type_traits>
#include <utility>

// A reorder point must cover the demand during a lead time, whose distribution may differ from one
// warehouse to the next. `Distribution` holds any of them behind one type, so that a network can
// mix them, and a program compiles only the families that it uses.
namespace restock {

namespace detail {

struct DistributionAccess;

}  // namespace detail

/// Any distribution of lead-time demand X. It is made from a type with these const members:
///
///     mean()            E[X]
///     tail(r)           P(X > r)
///     upper_quantile(t) the least r with P(X > r) ≤ t, for 0 < t < 1
///     shortage(r)       E[(X − r)⁺], for any r
///
/// A discrete type also has `mass(r)`, P(X = r). A continuous type whose density has one peak may
/// add `density(r)` and `mode()`, which let `solve` prove its optimum.
///
/// Copies share one immutable object. An empty `Distribution` stands for the normal one.
template <typename Scalar = double>
class Distribution {
 public:
  /// An empty one.
  Distribution() = default;

  /// Keeps `demand`, unchecked. It is implicit, so that a list of mixed types converts.
  template <typename Demand, typename = decltype(&Demand::upper_quantile),
            typename = std::enable_if_t<!std::is_same_v<Demand, Distribution>>>
  Distribution(Demand demand)
      : demand_(std::make_shared<const detail::DemandHolder<Scalar, Demand>>(std::move(demand))),
        discrete_(detail::kHasMass<Demand>),
        unimodal_(detail::kHasMode<Demand> && !detail::kHasMass<Demand>),
        monotone_hazard_(std::is_same_v<Demand, detail::GammaDemand<Scalar>>) {}

  /// Whether demand is normal or certain. The next two are then false.
  bool empty() const { return !demand_ || plain_; }
  /// Whether it has `mass`.
  bool discrete() const { return discrete_ && !plain_; }
  /// Whether it is continuous, and has `density` and `mode`.
  bool unimodal() const { return unimodal_ && !plain_; }

  // These call the held type, and give 0 for a member that it lacks. They throw
  // `std::invalid_argument` for a default `Distribution`, which holds none.
  Scalar mean() const { return held().mean(); }
  Scalar tail(const Scalar& r) const { return held().tail(r); }
  Scalar upper_quantile(const Scalar& tail) const { return held().upper_quantile(tail); }
  Scalar shortage(const Scalar& r) const { return held().shortage(r); }
  Scalar mass(const Scalar& r) const { return held().mass(r); }
  Scalar density(const Scalar& r) const { return held().density(r); }
  Scalar mode() const { return held().mode(); }

 private:
  friend struct detail::DistributionAccess;

  using Interface = detail::DemandInterface<Scalar>;

  const Interface& held() const {
    if (!demand_) throw std::invalid_argument("the distribution is empty");
    return *demand_;
  }

  std::shared_ptr<const Interface> demand_;
  /// Under review only: the stock at a random moment is the position after a review, less this
  /// demand. See `waiting_demand` in model/detail/review.hpp.
  std::shared_ptr<const Interface> waiting_;
  bool discrete_ = false;
  bool unimodal_ = false;
  bool monotone_hazard_ = false;
  bool whole_ = false;  ///< Under review only: policies are in whole units.
  bool plain_ = false;  ///< Normal or certain, with the moments that `demand_` has.
};

namespace detail {

/// What the library needs of a `Distribution`, and users do not.
struct DistributionAccess {
  /// Marks normal or certain demand as plain, or unmarks it. A plain distribution counts as empty,
  /// so that a network whose warehouse has the same moments keeps its fast path.
  template <typename Scalar>
  static Distribution<Scalar> as_plain(Distribution<Scalar> demand, bool plain) {
    demand.plain_ = plain;
    return demand;
  }

  /// Only the library's own gamma, normal and counted laws give the second loss.
  template <typename Scalar>
  static Losses<Scalar> losses(const Distribution<Scalar>& demand, const Scalar& r) {
    return demand.held().losses(r);
  }

  /// Moves `r` and its losses `at`, all but the second, to the quantile of a `tail` nearby. Returns
  /// false, and changes neither, if the law has no quick way there.
  template <typename Scalar>
  static bool step_to(const Distribution<Scalar>& demand, Scalar& r, Losses<Scalar>& at,
                      const Scalar& tail) {
    return demand.held().step_to(r, at, tail);
  }

  /// `demand`, marked as fitted to a review period, with the `waiting` demand that decides the
  /// stock.
  template <typename Scalar>
  static Distribution<Scalar> under_review(Distribution<Scalar> demand,
                                           const Distribution<Scalar>& waiting, bool whole) {
    demand.waiting_ = waiting.demand_;
    demand.whole_ = whole;
    return demand;
  }

  template <typename Scalar>
  static bool is_in_whole_units(const Distribution<Scalar>& demand) {
    return demand.whole_;
  }

  template <typename Scalar>
  static bool is_under_review(const Distribution<Scalar>& demand) {
    return demand.waiting_ != nullptr;
  }

  /// The losses of the waiting demand. `demand` must be under review.
  template <typename Scalar>
  static Losses<Scalar> backlog(const Distribution<Scalar>& demand, const Scalar& r) {
    return demand.waiting_->losses(r);
  }

  /// Whether f(r)/P(X > r) is known to rise all the way, or to fall. The normal's rises.
  template <typename Scalar>
  static bool has_monotone_hazard(const Distribution<Scalar>& demand) {
    return demand.empty() || demand.monotone_hazard_;
  }

  template <typename Scalar>
  static bool is_plain(const Distribution<Scalar>& demand) {
    return demand.plain_;
  }
};

}  // namespace detail

}  // namespace restock
