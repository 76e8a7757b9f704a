#pragma once

#include <boost/math/special_functions/log1p.hpp>
#include <restock/demand/detail/losses.hpp>

// Continuous demand whose tail and shortage have closed forms, from a mean and a deviation that are
// both positive. Each class has the members that `Distribution` asks for; `fit` checks and builds
// them. Gamma demand, which has no closed form, is in gamma.hpp.
namespace restock::detail {

template <typename Scalar>
class NormalDemand {
 public:
  NormalDemand(const Scalar& mean, const Scalar& sd) : mean_(mean), sd_(sd) {}

  Scalar mean() const { return mean_; }
  Scalar mode() const { return mean_; }
  Scalar tail(const Scalar& r) const { return normal_tail(score(r)); }
  Scalar density(const Scalar& r) const { return normal_density(score(r)) / sd_; }
  Scalar upper_quantile(const Scalar& tail) const { return mean_ - sd_ * normal_quantile(tail); }
  Scalar shortage(const Scalar& r) const { return sd_ * normal_loss(score(r)); }
  Losses<Scalar> losses(const Scalar& r) const { return normal_losses(mean_, sd_, r); }

 private:
  Scalar score(const Scalar& r) const { return (r - mean_) / sd_; }

  Scalar mean_;
  Scalar sd_;
};

template <typename Scalar>
class LognormalDemand {
 public:
  LognormalDemand(const Scalar& mean, const Scalar& sd) : mean_(mean) {
    using std::sqrt;
    width_ = sqrt(boost::math::log1p(Scalar(sd / mean * (sd / mean)), MathPolicy()));
  }

  Scalar mean() const { return mean_; }
  Scalar mode() const { return demand_at(-width_); }
  Scalar tail(const Scalar& r) const { return r > 0 ? normal_tail(score(r)) : Scalar(1); }
  Scalar upper_quantile(const Scalar& tail) const { return demand_at(-normal_quantile(tail)); }

  Scalar density(const Scalar& r) const {
    return r > 0 ? Scalar(normal_density(score(r)) / (r * width_)) : Scalar(0);
  }

  Scalar shortage(const Scalar& r) const {
    if (!(r > 0)) return mean_ - r;
    const Scalar z = score(r);
    return std::max<Scalar>(mean_ * normal_tail<Scalar>(z - width_) - r * normal_tail(z), 0);
  }

 private:
  /// How many of its deviations ln r lies above the mean of ln X.
  Scalar score(const Scalar& r) const {
    using std::log;
    return log(r / mean_) / width_ + width_ / 2;
  }

  /// The inverse of `score`.
  Scalar demand_at(const Scalar& z) const {
    using std::exp;
    return mean_ * exp(width_ * (z - width_ / 2));
  }

  Scalar mean_;
  Scalar width_;  ///< The deviation of ln X.
};

template <typename Scalar>
class UniformDemand {
 public:
  UniformDemand(const Scalar& mean, const Scalar& sd)
      : mean_(mean), width_(2 * boost::math::constants::root_three<Scalar>() * sd) {}

  Scalar mean() const { return mean_; }
  Scalar mode() const { return mean_; }
  Scalar tail(const Scalar& r) const { return std::clamp<Scalar>((top() - r) / width_, 0, 1); }
  Scalar upper_quantile(const Scalar& tail) const { return top() - tail * width_; }

  Scalar density(const Scalar& r) const {
    return r >= top() - width_ && r <= top() ? Scalar(1 / width_) : Scalar(0);
  }

  Scalar shortage(const Scalar& r) const {
    const Scalar share = tail(r);
    return share < 1 ? Scalar(width_ * share * share / 2) : Scalar(mean_ - r);
  }

 private:
  Scalar top() const { return mean_ + width_ / 2; }

  Scalar mean_;
  Scalar width_;
};

/// A normal cut off at 0, chosen so that what remains has the given mean and deviation.
template <typename Scalar>
class TruncatedNormalDemand {
 public:
  /// As the cut moves up, the deviation tends to the mean and the part that is kept underflows.
  static Scalar highest_cut() {
    // Tuned: a higher cut fits deviations nearer the mean, and leaves less range for small tails.
    constexpr int kForFloat = 6;    // It keeps 1e-9 of the normal.
    constexpr int kForDouble = 20;  // It keeps 3e-89.
    return std::numeric_limits<Scalar>::max_exponent10 < 300 ? kForFloat : kForDouble;
  }

  /// Deviation over mean when the cut is `cut` deviations above the uncut mean; it rises with it.
  static Scalar variation(const Scalar& cut) {
    using std::sqrt;
    const NormalPoint<Scalar> at = normal_point(cut);
    const Scalar excess = at.loss / at.tail;
    return sqrt(1 - at.density / at.tail * excess) / excess;
  }

  TruncatedNormalDemand(const Scalar& mean, const Scalar& sd)
      : mean_(mean),
        cut_(find_cut(mean, sd)),
        kept_(normal_tail(cut_)),
        scale_(mean * kept_ / normal_loss(cut_)) {}

  Scalar mean() const { return mean_; }
  Scalar mode() const { return std::max<Scalar>(-cut_ * scale_, 0); }
  Scalar tail(const Scalar& r) const {
    return r > 0 ? Scalar(normal_tail(score(r)) / kept_) : Scalar(1);
  }

  Scalar density(const Scalar& r) const {
    return r < 0 ? Scalar(0) : Scalar(normal_density(score(r)) / (kept_ * scale_));
  }

  Scalar upper_quantile(const Scalar& tail) const {
    return std::max<Scalar>(scale_ * (-normal_quantile<Scalar>(tail * kept_) - cut_), 0);
  }

  Scalar shortage(const Scalar& r) const {
    return r > 0 ? Scalar(scale_ * (normal_loss(score(r)) / kept_)) : Scalar(mean_ - r);
  }

 private:
  /// Bisects for the cut whose `variation` is sd/mean. Cutting raises the mean and lowers the
  /// deviation, so the cut is no lower than −mean/sd.
  static Scalar find_cut(const Scalar& mean, const Scalar& sd) {
    // A halving per binary digit, and a tuned margin since the bracket starts wider than 1.
    constexpr int kHalvings = std::numeric_limits<Scalar>::digits + 8;
    Scalar low = -mean / sd;
    Scalar high = highest_cut();
    for (int i = 0; i < kHalvings; ++i) {
      const Scalar middle = (low + high) / 2;
      if (variation(middle) < sd / mean) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  Scalar score(const Scalar& r) const { return cut_ + r / scale_; }

  Scalar mean_;
  Scalar cut_;    ///< Where 0 lies on the uncut normal, in its deviations from its mean.
  Scalar kept_;   ///< The share of the uncut normal above the cut.
  Scalar scale_;  ///< The deviation of the uncut normal.
};

}  // namespace restock::detail
