#pragma once

#include <restock/demand/normal.hpp>
#include <restock/model/options.hpp>
#include <restock/model/performance.hpp>
#include <restock/model/plan.hpp>
#include <restock/solve/detail/moments.hpp>

// The one-variable problem. With every quantity at its best, the cost's slope in z is
//
//     C′ = S·Φ − (1 − Φ)·W    (S − (1 − Φ)·W with backorders),    W = d/dL Σ √(a + b·L)
//
// "Spread" is S, which pulls the level down, and "pressure" is W, which pushes it up. The slope has
// one root, the global optimum; docs/model.md has the proof.
namespace restock::detail {

/// The two sides of C′ at one level.
template <typename Scalar>
struct Balance {
  Scalar holding;
  Scalar penalty;

  Balance(const NormalPoint<Scalar>& at, const Scalar& spread, const Scalar& pressure,
          Shortage shortage)
      : holding(shortage == Shortage::backorders ? spread : Scalar(spread * at.level)),
        penalty(at.tail * pressure) {}

  Scalar slope() const { return holding - penalty; }
  Scalar smaller() const { return (std::min)(holding, penalty); }

  /// Whether the slope presses the level against `bound`.
  bool presses(Bound bound) const {
    return bound == Bound::lower ? slope() > 0 : bound == Bound::upper && slope() < 0;
  }
};

template <typename Scalar>
struct Level {
  NormalPoint<Scalar> at{};
  Scalar stock = 0;      ///< Σ √(a + b·L) = Σ h·Q
  Scalar pressure = 0;   ///< W
  Scalar imbalance = 0;  ///< Bounds |ln(holding/penalty)|; 0 where a bound holds the level.
  Bound bound = Bound::none;
  Status status = Status::failed;
  int steps = 0;
};

/// Moves `at` onto the bound that it has crossed, if any. Only then is a quantile needed.
template <typename Scalar>
inline Bound keep_within(const Options<Scalar>& options, NormalPoint<Scalar>& at) {
  const bool low = at.level <= options.min_service_level;
  if (!low && at.tail > 1 - options.max_service_level) return Bound::none;
  at = normal_point_at(low ? options.min_service_level : options.max_service_level);
  return low ? Bound::lower : Bound::upper;
}

/// A first z, from the network as one warehouse whose p·σ/K is `risk`. `odds` is W/S at Wilson's
/// quantities. Only the speed depends on this.
inline double first_z(double odds, double risk, Shortage shortage) {
  odds = std::clamp(shortage == Shortage::backorders ? odds - 1 : odds, 1e-30, 1e30);
  // Shortages enlarge the orders by √(1 + risk·L), which lowers the log-odds by asinh(risk·L/2).
  const double loss = (0.335 * odds + 2.7) / ((1 + odds) * (3 + odds));  // A fit, for odds above 1.
  const double half = (std::min)(1e30, risk * loss / 2);
  const double shrink = half < 0.5 ? half * (1 - half * half * (1. / 6)) : std::asinh(half);
  return z_from_log_odds(std::log(odds) - shrink);
}

/// Far from the root: Newton's step on ln(holding/penalty), which is almost a straight line in the
/// log-odds. Its slope is in [0.21, 1], so taking it as at least 0.6 makes every step a
/// contraction.
template <typename Scalar>
Scalar far_step(const NormalPoint<Scalar>& at, const Balance<Scalar>& balance,
                const Scalar& pressure_growth, Shortage shortage) {
  const bool lost = shortage == Shortage::lost_sales;
  const Scalar rate = at.density / (lost ? Scalar(at.tail * at.level) : at.tail);
  const double slope = (std::max)(0.6, static_cast<double>(1 - pressure_growth / rate));
  const auto gap = static_cast<double>(log(balance.holding) - log(balance.penalty));
  const double step = std::clamp(-gap / slope, -50.0, 50.0);
  const auto w = static_cast<double>(log(at.level / at.tail));
  // With backorders the straight line is in −ln(1 − Φ), which is ln(1 + odds).
  const double next =
      lost ? w + step : std::log((std::max)(std::exp(step) * (1 + std::exp(w)) - 1, .5));
  return static_cast<Scalar>(z_from_log_odds(next) - z_from_log_odds(w));
}

/// Near the root: Householder's step of order four on C′.
template <typename Scalar>
inline Scalar near_step(const NormalPoint<Scalar>& at, const Scalar& slope, const Scalar& weight,
                        const std::array<Scalar, 3>& pressure_in_t, const Scalar& inverse_loss) {
  // Derivatives in z: of t, then of W by the chain rule, then of C′ = S − (1 − Φ)·weight.
  const auto& [p1, p2, p3] = pressure_in_t;
  const Scalar t1 = -at.tail * inverse_loss;
  const Scalar t2 = at.density * inverse_loss;
  const Scalar w1 = p1 * t1;
  const Scalar w2 = p2 * t1 * t1 + p1 * t2;
  const Scalar w3 = p3 * t1 * t1 * t1 + (3 * p2 * t1 - p1 * at.z) * t2;
  const Scalar d1 = at.density * weight - at.tail * w1;
  const Scalar d2 = at.density * (2 * w1 - at.z * weight) - at.tail * w2;
  const Scalar d3 = at.density * (3 * (w2 - at.z * w1) + (at.z * at.z - 1) * weight) - at.tail * w3;
  const Scalar inverse = 1 / d1;
  const Scalar newton = -slope * inverse;
  const Scalar bend = d2 * inverse * newton;
  return newton * (1 + bend / 2) / (1 + bend + d3 * (Scalar(1) / 6) * inverse * newton * newton);
}

/// The first three derivatives of W in t.
template <typename Scalar>
inline std::array<Scalar, 3> pressure_derivatives(const Moments<Scalar>& m, const Scalar& t,
                                                  const Scalar& inverse_loss) {
  if (t == 0) {  // The usual case, straight after a pass.
    return {m[2] * inverse_loss * Scalar(series_factor(2, 2)),
            m[3] * inverse_loss * Scalar(series_factor(3, 3)),
            m[4] * inverse_loss * Scalar(series_factor(4, 4))};
  }
  return {root_sum<2>(m, t) * inverse_loss, root_sum<3>(m, t) * inverse_loss,
          root_sum<4>(m, t) * inverse_loss};
}

/// Finds the optimal level from the guess `at`. `gather(L)` makes one pass for the moments at L;
/// steps then use their series, and another pass follows only if its remainder could be seen.
template <typename Scalar, typename Gather>
Level<Scalar> find_level(const Gather& gather, const Scalar& spread, Shortage shortage,
                         const Options<Scalar>& options, NormalPoint<Scalar> at) {
  constexpr int kMaxSteps = 100;
  const auto tolerance = default_tolerance<Scalar>();
  const bool fixed = options.min_service_level == options.max_service_level;

  // Without uncertainty nothing runs short at any level, so the highest is the truest.
  if (spread == 0) at = normal_point_at(options.max_service_level);
  Bound bound = keep_within(options, at);
  Moments<Scalar> moments = gather(at.loss);
  Scalar inverse_loss = 1 / at.loss;
  Scalar t = 0;
  Scalar remainder = 0;
  Scalar pressure = moments[1] / 2 * inverse_loss;

  for (int steps = 0;; ++steps) {
    const Balance<Scalar> balance(at, spread, pressure, shortage);
    if (fixed) bound = balance.slope() > 0 ? Bound::lower : Bound::upper;
    const bool held = balance.presses(bound);
    const Scalar off = abs(balance.slope());
    const bool done = held || off <= tolerance * balance.smaller();
    if (done || steps == kMaxSteps) {
      const Scalar imbalance =
          held || spread == 0 ? Scalar(0) : Scalar((off + remainder * at.tail) / balance.smaller());
      return {
          at,        root_sum<0>(moments, t),    pressure,
          imbalance, held ? bound : Bound::none, done ? Status::converged : Status::iteration_limit,
          steps};
    }

    const std::array<Scalar, 3> in_t = pressure_derivatives(moments, t, inverse_loss);
    // With backorders the slope can be flatter, so the same imbalance lies further from the root.
    if (off * (shortage == Shortage::lost_sales ? 8 : 32) < balance.smaller()) {
      const Scalar weight = shortage == Shortage::lost_sales ? Scalar(pressure + spread) : pressure;
      at = normal_step(at, near_step(at, balance.slope(), weight, in_t, inverse_loss));
    } else {
      const Scalar growth = pressure > 0 ? -in_t[0] / pressure * at.tail * inverse_loss : Scalar(0);
      at = normal_point<Scalar>(at.z + far_step(at, balance, growth, shortage));
    }
    bound = keep_within(options, at);

    t = at.loss * inverse_loss - 1;
    if (!(slope_remainder(moments, t) <= tolerance / 8 * moments[1])) {
      moments = gather(at.loss);
      inverse_loss = 1 / at.loss;
      t = 0;
    }
    remainder = slope_remainder(moments, t) * inverse_loss;
    pressure = root_sum<1>(moments, t) * inverse_loss;
  }
}

/// Turns a bound on |ln(holding/penalty)| into the plan's bounds on its level and its cost.
template <typename Scalar>
void certify_level(Plan<Scalar>& plan, Status status, const Scalar& imbalance, const Scalar& spread,
                   Shortage shortage) {
  // That logarithm rises by at least 0.44 per unit of log-odds, or 0.1 with backorders.
  const Scalar rounded = imbalance + 256 * epsilon<Scalar>();
  const Scalar log_odds = rounded * (shortage == Shortage::lost_sales ? Scalar(2.3) : Scalar(10));
  if (!(2 * log_odds < 1)) return certify(plan, status, Scalar(-1), Scalar(1));
  // Over so short a way, δ·(1 − δ) at most doubles and z moves by less than the log-odds.
  const Scalar variance = plan.service_level * plan.stockout_probability;
  certify<Scalar>(plan, status, spread * rounded * log_odds,
                  2 * variance * log_odds + epsilon<Scalar>() * plan.service_level);
}

}  // namespace restock::detail
