#pragma once

#include <restock/model/detail/differentiable.hpp>
#include <restock/model/network.hpp>
#include <restock/model/performance.hpp>
#include <restock/newton/arrowhead.hpp>
#include <stdexcept>
#include <type_traits>
#include <utility>

// The cost and its derivatives in x = (Q_1 … Q_N, δ), for normal demand. Order limits are no part
// of them. Each refers to its network, which must outlive it. For a negative quantity or a level
// outside (0, 1) they give NaN, from which a line search backs away.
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

  Eigen::Index checked_size(Eigen::Index size) const {
    if (size != table().size() + 1) {
      throw std::invalid_argument("x must hold one quantity per warehouse, then the level");
    }
    return table().size();
  }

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

  /// The slope of the safety stock in z, per unit of σ.
  Scalar safety_slope(const NormalPoint<Scalar>& at) const {
    return shortage() == Shortage::backorders ? Scalar(1) : at.level;
  }

 private:
  const Network<Scalar>* network_;
};

}  // namespace detail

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
    head = this->inverse_stock(x);
    const Scalar pressure = (t.b() * head).sum() / 2;
    gradient[t.size()] = (t.spread() * this->safety_slope(at) - at.tail * pressure) / at.density;
    head = t.h() * (Scalar(1) - (t.a() + t.b() * at.loss) * head * head) * Scalar(0.5);
    return gradient;
  }
};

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
    head = this->inverse_stock(x);
    const Scalar pressure = (t.b() * head).sum() / 2;
    Vector<Scalar> border = t.b() * head * head * t.h() * Scalar(at.tail / (2 * at.density));
    head = (t.a() + t.b() * at.loss) * head * head * t.h() * head * t.h();

    const Scalar slope = t.spread() * this->safety_slope(at) - at.tail * pressure;
    const Scalar bend = this->shortage() == Shortage::lost_sales ? t.spread() : Scalar(0);
    diagonal[t.size()] = (bend + pressure + at.z * slope / at.density) / at.density;
    return {std::move(diagonal), std::move(border)};
  }
};

}  // namespace restock
