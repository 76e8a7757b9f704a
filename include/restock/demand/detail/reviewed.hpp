#pragma once

#include <restock/demand/detail/discrete.hpp>
#include <restock/demand/detail/gamma.hpp>
#include <restock/detail/bracket.hpp>

// Where stock is reviewed every R, the position is already some way below the reorder point when an
// order is placed. So r must cover Y: the demand over the lead time T, plus that undershoot. This
// is Y's exact law for a fixed T. With n and n₂ the first and second losses of the demand in T or
// in T + R, and m the mean demand in R,
//
//     P(Y > r) = (n_{T+R}(r) − n_T(r))/m        E[(Y − r)⁺] = (n₂_{T+R}(r) − n₂_T(r))/m
namespace restock::detail {

/// `Law` is gamma or counted demand.
template <typename Scalar, typename Law>
class ReviewedDemand {
 public:
  /// `lead` is the demand in T, and `longer` that in T + R. `mean` and `sd` are Y's own.
  ReviewedDemand(Law lead, Law longer, const Scalar& mean, const Scalar& sd)
      : lead_(std::move(lead)),
        longer_(std::move(longer)),
        per_review_(longer_.mean() - lead_.mean()),
        mean_(mean),
        sd_(sd) {}

  Scalar mean() const { return mean_; }
  Scalar tail(const Scalar& r) const { return losses(r).tail; }
  Scalar shortage(const Scalar& r) const { return losses(r).shortage; }

  /// Without the second loss.
  Losses<Scalar> losses(const Scalar& r) const {
    if (r < 0) return {1, mean_ - r, 0, 0};
    const Losses<Scalar> lead = lead_.losses(r);
    const Losses<Scalar> longer = longer_.losses(r);
    const Scalar density = std::max<Scalar>((longer.tail - lead.tail) / per_review_, 0);
    Scalar above = (longer.shortage - lead.shortage) / per_review_;
    // For counts, the tail is that difference at the next whole number above r.
    if constexpr (std::is_same_v<Law, CountDemand<Scalar>>) above -= (floor(r) + 1 - r) * density;
    return {std::clamp<Scalar>(above, 0, 1),
            std::max<Scalar>((longer.second - lead.second) / per_review_, 0), 0, density};
  }

 protected:
  const Scalar& sd() const { return sd_; }

 private:
  Law lead_;
  Law longer_;
  Scalar per_review_;
  Scalar mean_;
  Scalar sd_;
};

template <typename Scalar>
class ReviewedCounts : public ReviewedDemand<Scalar, CountDemand<Scalar>> {
 public:
  using ReviewedDemand<Scalar, CountDemand<Scalar>>::ReviewedDemand;

  Scalar mass(const Scalar& r) const { return r == floor(r) ? this->losses(r).density : Scalar(0); }

  Scalar upper_quantile(const Scalar& target) const {
    const Scalar excess = this->sd() * this->sd() / this->mean() - 1;
    return least_count(guess_count(this->mean(), excess, target),
                       [&](const Scalar& r) { return this->tail(r) <= target; });
  }
};

template <typename Scalar>
class ReviewedGamma : public ReviewedDemand<Scalar, GammaDemand<Scalar>> {
 public:
  using Law = GammaDemand<Scalar>;

  /// The density's slope is the difference of the two gamma densities, which cross once.
  ReviewedGamma(const Law& lead, const Law& longer, const Scalar& mean, const Scalar& sd)
      : ReviewedDemand<Scalar, Law>(lead, longer, mean, sd), mode_(lead.crossing(longer)) {}

  Scalar mode() const { return mode_; }
  Scalar density(const Scalar& r) const { return this->losses(r).density; }

  /// Newton's method on the tail's logarithm, which is nearly straight.
  Scalar upper_quantile(const Scalar& target) const {
    // The start is the normal quantile, which can be negative. How far above 0 it is kept is tuned,
    // and decides only how many steps are taken.
    constexpr int kMostTimesBelowMean = 8;
    Scalar r = std::max<Scalar>(this->mean() - this->sd() * normal_quantile(target),
                                this->mean() / kMostTimesBelowMean);
    Bracket<Scalar> bracket(this->sd(), Scalar(0));
    for (int i = 0; i < Bracket<Scalar>::kMaxSteps && bracket.width() > epsilon<Scalar>() * r;
         ++i) {
      const Losses<Scalar> at = this->losses(r);
      const Scalar off = log(at.tail / target);
      const Scalar step = off * at.tail / at.density;
      if (abs(step) < sqrt(epsilon<Scalar>()) * (std::min)(r, this->sd())) return r + step;
      r = bracket.next(r, off > 0, step);
    }
    return r;
  }

 private:
  Scalar mode_;
};

}  // namespace restock::detail
