#pragma once

#include <limits>
#include <memory>
#include <restock/demand/detail/losses.hpp>
#include <stdexcept>
#include <type_traits>
#include <utility>

namespace restock {

namespace detail {

struct DistributionAccess;

template <typename Demand, typename Scalar, typename = void>
inline constexpr bool kHasLosses = false;
template <typename Demand, typename Scalar>
inline constexpr bool kHasLosses<
    Demand, Scalar,
    std::enable_if_t<std::is_same_v<
        decltype(std::declval<const Demand&>().losses(std::declval<Scalar>())), Losses<Scalar>>>> =
    true;

template <typename Scalar>
class CountDemand;
template <typename Scalar>
class GammaDemand;

template <typename Demand, typename = void>
inline constexpr bool kHasMass = false;
template <typename Demand>
inline constexpr bool kHasMass<Demand, std::void_t<decltype(&Demand::mass)>> = true;

template <typename Demand, typename = void>
inline constexpr bool kHasMode = false;
template <typename Demand>
inline constexpr bool
    kHasMode<Demand, std::void_t<decltype(&Demand::density), decltype(&Demand::mode)>> = true;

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
  Distribution() = default;

  template <typename Demand, typename = decltype(&Demand::upper_quantile),
            typename = std::enable_if_t<!std::is_same_v<Demand, Distribution>>>
  Distribution(Demand demand)  // Implicit, so that a list of mixed types converts.
      : demand_(std::make_shared<const Holder<Demand>>(std::move(demand))),
        discrete_(detail::kHasMass<Demand>),
        unimodal_(detail::kHasMode<Demand> && !detail::kHasMass<Demand>),
        monotone_hazard_(std::is_same_v<Demand, detail::GammaDemand<Scalar>>) {}

  bool empty() const { return !demand_ || plain_; }
  bool discrete() const { return discrete_ && !plain_; }
  bool unimodal() const { return unimodal_ && !plain_; }

  // These throw for a default `Distribution`. A member that its type lacks gives 0.
  Scalar mean() const { return held().mean(); }
  Scalar tail(const Scalar& r) const { return held().tail(r); }
  Scalar upper_quantile(const Scalar& tail) const { return held().upper_quantile(tail); }
  Scalar shortage(const Scalar& r) const { return held().shortage(r); }
  Scalar mass(const Scalar& r) const { return held().mass(r); }
  Scalar density(const Scalar& r) const { return held().density(r); }
  Scalar mode() const { return held().mode(); }

 private:
  friend struct detail::DistributionAccess;

  struct Interface {
    virtual ~Interface() = default;
    virtual Scalar mean() const = 0;
    virtual Scalar tail(const Scalar& r) const = 0;
    virtual Scalar upper_quantile(const Scalar& tail) const = 0;
    virtual Scalar shortage(const Scalar& r) const = 0;
    virtual Scalar mass(const Scalar& r) const = 0;
    virtual Scalar density(const Scalar& r) const = 0;
    virtual Scalar mode() const = 0;
    virtual detail::Losses<Scalar> losses(const Scalar& r) const = 0;
    virtual bool step_to(Scalar& r, detail::Losses<Scalar>& at, const Scalar& tail) const = 0;
  };

  template <typename Demand>
  struct Holder final : Interface {
    explicit Holder(Demand held) : demand(std::move(held)) {}
    Scalar mean() const override { return demand.mean(); }
    Scalar tail(const Scalar& r) const override { return demand.tail(r); }
    Scalar upper_quantile(const Scalar& tail) const override { return demand.upper_quantile(tail); }
    Scalar shortage(const Scalar& r) const override { return demand.shortage(r); }
    Scalar mass([[maybe_unused]] const Scalar& r) const override {
      if constexpr (detail::kHasMass<Demand>) return demand.mass(r);
      return 0;
    }
    Scalar density([[maybe_unused]] const Scalar& r) const override {
      if constexpr (detail::kHasMode<Demand>) return demand.density(r);
      return 0;
    }
    Scalar mode() const override {
      if constexpr (detail::kHasMode<Demand>) return demand.mode();
      return 0;
    }
    detail::Losses<Scalar> losses(const Scalar& r) const override {
      if constexpr (detail::kHasLosses<Demand, Scalar>) return demand.losses(r);
      return {tail(r), shortage(r), 0, detail::kHasMass<Demand> ? mass(r) : density(r)};
    }
    bool step_to([[maybe_unused]] Scalar& r, [[maybe_unused]] detail::Losses<Scalar>& at,
                 [[maybe_unused]] const Scalar& tail) const override {
      if constexpr (std::is_same_v<Demand, detail::CountDemand<Scalar>> ||
                    std::is_same_v<Demand, detail::GammaDemand<Scalar>>)
        return demand.step_to(r, at, tail);
      return false;
    }
    Demand demand;
  };

  const Interface& held() const {
    if (!demand_) throw std::invalid_argument("the distribution is empty");
    return *demand_;
  }

  std::shared_ptr<const Interface> demand_;
  /// Under review only: the demand that the stock at a random moment has had to meet.
  std::shared_ptr<const Interface> waiting_;
  bool discrete_ = false;
  bool unimodal_ = false;
  bool monotone_hazard_ = false;
  bool plain_ = false;  ///< Normal or certain, with the moments that `demand_` has.
};

namespace detail {

struct DistributionAccess {
  /// A plain distribution counts as empty, so that a network whose warehouse has the same moments
  /// keeps its fast path.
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

  /// From a quantile nearby and its losses to that of `tail`, if the law has a quick way.
  template <typename Scalar>
  static bool step_to(const Distribution<Scalar>& demand, Scalar& r, Losses<Scalar>& at,
                      const Scalar& tail) {
    return demand.held().step_to(r, at, tail);
  }

  template <typename Scalar>
  static Distribution<Scalar> under_review(Distribution<Scalar> demand,
                                           const Distribution<Scalar>& waiting) {
    demand.waiting_ = waiting.demand_;
    return demand;
  }

  template <typename Scalar>
  static bool is_under_review(const Distribution<Scalar>& demand) {
    return demand.waiting_ != nullptr;
  }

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
