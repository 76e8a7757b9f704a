#pragma once

#include <optional>
#include <restock/solve/detail/level.hpp>

// The network's least cost over all levels, without a pass over the warehouses. Near an anchor z₀
// the cost is a polynomial in the step h = z − z₀:
//
//     C(z₀ + h) = Σ_k binom(½, k)·M_k·t(h)^k + S·e(h) = Σ_j c_j·h^j
//
// Here M_k are the moments of solve/detail/moments.hpp, t = L/L₀ − 1, S is the sum of the spreads,
// and e is the safety stock in deviations. The c_j are linear in the M_k and S, which a move
// changes in constant time. Cauchy's estimate on a disc of radius R bounds the terms left out by
// powers of q = |h|/R, so an answer is given only where it is sure. docs/moves_model.md has the
// argument.
namespace restock::detail {

template <typename Scalar>
class CostSeries {
 public:
  /// Tuned: more terms allow a longer step, and make each move slower.
  static constexpr std::size_t kTerms = 7;
  static constexpr std::size_t kQuickTerms = 5;

  /// M_0 … M_6, then S. M_0 includes the costs that no level changes.
  using Sums = std::array<Scalar, kTerms + 1>;

  struct Minimum {
    Scalar step;
    Scalar cost;
  };

  CostSeries() = default;

  /// `at` is the anchor, and `reach` holds the z of the two bounds on the level.
  CostSeries(const NormalPoint<Scalar>& at, const Range<Scalar>& reach, Shortage shortage)
      : at_(at),
        low_(std::min<Scalar>(reach.low - at.z, 0)),
        high_(std::max<Scalar>(reach.high - at.z, 0)),
        inverse_radius_(inverse_radius(at)),
        radius_(1 / inverse_radius_) {
    Polynomial loss = loss_change(at);
    // e is z with backorders, and z + L with lost sales.
    if (shortage == Shortage::lost_sales) safety_ = loss;
    safety_[0] = normal_safety(at, shortage);
    safety_[1] = shortage == Shortage::lost_sales ? at.level : Scalar(1);

    for (Scalar& coefficient : loss) coefficient /= at.loss;
    set_factors(loss);
  }

  const NormalPoint<Scalar>& anchor() const { return at_; }

  /// R. A step h changes the loss by at most L₀·|h|/R, by Schwarz's lemma.
  const Scalar& radius() const { return radius_; }

  /// Whether a step has used up much of the range in which the series can be trusted.
  bool is_far(const Scalar& step) const { return abs(step) * inverse_radius_ > Scalar(kFarReach); }

  /// The cost of `minimum` for the usual, very short step, in closed form from the first
  /// `kQuickTerms` moments. It returns −1 if it cannot vouch for the cost. `most_q` is the q up to
  /// which the sums are sure to describe the network.
  Scalar quick_minimum(const Sums& sums, const Scalar& most_q = 1) const {
    const auto c = coefficients<kQuickTerms>(sums);
    const Scalar inverse = Scalar(-0.5) / c[2];
    const Scalar h = c[1] * inverse;  // The minimum of the parabola.
    const Scalar bend = c[3] * inverse;
    const Scalar q = abs(h) * inverse_radius_;
    const Scalar square = q * q;
    // The true step differs a little from h, so twice h must keep the bounds on the level. While
    // `bend` is bounded, the formula below errs by a small multiple of the remainder.
    const bool inside = 2 * h > low_ && 2 * h < high_ && q <= Scalar(kQuickReach) && 2 * q < most_q;
    if (!(inside && c[2] > 0 && abs(bend) <= inverse_radius_ &&
          cauchy_bound(sums) * q * (square * square) <=
              default_tolerance<Scalar>() / kQuickMargin * c[0])) {
      return -1;
    }
    // The least value to fourth order: c₀ + c₁·h/2 + c₃·h³ + (c₄ − 9·c₃²/(4·c₂))·h⁴.
    return c[0] + h * c[1] / 2 + h * h * h * (c[3] + h * (c[4] + Scalar(4.5) * c[3] * bend));
  }

  /// The least cost within the bounds, or nothing if it cannot be vouched for.
  std::optional<Minimum> minimum(const Sums& sums, const Scalar& most_q = 1) const {
    const auto c = coefficients<kTerms>(sums);
    const Scalar inverse = Scalar(0.5) / c[2];
    const Scalar h = step_to_minimum(c, inverse);
    static_assert(kTerms == 7, "the sums below are written out");
    const Scalar h2 = h * h;
    const Scalar h4 = h2 * h2;
    Scalar cost = c[0] + ((c[1] * h + h2 * (c[2] + c[3] * h)) + h4 * (c[4] + c[5] * h + c[6] * h2));
    const Scalar slope =
        (c[1] + 2 * c[2] * h) + h2 * (3 * c[3] + 4 * c[4] * h) + h4 * (5 * c[5] + 6 * c[6] * h);

    const Scalar q = abs(h) * inverse_radius_;
    const Scalar cube = q * q * q;
    const Scalar remainder = Scalar(kTailFactor) * cauchy_bound(sums) * cube * cube * q;
    const Scalar allowed = 2 * default_tolerance<Scalar>() * c[0];
    if (!(q <= Scalar(kFullReach) && 2 * q < most_q && remainder <= allowed)) return std::nullopt;
    if ((h == low_ && slope >= 0) || (h == high_ && slope <= 0)) return Minimum{h, cost};

    const Scalar last_gain = slope * slope * inverse / 2;  // That of one more Newton step.
    if (!(c[2] > 0 && last_gain <= allowed)) return std::nullopt;
    cost -= last_gain;
    return Minimum{h, cost};
  }

  /// Roughly the step to the minimum, however far the series is from vouching for it.
  Scalar guess(const Sums& sums) const {
    // Tuned: the longest step in z that the polynomial is followed for. It changes only how many
    // passes the search from the guess takes.
    constexpr double kLongest = 0.4;
    const auto c = coefficients<kTerms>(sums);
    if (!(c[2] > 0)) return 0;
    Scalar h = std::clamp<Scalar>(-c[1] / (2 * c[2]), Scalar(-kLongest), Scalar(kLongest));
    // Halley's step towards C′ = 0, from C′, C″ and the leading terms of C‴/2.
    const Scalar slope =
        c[1] + h * (2 * c[2] + h * (3 * c[3] + h * (4 * c[4] + h * (5 * c[5] + h * 6 * c[6]))));
    const Scalar bend =
        2 * c[2] + h * (6 * c[3] + h * (12 * c[4] + h * (20 * c[5] + h * 30 * c[6])));
    const Scalar twist = 3 * c[3] + h * (12 * c[4] + h * 30 * c[5]);
    const Scalar step = slope * bend / (bend * bend - slope * twist);
    return abs(step) < Scalar(kLongest) ? Scalar(h - step) : h;
  }

 private:
  using Polynomial = std::array<Scalar, kTerms>;

  /// Tuned: the q from which a new anchor is due. Less keeps more moves on the quick series, and
  /// takes more passes to anchor.
  static constexpr double kFarReach = 0.008;

  /// Tuned: the greatest q for the quick series, and how many times its first term left out must go
  /// into the tolerance. Stricter values send more moves to the full series.
  static constexpr double kQuickReach = 0.02;
  static constexpr int kQuickMargin = 4;

  /// The greatest q for the full series is tuned, and the factor follows from it: the terms left
  /// out sum to at most 1/(1 − q) < 1.12 times the first.
  static constexpr double kFullReach = 0.1;
  static constexpr double kTailFactor = 1.12;

  /// 1/R, where R = min(0.5, 0.6·L₀/(1 − Φ)). On that disc |t| < 1, as docs/moves_model.md shows.
  static Scalar inverse_radius(const NormalPoint<Scalar>& at) {
    return std::max<Scalar>(2, at.tail / (Scalar(0.6) * at.loss));
  }

  /// L(z₀ + h) − L₀. Its second derivative is φ, whose coefficients follow Hermite's recurrence.
  static Polynomial loss_change(const NormalPoint<Scalar>& at) {
    Polynomial loss{0, -at.tail};
    Scalar before = 0;
    Scalar density = at.density;
    for (std::size_t j = 2; j < kTerms; ++j) {
      loss[j] = density / Scalar(j * (j - 1));
      const Scalar next = -(at.z * density + before) / Scalar(j - 1);
      before = density;
      density = next;
    }
    return loss;
  }

  /// Expands binom(½, k)·t(h)^k for each k.
  void set_factors(const Polynomial& t) {
    Polynomial power{1};
    for (std::size_t k = 0; k < kTerms; ++k) {
      Polynomial next{};
      for (std::size_t j = k; j < kTerms; ++j) {
        factors_[j][k] = static_cast<Scalar>(kRootSeries[k]) * power[j];
        for (std::size_t i = 1; i + j < kTerms; ++i) next[i + j] += power[j] * t[i];
      }
      power = next;
    }
  }

  /// c_0 … c_{Terms − 1}.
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

  /// The parabola's minimum, corrected for the cubic term and kept within the bounds; without one,
  /// the bound that lies downhill. `inverse` is 1/(2·c₂).
  inline Scalar step_to_minimum(const Polynomial& c, const Scalar& inverse) const {
    // Tuned: the q up to which the correction is small enough to trust.
    constexpr double kCorrectedReach = 0.25;
    if (!(c[2] > 0)) return c[1] > 0 ? low_ : high_;
    Scalar h = -c[1] * inverse;
    if (abs(h) * inverse_radius_ < Scalar(kCorrectedReach)) h -= 3 * c[3] * inverse * h * h;
    return (std::min)((std::max)(h, low_), high_);
  }

  /// M₁ + S·L₀. For j ≥ 2, the term c_j·h^j is at most this times q^j.
  Scalar cauchy_bound(const Sums& sums) const { return abs(sums[1] + sums.back() * at_.loss); }

  NormalPoint<Scalar> at_{};
  Scalar low_ = 0;   ///< The step to the lower bound on the level.
  Scalar high_ = 0;  ///< The step to the upper.
  Scalar inverse_radius_ = 0;
  Scalar radius_ = 0;
  Polynomial safety_{};                       ///< e(h)
  std::array<Polynomial, kTerms> factors_{};  ///< [j][k] is the factor of M_k in c_j.
};

}  // namespace restock::detail
