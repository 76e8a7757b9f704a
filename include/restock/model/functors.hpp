#pragma once

#include <restock/model/detail/differentiable.hpp>
#include <restock/model/network.hpp>
#include <restock/model/performance.hpp>
#include <restock/newton/arrowhead.hpp>
#include <stdexcept>
#include <type_traits>
#include <utility>

// The cost and its derivatives in x = (Q_1 … Q_N, δ), the order quantities and the service level,
// for a general optimiser. With the symbols of docs/model.md and z = Φ⁻¹(δ), the cost is
//
//     Σ (h·Q + (a + b·L(z))/(h·Q))/2  +  S·(the safety stock in deviations)
//
// plus a constant under review. Order limits are no part of it. For a negative quantity or a level
// outside (0, 1) the functors give NaN, from which a line search backs away.
namespace restock {
namespace detail {

/// What the three functors share.
template <typename Scalar>
class Functor {
 public:
  explicit Functor(const Network<Scalar>& network) : network_(&network) {
    require_normal(network, "a Cost, Gradient or Hessian");
  }

 protected:
  const Terms<Scalar>& table() const { return terms(*network_); }
  Shortage shortage() const { return network_->shortage(); }

  /// The number of warehouses. Throws unless `size`, that of x, is one more.
  Eigen::Index checked_size(Eigen::Index size) const {
    if (size != table().size() + 1) {
      throw std::invalid_argument("x must hold one quantity per warehouse, then the level");
    }
    return table().size();
  }

  /// The normal at x's level; all NaN if x is outside the domain.
  NormalPoint<Scalar> point(const Vector<Scalar>& x) const {
    const Scalar& level = x[checked_size(x.size())];
    if (level > 0 && level < 1 && x.minCoeff() >= 0) return normal_point_at(level);
    const Scalar nan = std::numeric_limits<Scalar>::quiet_NaN();
    return {nan, nan, nan, nan, nan};
  }

  /// 1/(h·Q). The floor keeps it finite for an idle warehouse, whose a and b are 0.
  auto inverse_stock(const Vector<Scalar>& x) const {
    return (table().h() * x.head(table().size()).array() + tiny<Scalar>()).inverse();
  }

  /// The cost's slope in z, where `pressure` is Σ b/(2·h·Q).
  Scalar slope_in_z(const NormalPoint<Scalar>& at, const Scalar& pressure) const {
    const Scalar safety_slope = shortage() == Shortage::backorders ? Scalar(1) : at.level;
    return table().spread() * safety_slope - at.tail * pressure;
  }

 private:
  const Network<Scalar>* network_;
};

}  // namespace detail

/// The cost per unit of time at x. It refers to its network, which must outlive it.
///
/// The constructor throws `std::invalid_argument` unless all demand is normal, and a call does so
/// unless x has one entry more than there are warehouses.
template <typename Scalar = double>
class Cost : detail::Functor<Scalar> {
 public:
  explicit Cost(const Network<Scalar>& network) : detail::Functor<Scalar>(network) {}
  explicit Cost(const Network<Scalar>&&) = delete;

  /// The entries of `x` may be automatic-differentiation scalars.
  template <typename Derived>
  typename Derived::Scalar operator()(const Eigen::MatrixBase<Derived>& x) const {
    if constexpr (std::is_same_v<typename Derived::Scalar, Scalar>) {
      return plain(x.derived());
    } else {
      return differentiable(x.derived());
    }
  }

 private:
  Scalar plain(const Vector<Scalar>& x) const {
    const auto& t = this->table();
    const auto at = this->point(x);
    const auto stock = t.h() * x.head(t.size()).array();
    return (stock + (t.a() + t.b() * at.loss) * this->inverse_stock(x)).sum() / 2 +
           t.spread() * detail::normal_safety(at, this->shortage()) + t.lump_cost();
  }

  /// The same sum, a term at a time, in operations that such scalars have.
  template <typename Point, typename Dual = typename Point::Scalar>
  Dual differentiable(const Point& x) const {
    const auto& t = this->table();
    const Dual& level = x[this->checked_size(x.size())];
    const auto value = detail::value_of<Scalar>(level);
    const Dual invalid = level * std::numeric_limits<Scalar>::quiet_NaN();
    if (!(value > 0 && value < 1)) return invalid;
    const Dual z = detail::dual_quantile<Scalar>(level);
    const Dual loss = detail::dual_density<Scalar>(z) + z * (level - Scalar(1));
    Dual total = z * t.spread() + t.lump_cost();
    if (this->shortage() == Shortage::lost_sales) total += loss * t.spread();
    for (Eigen::Index i = 0; i < t.size(); ++i) {
      if (detail::value_of<Scalar>(x[i]) < 0) return invalid;
      const Dual stock = x[i] * t.h()[i];
      total += stock * Scalar(0.5);
      if (t.a()[i] > 0) total += (loss * t.b()[i] + t.a()[i]) / stock * Scalar(0.5);
    }
    return total;
  }
};

/// The gradient of `Cost`. It is built and called in the same way, and throws the same.
template <typename Scalar = double>
class Gradient : detail::Functor<Scalar> {
 public:
  explicit Gradient(const Network<Scalar>& network) : detail::Functor<Scalar>(network) {}
  explicit Gradient(const Network<Scalar>&&) = delete;

  Vector<Scalar> operator()(const Vector<Scalar>& x) const {
    const auto& t = this->table();
    const auto at = this->point(x);
    Vector<Scalar> gradient(x.size());
    auto head = gradient.head(t.size()).array();
    head = this->inverse_stock(x);  // It holds 1/(h·Q) until its own values replace that.
    const Scalar pressure = (t.b() * head).sum() / 2;
    gradient[t.size()] = this->slope_in_z(at, pressure) / at.density;
    head = t.h() * (Scalar(1) - (t.a() + t.b() * at.loss) * head * head) * Scalar(0.5);
    return gradient;
  }
};

/// The Hessian of `Cost`. It is built and called in the same way, and throws the same. Quantities
/// interact only through the level, so it is an arrowhead. Away from the optimum it can be
/// indefinite.
template <typename Scalar = double>
class Hessian : detail::Functor<Scalar> {
 public:
  explicit Hessian(const Network<Scalar>& network) : detail::Functor<Scalar>(network) {}
  explicit Hessian(const Network<Scalar>&&) = delete;

  newton::Arrowhead<Scalar> operator()(const Vector<Scalar>& x) const {
    const auto& t = this->table();
    const auto at = this->point(x);
    Vector<Scalar> diagonal(x.size());
    auto head = diagonal.head(t.size()).array();
    head = this->inverse_stock(x);  // It holds 1/(h·Q) until its own values replace that.
    const Scalar pressure = (t.b() * head).sum() / 2;
    Vector<Scalar> border = t.b() * head * head * t.h() * Scalar(at.tail / (2 * at.density));
    head = (t.a() + t.b() * at.loss) * head * head * t.h() * head * t.h();

    const Scalar slope = this->slope_in_z(at, pressure);
    const Scalar bend = this->shortage() == Shortage::lost_sales ? t.spread() : Scalar(0);
    diagonal[t.size()] = (bend + pressure + at.z * slope / at.density) / at.density;
    return {std::move(diagonal), std::move(border)};
  }
};

}  // namespace restock
