#pragma once

#include <restock/newton/options.hpp>
#include <stdexcept>
#include <utility>

// What minimising and root finding share about where a step may go: inside the bounds, not absurdly
// far, away from infinite derivatives, and straight to 0 where Newton's method would only crawl.
namespace restock::detail {

/// A line search gives up after this many halvings, or doublings. Tuned: 60 halvings shrink a step
/// by more than the 53 bits of a double. Each costs a call of the user's function.
constexpr int kMaxHalvings = 60;

/// Armijo's rule: a step must gain what the derivative promises, divided by this. The value is the
/// customary one, which refuses hardly any step that goes down.
constexpr int kArmijoDivisor = 10000;

/// The steps after which a run counts as slow. Tuned so that ordinary runs end sooner, and never
/// pay for the remedies for slow ones.
constexpr int kPatience = 8;

/// 1.2e-4 for double: a relative change that is small, yet far above rounding.
template <typename Scalar>
Scalar fourth_root_of_epsilon() {
  return sqrt(sqrt(epsilon<Scalar>()));
}

template <typename Point>
void check_options(const newton::Options<Point>& options, const Point& start) {
  if (start.size() == 0) throw std::invalid_argument("the start has no coordinates");
  if (options.max_iterations < 0) throw std::invalid_argument("max_iterations is negative");
  if (!(options.tolerance >= 0 && options.tolerance < 1)) {
    throw std::invalid_argument("tolerance must lie in [0, 1)");
  }
  for (const auto* bound : {&options.lower, &options.upper}) {
    if (*bound && ((*bound)->size() != start.size() || (*bound)->hasNaN())) {
      throw std::invalid_argument("lower and upper must hold one number per coordinate");
    }
  }
  if (options.lower && options.upper && (*options.upper - *options.lower).minCoeff() < 0) {
    throw std::invalid_argument("lower must not exceed upper");
  }
}

template <typename Point>
inline void move_inside_bounds(const newton::Options<Point>& options, Point& x) {
  if (options.lower) x = x.cwiseMax(*options.lower);
  if (options.upper) x = x.cwiseMin(*options.upper);
}

template <typename Point>
void make_feasible(const newton::Options<Point>& options, Point& x) {
  move_inside_bounds(options, x);
  if (options.project) options.project(x);
}

template <typename Point>
bool is_on_lower(const newton::Options<Point>& options, const Point& x, Eigen::Index i) {
  return options.lower && x[i] <= (*options.lower)[i];
}

template <typename Point>
bool is_on_upper(const newton::Options<Point>& options, const Point& x, Eigen::Index i) {
  return options.upper && x[i] >= (*options.upper)[i];
}

/// The share of `step`, up to 1, that is not out of all proportion to x, when coordinates are
/// weighed by `scale`. Nearly singular derivatives ask for steps far beyond where they hold.
template <typename Point, typename Scalar = typename Point::Scalar>
Scalar tame_share(const Point& x, const Point& step, const Point& scale) {
  // In multiples of x. Tuned: less slows the way from a small start, and more lets wild steps by.
  constexpr int kLongestTameStep = 10;
  const Scalar share = kLongestTameStep * scale.cwiseProduct(x).cwiseAbs().maxCoeff() /
                       scale.cwiseProduct(step).cwiseAbs().maxCoeff();
  return share > 0 && share < 1 ? share : Scalar(1);
}

/// Where to go from a point whose derivatives are not finite: half-way back, or, from the start,
/// a little way off its bounds. Nothing if there is no such place.
template <typename Point>
std::optional<Point> retreat(const newton::Options<Point>& options, const Point& x,
                             const Point& previous) {
  using Scalar = typename Point::Scalar;
  if (options.full_steps) return std::nullopt;
  Point back = x / 2 + previous / 2;
  if (x == previous) {
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      const Scalar size = x[i] != 0 ? Scalar(abs(x[i])) : Scalar(1);
      const Scalar nudge = fourth_root_of_epsilon<Scalar>() * size;
      const int inwards = int{is_on_lower(options, x, i)} - int{is_on_upper(options, x, i)};
      back[i] += nudge * Scalar(inwards);
    }
  }
  make_feasible(options, back);
  if (back == x) return std::nullopt;
  return back;
}

/// x with a 0 for each coordinate that `step` shrinks by a fair share; nothing if that is x itself.
/// Newton's method reaches a singular solution only linearly, and a coordinate that tends to 0 then
/// never looks settled.
template <typename Point>
std::optional<Point> with_zeros(const newton::Options<Point>& options, const Point& x,
                                const Point& step) {
  using Scalar = typename Point::Scalar;
  // Tuned. A step on xᵐ = 0 takes 1/m of x, so this catches powers under 25. Less would also catch
  // coordinates that are still settling elsewhere.
  constexpr double kFairShare = 0.04;
  Point limit = x;
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    if (-step[i] / x[i] > Scalar(kFairShare)) limit[i] = 0;
  }
  make_feasible(options, limit);
  if (limit == x) return std::nullopt;
  return limit;
}

}  // namespace restock::detail
