#pragma once

#include <restock/detail/scalar.hpp>

// Newton's method for a root in one variable is fast, but may overshoot, cycle or crawl. A bracket
// makes it safe: it remembers the nearest points seen on either side of the root, and bisects where
// a step would leave them. Until it has both sides, a step is at most a stride that doubles.
namespace restock::detail {

template <typename Scalar>
class Bracket {
 public:
  /// The limit for a caller's loop. It holds over 70 forced bisections, and a double has 53 bits.
  static constexpr int kMaxSteps = 300;

  /// `stride` is the scale of the first step. `low` is a point known to be under the root.
  explicit Bracket(const Scalar& stride, const Scalar& low = -infinity<Scalar>())
      : stride_(stride), low_(low) {}

  /// Notes on which side of `x` the root lies, and gives the point to try next: x + `step` if that
  /// is safe. `step` may be wild, or NaN.
  Scalar next(const Scalar& x, bool root_is_above, const Scalar& step) {
    if (root_is_above) {
      low_ = x;
    } else {
      high_ = x;
    }
    ++steps_;
    Scalar wanted = x + step;
    const bool inside = wanted > low_ && wanted < high_;
    if (is_finite(width())) {
      const bool must_bisect = steps_ >= kFirstForcedBisection && steps_ % kBisectionPeriod == 0;
      if (inside && !must_bisect) return wanted;
      return low_ / 2 + high_ / 2;
    }
    stride_ *= 2;
    if (inside && abs(step) <= stride_) return wanted;
    return root_is_above ? Scalar(x + stride_) : Scalar(x - stride_);
  }

  /// Infinite until both sides are known.
  Scalar width() const { return high_ - low_; }
  const Scalar& low() const { return low_; }
  const Scalar& high() const { return high_; }

 private:
  /// A slow run is bisected now and then, so that it ends. Tuned: doing so sooner or more often
  /// interrupts runs that were about to converge.
  static constexpr int kFirstForcedBisection = 8;
  static constexpr int kBisectionPeriod = 4;

  Scalar stride_;
  Scalar low_;
  Scalar high_ = infinity<Scalar>();
  int steps_ = 0;
};

}  // namespace restock::detail
