#pragma once

#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/log1p.hpp>
#include <restock/demand/detail/losses.hpp>

// Continuous demand with a given mean and deviation, both positive. `fit` checks and builds them.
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
class GammaDemand {
 public:
  GammaDemand(const Scalar& mean, const Scalar& sd)
      : mean_(mean), shape_(mean / sd * (mean / sd)), scale_(sd / mean * sd) {}

  Scalar mean() const { return mean_; }
  Scalar mode() const { return shape_ > 1 ? Scalar(mean_ - scale_) : Scalar(0); }

  Scalar tail(const Scalar& r) const {
    return r > 0 ? boost::math::gamma_q(shape_, Scalar(r / scale_), MathPolicy()) : Scalar(1);
  }

  Scalar density(const Scalar& r) const {
    if (r < 0) return 0;
    return boost::math::gamma_p_derivative(shape_, Scalar(r / scale_), MathPolicy()) / scale_;
  }

  Scalar upper_quantile(const Scalar& tail) const {
    return scale_ * boost::math::gamma_q_inv(shape_, tail, MathPolicy());
  }

  /// Where the density meets that of a gamma with the same scale and a greater shape.
  Scalar crossing(const GammaDemand& other) const {
    using boost::math::lgamma;
    using std::exp;
    return scale_ * exp((lgamma(other.shape_, MathPolicy()) - lgamma(shape_, MathPolicy())) /
                        (other.shape_ - shape_));
  }

  Scalar shortage(const Scalar& r) const { return losses(r).shortage; }

  Losses<Scalar> losses(const Scalar& r) const {
    const Scalar gap = mean_ - r;
    if (!(r > 0)) return {1, gap, (gap * gap + mean_ * scale_) / 2, 0};
    // r·f(r) is written through the next shape, where it stays finite as r tends to 0.
    const Scalar next =
        boost::math::gamma_p_derivative(Scalar(shape_ + 1), Scalar(r / scale_), MathPolicy());
    const Scalar above = tail(r);
    const Scalar unmet = std::max<Scalar>(gap * above + mean_ * next, 0);
    return {above, unmet, std::max<Scalar>((gap + scale_) * unmet + scale_ * r * above, 0) / 2,
            shape_ * next / r};
  }

 private:
  Scalar mean_;
  Scalar shape_;
  Scalar scale_;
};

template <typename Scalar>
class LognormalDemand {
 public:
  LognormalDemand(const Scalar& mean, const Scalar& sd) : mean_(mean) {
    using std::sqrt;
    width_ = sqrt(boost::math::log1p(Scalar(sd / mean * (sd / mean)), MathPolicy()));
  }

  Scalar mean() const { return mean_; }
  Scalar mode() const { return at(-width_); }
  Scalar tail(const Scalar& r) const { return r > 0 ? normal_tail(score(r)) : Scalar(1); }
  Scalar upper_quantile(const Scalar& tail) const { return at(-normal_quantile(tail)); }

  Scalar density(const Scalar& r) const {
    return r > 0 ? Scalar(normal_density(score(r)) / (r * width_)) : Scalar(0);
  }

  Scalar shortage(const Scalar& r) const {
    if (!(r > 0)) return mean_ - r;
    const Scalar z = score(r);
    return std::max<Scalar>(mean_ * normal_tail<Scalar>(z - width_) - r * normal_tail(z), 0);
  }

 private:
  Scalar score(const Scalar& r) const {
    using std::log;
    return log(r / mean_) / width_ + width_ / 2;
  }

  Scalar at(const Scalar& z) const {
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
  static Scalar highest_cut() { return std::numeric_limits<Scalar>::max_exponent10 < 300 ? 6 : 20; }

  /// Deviation over mean when the cut is `cut` deviations above the uncut mean; it rises with it.
  static Scalar variation(const Scalar& cut) {
    using std::sqrt;
    const NormalPoint<Scalar> at = normal_point(cut);
    const Scalar excess = at.loss / at.tail;
    return sqrt(1 - at.density / at.tail * excess) / excess;
  }

  TruncatedNormalDemand(const Scalar& mean, const Scalar& sd) : mean_(mean), cut_(-mean / sd) {
    Scalar high = highest_cut();
    for (int i = 0; i < std::numeric_limits<Scalar>::digits + 8; ++i) {
      const Scalar middle = (cut_ + high) / 2;
      (variation(middle) < sd / mean ? cut_ : high) = middle;
    }
    kept_ = normal_tail(cut_);
    scale_ = mean * kept_ / normal_loss(cut_);
  }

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
  Scalar score(const Scalar& r) const { return cut_ + r / scale_; }

  Scalar mean_;
  Scalar cut_;
  Scalar kept_;
  Scalar scale_;
};

}  // namespace restock::detail
