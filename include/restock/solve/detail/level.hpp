#pragma once

#include <restock/demand/normal.hpp>
#include <restock/model/options.hpp>
#include <restock/model/performance.hpp>
#include <restock/model/plan.hpp>
#include <restock/solve/detail/moments.hpp>

// The cheapest shared level for normal demand without limits. At any level each best quantity has
// a closed form, which leaves one unknown, z = Φ⁻¹(level). The cost's slope in z is
//
//     C′ = S·Φ − (1 − Φ)·W    (S − (1 − Φ)·W with backorders),    W = d/dL Σ √(a + b·L)
//
// "Spread" is S, which pulls the level down, and "pressure" is W, which pushes it up. The slope has
// one root, the global optimum; docs/model.md has the symbols and the proof. The "log-odds" of a
// level are ln(Φ/(1 − Φ)).
namespace restock::detail {

/// The two sides of C′ at one level: what a higher z adds in holding, and saves in penalties.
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

/// Where `find_level` ended.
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
/// quantities. It only saves steps: any z leads to the root.
inline double first_z(double odds, double risk, Shortage shortage) {
  constexpr double kLeast = 1e-30;  // Tuned: these two only keep the logarithms finite.
  constexpr double kGreatest = 1e30;
  // Tuned: under this, x − x³/6 stands in for asinh(x), and saves a call.
  constexpr double kSeriesReach = 0.5;
  odds = std::clamp(shortage == Shortage::backorders ? odds - 1 : odds, kLeast, kGreatest);
  // L at the level that has these odds. These two are fitted to the normal loss, for odds above 1.
  constexpr double kLossSlope = 0.335;
  constexpr double kLossOffset = 2.7;
  const double loss = (kLossSlope * odds + kLossOffset) / ((1 + odds) * (3 + odds));
  // Shortages enlarge the orders by a factor s. That divides the odds by s, and so multiplies L by
  // about s. Hence s² = 1 + risk·L·s, and the log-odds fall by ln s = asinh(risk·L/2).
  const double x = (std::min)(kGreatest, risk * loss / 2);
  const double shrink = x < kSeriesReach ? x * (1 - x * x * (1. / 6)) : std::asinh(x);
  return z_from_log_odds(std::log(odds) - shrink);
}

/// The step in z far from the root: Newton's, on ln(holding/penalty), which is almost a straight
/// line in the log-odds. `pressure_growth` is d ln W/dz.
template <typename Scalar>
Scalar far_step(const NormalPoint<Scalar>& at, const Balance<Scalar>& balance,
                const Scalar& pressure_growth, Shortage shortage) {
  // Derived: the line's slope is in [0.21, 1]. Taking it as more than half of the greatest makes
  // every step end nearer to the root than it began.
  constexpr double kLeastSlope = 0.6;
  // Tuned, in log-odds: it keeps a step finite where one side of the balance is 0.
  constexpr double kLongestStep = 50;
  // Any odds under 1 would do: backorders allow no such level, so `keep_within` takes over.
  constexpr double kLeastOdds = 0.5;
  const bool lost = shortage == Shortage::lost_sales;
  const Scalar rate = at.density / (lost ? Scalar(at.tail * at.level) : at.tail);
  const double slope = (std::max)(kLeastSlope, static_cast<double>(1 - pressure_growth / rate));
  const auto gap = static_cast<double>(log(balance.holding) - log(balance.penalty));
  const double step = std::clamp(-gap / slope, -kLongestStep, kLongestStep);
  const auto w = static_cast<double>(log(at.level / at.tail));
  // With backorders the straight line is in −ln(1 − Φ), which is ln(1 + odds).
  const double next =
      lost ? w + step : std::log((std::max)(std::exp(step) * (1 + std::exp(w)) - 1, kLeastOdds));
  return static_cast<Scalar>(z_from_log_odds(next) - z_from_log_odds(w));
}

/// Whether the root is near enough for `near_step`, which is faster but has no safeguard.
template <typename Scalar>
inline bool is_near_root(const Balance<Scalar>& balance, Shortage shortage) {
  // Tuned: the two sides must agree to one part in this many. With backorders the slope can be
  // flatter, so the same imbalance lies further from the root.
  constexpr int kLostSales = 8;
  constexpr int kBackorders = 32;
  const int parts = shortage == Shortage::lost_sales ? kLostSales : kBackorders;
  return abs(balance.slope()) * Scalar(parts) < balance.smaller();
}

/// The step in z near the root: Householder's, of order four, on C′ = S − (1 − Φ)·weight. So
/// `weight` is W + S with lost sales, and W with backorders. `slope` is C′.
template <typename Scalar>
inline Scalar near_step(const NormalPoint<Scalar>& at, const Scalar& slope, const Scalar& weight,
                        const std::array<Scalar, 3>& pressure_in_t, const Scalar& inverse_loss) {
  // Derivatives in z, numbered by their order: of t, then of W by the chain rule, then of C′.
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

/// W near the loss L₀ of the last pass, from the series of moments.hpp.
template <typename Scalar>
struct PressureSeries {
  Moments<Scalar> moments;
  Scalar inverse_loss;  ///< 1/L₀
  Scalar t = 0;         ///< L/L₀ − 1, at the level in hand.

  inline void move_to(const Scalar& loss) { t = loss * inverse_loss - 1; }

  inline Scalar pressure() const { return root_sum<1>(moments, t) * inverse_loss; }

  /// The same while t is 0, without summing the series.
  inline Scalar pressure_at_pass() const { return moments[1] / 2 * inverse_loss; }

  /// Bounds the error of `pressure`.
  inline Scalar remainder() const { return slope_remainder(moments, t) * inverse_loss; }

  /// Whether that error is too small to show at this relative tolerance.
  inline bool is_accurate(const Scalar& tolerance) const {
    // Tuned: W·L₀ is about M₁/2, so the series may use up a quarter of the tolerance. A larger
    // divisor takes more passes.
    constexpr int kDivisor = 8;
    return slope_remainder(moments, t) <= tolerance / kDivisor * moments[1];
  }

  /// The first three derivatives of W in t.
  inline std::array<Scalar, 3> derivatives() const {
    if (t == 0) {  // The usual case, straight after a pass.
      return {moments[2] * inverse_loss * Scalar(series_factor(2, 2)),
              moments[3] * inverse_loss * Scalar(series_factor(3, 3)),
              moments[4] * inverse_loss * Scalar(series_factor(4, 4))};
    }
    return {root_sum<2>(moments, t) * inverse_loss, root_sum<3>(moments, t) * inverse_loss,
            root_sum<4>(moments, t) * inverse_loss};
  }
};

/// Finds the optimal level from the guess `at`. `gather(L)` makes one pass for the moments at L;
/// steps then use their series, and another pass follows only if its remainder could be seen.
template <typename Scalar, typename Gather>
Level<Scalar> find_level(const Gather& gather, const Scalar& spread, Shortage shortage,
                         const Options<Scalar>& options, NormalPoint<Scalar> at) {
  constexpr int kMaxSteps = 100;  // Tuned: it only makes sure that the loop ends.
  const auto tolerance = default_tolerance<Scalar>();
  const bool fixed = options.min_service_level == options.max_service_level;

  // Without uncertainty nothing runs short at any level, so the highest is the one to report.
  if (spread == 0) at = normal_point_at(options.max_service_level);
  Bound bound = keep_within(options, at);
  PressureSeries<Scalar> series{gather(at.loss), 1 / at.loss};
  Scalar pressure = series.pressure_at_pass();

  for (int steps = 0;; ++steps) {
    const Balance<Scalar> balance(at, spread, pressure, shortage);
    if (fixed) bound = balance.slope() > 0 ? Bound::lower : Bound::upper;
    const bool held = balance.presses(bound);
    const Scalar off = abs(balance.slope());
    const bool done = held || off <= tolerance * balance.smaller();
    if (done || steps == kMaxSteps) {
      Level<Scalar> level{at, root_sum<0>(series.moments, series.t), pressure};
      if (!held && spread != 0)
        level.imbalance = (off + series.remainder() * at.tail) / balance.smaller();
      level.bound = held ? bound : Bound::none;
      level.status = done ? Status::converged : Status::iteration_limit;
      level.steps = steps;
      return level;
    }

    const std::array<Scalar, 3> in_t = series.derivatives();
    if (is_near_root(balance, shortage)) {
      const Scalar weight = shortage == Shortage::lost_sales ? Scalar(pressure + spread) : pressure;
      at = normal_step(at, near_step(at, balance.slope(), weight, in_t, series.inverse_loss));
    } else {
      const Scalar growth =
          pressure > 0 ? -in_t[0] / pressure * at.tail * series.inverse_loss : Scalar(0);
      at = normal_point<Scalar>(at.z + far_step(at, balance, growth, shortage));
    }
    bound = keep_within(options, at);

    series.move_to(at.loss);
    if (!series.is_accurate(tolerance)) series = {gather(at.loss), 1 / at.loss};
    pressure = series.pressure();
  }
}

/// Turns a bound on |ln(holding/penalty)| into the plan's bounds on its level and its cost.
template <typename Scalar>
void certify_level(Plan<Scalar>& plan, Status status, const Scalar& imbalance, const Scalar& spread,
                   Shortage shortage) {
  // Tuned, in epsilons: the rounding allowed for in the imbalance. More only widens the bounds.
  constexpr int kRounding = 256;
  // Derived: that logarithm rises by at least 0.44 per unit of log-odds (docs/model.md), or 0.1
  // with backorders. These are the inverses, rounded up.
  constexpr double kLostSalesReach = 2.3;
  constexpr int kBackordersReach = 10;
  const Scalar rounded = imbalance + kRounding * epsilon<Scalar>();
  const Scalar log_odds_error =
      rounded *
      (shortage == Shortage::lost_sales ? Scalar(kLostSalesReach) : Scalar(kBackordersReach));
  // Within ½ in log-odds, δ·(1 − δ) at most doubles and z moves by less than the log-odds. Beyond
  // that, nothing is claimed.
  if (!(2 * log_odds_error < 1)) return certify(plan, status, Scalar(-1), Scalar(1));
  const Scalar level_per_log_odds = plan.service_level * plan.stockout_probability;
  certify<Scalar>(plan, status, spread * rounded * log_odds_error,
                  2 * level_per_log_odds * log_odds_error + epsilon<Scalar>() * plan.service_level);
}

}  // namespace restock::detail
