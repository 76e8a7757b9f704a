#pragma once

#include <optional>
#include <restock/solve/detail/level.hpp>

namespace restock::detail {

/// The network's cost as a polynomial in h = z − z₀, around an anchor z₀. Its coefficients are
/// linear in the moments and in S, so a move changes them in constant time.
template <typename Scalar>
class CostSeries {
 public:
  static constexpr std::size_t kTerms = 7;
  static constexpr std::size_t kQuickTerms = 5;

  /// M_0 … M_6, then S.
  using Sums = std::array<Scalar, kTerms + 1>;

  struct Minimum {
    Scalar step;
    Scalar cost;
  };

  CostSeries() = default;

  /// `reach` holds the z of the two bounds.
  CostSeries(const NormalPoint<Scalar>& at, const Range<Scalar>& reach, Shortage shortage)
      : at_(at),
        low_(std::min<Scalar>(reach.low - at.z, 0)),
        high_(std::max<Scalar>(reach.high - at.z, 0)) {
    // L″ = φ, whose coefficients follow Hermite's recurrence.
    Polynomial loss{0, -at.tail};
    Scalar before = 0;
    Scalar density = at.density;
    for (std::size_t j = 2; j < kTerms; ++j) {
      loss[j] = density / Scalar(j * (j - 1));
      const Scalar next = -(at.z * density + before) / Scalar(j - 1);
      before = density;
      density = next;
    }
    if (shortage == Shortage::lost_sales) safety_ = loss;
    safety_[0] = normal_safety(at, shortage);
    safety_[1] = shortage == Shortage::lost_sales ? at.level : Scalar(1);

    for (Scalar& coefficient : loss) coefficient /= at.loss;  // Now it is t.
    Polynomial power{1};
    for (std::size_t k = 0; k < kTerms; ++k) {
      Polynomial next{};
      for (std::size_t j = k; j < kTerms; ++j) {
        factors_[j][k] = static_cast<Scalar>(kRootSeries[k]) * power[j];
        for (std::size_t i = 1; i + j < kTerms; ++i) next[i + j] += power[j] * loss[i];
      }
      power = next;
    }
    // Within this radius of the complex plane, |t| < 1: see docs/embedding.md.
    inverse_radius_ = std::max<Scalar>(2, at.tail / (Scalar(0.6) * at.loss));
  }

  const NormalPoint<Scalar>& anchor() const { return at_; }

  /// Whether a step has used up much of the range in which the series can be trusted.
  bool is_far(const Scalar& step) const { return abs(step) * inverse_radius_ > Scalar(0.008); }

  /// The same as `minimum` for the usual, very short step, in closed form from the first
  /// `kQuickTerms` moments. It returns −1 if it cannot vouch for the cost.
  Scalar quick_minimum(const Sums& sums) const {
    const auto c = coefficients<kQuickTerms>(sums);
    const Scalar inverse = Scalar(-0.5) / c[2];
    const Scalar h = c[1] * inverse;
    // While `bend` is bounded, reverting the series errs by a small multiple of the remainder.
    const Scalar bend = c[3] * inverse;
    const Scalar q = abs(h) * inverse_radius_;
    const Scalar square = q * q;
    const bool inside = 2 * h > low_ && 2 * h < high_ && q <= Scalar(0.02);
    if (!(inside && c[2] > 0 && abs(bend) <= inverse_radius_ &&
          size(sums) * q * (square * square) <= default_tolerance<Scalar>() / 4 * c[0])) {
      return -1;
    }
    return c[0] + h * c[1] / 2 + h * h * h * (c[3] + h * (c[4] + Scalar(4.5) * c[3] * bend));
  }

  /// The least cost within the bounds, or nothing if it cannot be vouched for.
  std::optional<Minimum> minimum(const Sums& sums) const {
    const auto c = coefficients<kTerms>(sums);
    Scalar h = c[1] > 0 ? low_ : high_;
    const Scalar inverse = Scalar(0.5) / c[2];
    if (c[2] > 0) {
      h = -c[1] * inverse;
      if (abs(h) * inverse_radius_ < Scalar(0.25)) h -= 3 * c[3] * inverse * h * h;
      h = (std::min)((std::max)(h, low_), high_);
    }
    static_assert(kTerms == 7, "the sums below are written out");
    const Scalar h2 = h * h;
    const Scalar h4 = h2 * h2;
    Scalar cost = c[0] + ((c[1] * h + h2 * (c[2] + c[3] * h)) + h4 * (c[4] + c[5] * h + c[6] * h2));
    const Scalar slope =
        (c[1] + 2 * c[2] * h) + h2 * (3 * c[3] + 4 * c[4] * h) + h4 * (5 * c[5] + 6 * c[6] * h);

    // Cauchy's estimate of the terms left out; for q ≤ 0.1 their sum is under 1.12 times the first.
    const Scalar q = abs(h) * inverse_radius_;
    const Scalar cube = q * q * q;
    const Scalar remainder = Scalar(1.12) * size(sums) * cube * cube * q;
    const Scalar allowed = 2 * default_tolerance<Scalar>() * c[0];
    if (!(q <= Scalar(0.1) && remainder <= allowed)) return std::nullopt;
    if ((h == low_ && slope >= 0) || (h == high_ && slope <= 0)) return Minimum{h, cost};
    const Scalar last_gain = slope * slope * inverse / 2;
    if (!(c[2] > 0 && last_gain <= allowed)) return std::nullopt;
    cost -= last_gain;
    return Minimum{h, cost};
  }

  /// Roughly the step to the minimum, however far the series is from vouching for it.
  Scalar guess(const Sums& sums) const {
    const auto c = coefficients<kTerms>(sums);
    if (!(c[2] > 0)) return 0;
    Scalar h = std::clamp<Scalar>(-c[1] / (2 * c[2]), Scalar(-0.4), Scalar(0.4));
    // Halley's step on the polynomial's slope.
    const Scalar slope =
        c[1] + h * (2 * c[2] + h * (3 * c[3] + h * (4 * c[4] + h * (5 * c[5] + h * 6 * c[6]))));
    const Scalar bend =
        2 * c[2] + h * (6 * c[3] + h * (12 * c[4] + h * (20 * c[5] + h * 30 * c[6])));
    const Scalar twist = 3 * c[3] + h * (12 * c[4] + h * 30 * c[5]);
    const Scalar step = slope * bend / (bend * bend - slope * twist);
    return abs(step) < Scalar(0.4) ? Scalar(h - step) : h;
  }

 private:
  using Polynomial = std::array<Scalar, kTerms>;

  template <std::size_t Terms>
  std::array<Scalar, Terms> coefficients(const Sums& sums) const {
    std::array<Scalar, Terms> c;
    unroll<Terms>([&](auto j) {
      constexpr std::size_t kRow = decltype(j)::value;
      c[j] = safety_[j] * sums.back();
      if constexpr (kRow == 0) c[j] += sums[0];
      unroll<kRow>([&](auto k) { c[j] += factors_[j][k + 1] * sums[k + 1]; });
    });
    return c;
  }

  /// Bounds the terms that are not linear in h, on the whole disc of Cauchy's estimate.
  Scalar size(const Sums& sums) const { return abs(sums[1] + sums.back() * at_.loss); }

  NormalPoint<Scalar> at_{};
  Scalar low_ = 0;
  Scalar high_ = 0;
  Scalar inverse_radius_ = 0;
  Polynomial safety_{};
  std::array<Polynomial, kTerms> factors_{};  ///< [j][k] is the share of M_k in the term h^j.
};

}  // namespace restock::detail
