#pragma once

#include <restock/newton/detail/step.hpp>
#include <stdexcept>
#include <utility>

// A system of equations has no cost that says whether a step has helped. Its merit stands in for
// one: the length of the residual, with each equation measured against its own size, so that its
// unit plays no part.
namespace restock::detail {

/// Moves `result` to points of lower merit, and keeps the residual there.
template <typename Point, typename ResidualFunction>
class MeritSearch {
 public:
  using Scalar = typename Point::Scalar;

  MeritSearch(ResidualFunction& function, const newton::Options<Point>& options,
              newton::Result<Point>& result)
      : function_(function),
        options_(options),
        result_(result),
        residual_(function(std::as_const(result.x))) {
    if (residual_.size() != result.x.size()) {
      throw std::invalid_argument("the residual must have one entry per coordinate");
    }
    result.value = residual_.cwiseAbs().maxCoeff();
    weights_ = Point::Ones(residual_.size());
  }

  const Point& x() const { return result_.x; }
  const Point& residual() const { return residual_; }
  const Point& weights() const { return weights_; }

  Scalar merit() const { return merit_of(residual_); }
  Scalar merit_of(const Point& residual) const {
    return weights_.cwiseProduct(residual).stableNorm();
  }

  /// The weighted residual of the equation that is furthest from being met.
  Scalar worst() const { return worst_of(residual_); }

  /// Sizes each equation by its residual or its terms, |J|·|x|, whichever is larger.
  void update_weights(const Point& term_sizes) {
    // Sizes change by many orders on the way from a far start, but a merit that changed at every
    // step could cycle. So the weights stay until it has fallen by this tuned factor.
    constexpr int kFallBeforeReweighing = 1000;
    if (weighed_ && merit() > weighed_merit_ / kFallBeforeReweighing) return;
    weights_ = residual_.cwiseAbs().cwiseMax(term_sizes);
    for (Scalar& weight : weights_) weight = weight > tiny<Scalar>() ? Scalar(1 / weight) : 1;
    weighed_ = true;
    weighed_merit_ = merit();
  }

  /// Takes `step`, made feasible, on the terms of `jump`.
  bool take(const Point& step, const Scalar& ceiling,
            const Scalar& worst_allowed = infinity<Scalar>()) {
    Point trial = result_.x + step;
    if (!all_finite(trial)) return false;
    make_feasible(options_, trial);
    return (trial != result_.x || options_.full_steps) && jump(trial, ceiling, worst_allowed);
  }

  /// The same if the worst equation gets no worse. Else one that levels off, such as atan, could
  /// run away behind the gains of the others.
  bool take_unless_worse(const Point& step, const Scalar& ceiling) {
    return take(step, ceiling, worst());
  }

  /// Goes to `point`, which must be feasible, if its merit is finite and under `ceiling`, and no
  /// weighted residual exceeds `worst_allowed`. Says whether it did.
  bool jump(const Point& point, const Scalar& ceiling = infinity<Scalar>(),
            const Scalar& worst_allowed = infinity<Scalar>()) {
    if (!all_finite(point)) return false;
    Point there = function_(point);
    if (!all_finite(there) || !(merit_of(there) < ceiling) || worst_of(there) > worst_allowed) {
      return false;
    }
    result_.x = point;
    result_.value = there.cwiseAbs().maxCoeff();
    residual_ = std::move(there);
    return true;
  }

 private:
  Scalar worst_of(const Point& residual) const {
    return weights_.cwiseProduct(residual).cwiseAbs().maxCoeff();
  }

  ResidualFunction& function_;
  const newton::Options<Point>& options_;
  newton::Result<Point>& result_;
  Point residual_;
  Point weights_;
  bool weighed_ = false;
  Scalar weighed_merit_ = 0;  ///< The merit when the weights were last set.
};

}  // namespace restock::detail
