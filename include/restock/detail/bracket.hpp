#pragma once

#include <restock/detail/scalar.hpp>

namespace restock::detail {

/// Keeps Newton's method for a root in one variable between the points that it has seen on either
/// side. Until it has both, a step is at most a stride that doubles.
template <typename Scalar>
class Bracket {
 public:
  static constexpr int kMaxSteps = 300;

  explicit Bracket(const Scalar& stride, const Scalar& low = -infinity<Scalar>())
      : stride_(stride), low_(low) {}

  /// The point after `x`. `step` may be wild, or NaN.
  Scalar next(const Scalar& x, bool root_is_above, const Scalar& step) {
    (root_is_above ? low_ : high_) = x;
    const Scalar wanted = x + step;
    const bool inside = wanted > low_ && wanted < high_;
    // A slow run is bisected now and then, so that it ends.
    const bool keeps_pace = ++steps_ < 8 || steps_ % 4 != 0;
    if (is_finite(width())) return inside && keeps_pace ? wanted : Scalar(low_ / 2 + high_ / 2);
    stride_ *= 2;
    return inside && abs(step) <= stride_ ? wanted : Scalar(x + (root_is_above ? 1 : -1) * stride_);
  }

  Scalar width() const { return high_ - low_; }
  const Scalar& high() const { return high_; }

 private:
  Scalar stride_;
  Scalar low_;
  Scalar high_ = infinity<Scalar>();
  int steps_ = 0;
};

}  // namespace restock::detail
