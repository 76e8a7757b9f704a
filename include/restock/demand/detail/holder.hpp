#pragma once

#include <restock/demand/detail/losses.hpp>
#include <type_traits>
#include <utility>

// How `Distribution` holds a type of demand that it does not know. The holder finds out which
// optional members the type has, and stands in for those that it lacks.
namespace restock::detail {

template <typename Demand, typename Scalar, typename = void>
inline constexpr bool kHasLosses = false;
template <typename Demand, typename Scalar>
inline constexpr bool kHasLosses<
    Demand, Scalar,
    std::enable_if_t<std::is_same_v<
        decltype(std::declval<const Demand&>().losses(std::declval<Scalar>())), Losses<Scalar>>>> =
    true;

// The two laws that have `step_to`. They are named, so that a user's member of that name is not
// taken for it.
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

template <typename Scalar>
struct DemandInterface {
  virtual ~DemandInterface() = default;
  virtual Scalar mean() const = 0;
  virtual Scalar tail(const Scalar& r) const = 0;
  virtual Scalar upper_quantile(const Scalar& tail) const = 0;
  virtual Scalar shortage(const Scalar& r) const = 0;
  virtual Scalar mass(const Scalar& r) const = 0;
  virtual Scalar density(const Scalar& r) const = 0;
  virtual Scalar mode() const = 0;
  virtual Losses<Scalar> losses(const Scalar& r) const = 0;
  virtual bool step_to(Scalar& r, Losses<Scalar>& at, const Scalar& tail) const = 0;
};

template <typename Scalar, typename Demand>
struct DemandHolder final : DemandInterface<Scalar> {
  explicit DemandHolder(Demand held) : demand(std::move(held)) {}
  Scalar mean() const override { return demand.mean(); }
  Scalar tail(const Scalar& r) const override { return demand.tail(r); }
  Scalar upper_quantile(const Scalar& tail) const override { return demand.upper_quantile(tail); }
  Scalar shortage(const Scalar& r) const override { return demand.shortage(r); }
  Scalar mass([[maybe_unused]] const Scalar& r) const override {
    if constexpr (kHasMass<Demand>) return demand.mass(r);
    return 0;
  }
  Scalar density([[maybe_unused]] const Scalar& r) const override {
    if constexpr (kHasMode<Demand>) return demand.density(r);
    return 0;
  }
  Scalar mode() const override {
    if constexpr (kHasMode<Demand>) return demand.mode();
    return 0;
  }
  Losses<Scalar> losses(const Scalar& r) const override {
    if constexpr (kHasLosses<Demand, Scalar>) return demand.losses(r);
    return {tail(r), shortage(r), 0, kHasMass<Demand> ? mass(r) : density(r)};
  }
  bool step_to([[maybe_unused]] Scalar& r, [[maybe_unused]] Losses<Scalar>& at,
               [[maybe_unused]] const Scalar& tail) const override {
    if constexpr (std::is_same_v<Demand, CountDemand<Scalar>> ||
                  std::is_same_v<Demand, GammaDemand<Scalar>>)
      return demand.step_to(r, at, tail);
    return false;
  }
  Demand demand;
};

}  // namespace restock::detail
