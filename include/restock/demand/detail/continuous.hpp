#pragma once

#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/log1p.hpp>
#include <restock/demand/detail/fractions.hpp>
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
      : mean_(mean), shape_(mean / sd * (mean / sd)), scale_(sd / mean * sd) {
    if (std::is_same_v<Scalar, double> && shape_ > Scalar(0.01) && shape_ < 1000)
      peak_ = shape_ * boost::math::gamma_p_derivative(shape_, shape_, MathPolicy());
  }

  Scalar mean() const { return mean_; }
  Scalar mode() const { return shape_ > 1 ? Scalar(mean_ - scale_) : Scalar(0); }

  Scalar tail(const Scalar& r) const { return r > 0 ? tail_and_front(r).first : Scalar(1); }

  Scalar density(const Scalar& r) const {
    if (r < 0) return 0;
    return boost::math::gamma_p_derivative(shape_, Scalar(r / scale_), MathPolicy()) / scale_;
  }

  Scalar upper_quantile(const Scalar& tail) const {
    if constexpr (std::is_same_v<Scalar, double>) {
      if (const std::optional<double> r = quick_quantile(tail)) return *r;
    }
    return scale_ * boost::math::gamma_q_inv(shape_, tail, MathPolicy());
  }

  /// From `r` and its losses to the quantile of a `target` near its tail, by the density's series.
  /// Returns false if that is too far; leaves out the second loss.
  bool step_to(Scalar& r, Losses<Scalar>& at, const Scalar& target) const {
    if constexpr (std::is_same_v<Scalar, double>) {
      constexpr std::size_t kTerms = 24;
      const double x = r / scale_;
      const double front = at.density * r;
      // As a share of r, the step at today's density; all lengths below are in units of it.
      const double unit = (at.tail - target) / front;
      const double tilt = (shape_ - 1 - x) * unit;
      if (!(std::abs(unit) < 0.15 && std::abs(tilt) < 0.35 && x * unit * unit < 0.25)) return false;
      std::array<double, kTerms> terms;  // Of the density, integrated once.
      double before = 0;
      double term = 1;
      std::size_t count = 0;
      for (double size = 1; size > 1e-17; size = std::abs(term) + std::abs(before)) {
        if (count == kTerms) return false;
        const auto n = static_cast<double>(count);
        const double inverse = 1 / (n + 1);
        terms[count++] = term * inverse;
        before =
            std::exchange(term, ((tilt - n * unit) * term - x * unit * unit * before) * inverse);
      }
      double s = 1 - tilt / 2 + tilt * tilt / 3 + (shape_ - 1) * unit * unit / 6;
      for (int i = 0; i < 6; ++i) {
        double mass = 0;
        double density = 0;
        double twice = 0;
        for (std::size_t k = count; k-- > 0;) {
          mass = mass * s + terms[k];
          density = density * s + terms[k] * static_cast<double>(k + 1);
          twice = twice * s + terms[k] / static_cast<double>(k + 2);
        }
        const double step = (1 - mass * s) / density;
        if (std::abs(step) < 1e-8) {
          at.shortage += r * unit * (front * unit * twice * s * s - at.tail * s - target * step);
          at.density *= density * (1 + step * (tilt - x * unit * unit * s) / (1 + unit * s));
          at.tail = target;
          r += r * unit * (s + step);
          return true;
        }
        s += step / (1 + step * tilt / 2);
      }
    }
    return false;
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
    const auto [above, front] = tail_and_front(r);
    const Scalar unmet = std::max<Scalar>(gap * above + scale_ * front, 0);
    return {above, unmet, std::max<Scalar>((gap + scale_) * unmet + scale_ * r * above, 0) / 2,
            front / r};
  }

 private:
  /// P(X > r), and r·f(r).
  std::pair<Scalar, Scalar> tail_and_front(const Scalar& r) const {
    const Scalar x = r / scale_;
    if constexpr (std::is_same_v<Scalar, double>) {
      if (peak_ > 0 && x < 1e6) {
        const double ratio = r / mean_;
        const double front = peak_ * std::exp(shape_ * (std::log(ratio) - (ratio - 1)));
        if (const std::optional<double> above = gamma_tail(shape_, x, front))
          return {*above, front};
      }
    }
    // Through the next shape, it stays finite as r tends to 0.
    return {boost::math::gamma_q(shape_, x, MathPolicy()),
            shape_ * boost::math::gamma_p_derivative(Scalar(shape_ + 1), x, MathPolicy())};
  }

  /// Halley's steps on the tail's logarithm, from Wilson and Hilferty's cube of a normal.
  std::optional<double> quick_quantile(double tail) const {
    if (peak_ == 0 || !(tail > 1e-14 && tail < 0.99)) return std::nullopt;
    const double ninth = 1 / (9 * shape_);
    const double root = 1 - ninth + std::sqrt(ninth) * z_from_log_odds(std::log((1 - tail) / tail));
    double r = mean_ * root * root * root;
    for (int i = 0; i < 6 && r > mean_ / 100; ++i) {
      const auto [above, front] = tail_and_front(r);
      const double hazard = front / above;  // Steps are shares of r.
      const double newton = std::log(above / tail) / hazard;
      const double bend = shape_ - 1 - r / scale_ + hazard;
      const double step = newton / (1 + newton * bend / 2);
      r += r * step;
      if (std::abs(step) * (1 + hazard + std::abs(bend)) < 2e-5) return r;
    }
    return std::nullopt;
  }

  Scalar mean_;
  Scalar shape_;
  Scalar scale_;
  Scalar peak_ = 0;  ///< r·f(r) at the mean; 0 where Boost.Math does all the work.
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
