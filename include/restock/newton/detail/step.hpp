#pragma once

#include <restock/newton/options.hpp>
#include <stdexcept>
#include <utility>

// What minimising and root finding share: bounds, the hook, and the limit on a step.
namespace restock::detail {

/// A line search gives up after this many halvings, or doublings.
constexpr int kMaxHalvings = 60;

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
void make_feasible(const newton::Options<Point>& options, Point& x) {
  if (options.lower) x = x.cwiseMax(*options.lower);
  if (options.upper) x = x.cwiseMin(*options.upper);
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

/// The share of `step` that is at most ten times as long as x, when coordinates are weighed by
/// `scale`. Nearly singular derivatives ask for steps that leave every landmark behind.
template <typename Point, typename Scalar = typename Point::Scalar>
Scalar tame_share(const Point& x, const Point& step, const Point& scale) {
  const Scalar share = 10 * scale.cwiseProduct(x).cwiseAbs().maxCoeff() /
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
  for (Eigen::Index i = 0; i < x.size() && x == previous; ++i) {
    const Scalar nudge =
        sqrt(sqrt(epsilon<Scalar>())) * (x[i] != 0 ? Scalar(abs(x[i])) : Scalar(1));
    back[i] += nudge * Scalar(int{is_on_lower(options, x, i)} - int{is_on_upper(options, x, i)});
  }
  make_feasible(options, back);
  if (back == x) return std::nullopt;
  return back;
}

/// Newton's method reaches a singular solution only linearly, and a coordinate that tends to 0 then
/// never looks settled. This is x with a 0 for each coordinate of which the step takes a fair
/// share.
template <typename Point>
std::optional<Point> with_zeros(const newton::Options<Point>& options, const Point& x,
                                const Point& step) {
  using Scalar = typename Point::Scalar;
  Point limit = x;
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    if (-step[i] / x[i] > Scalar(0.04)) limit[i] = 0;
  }
  make_feasible(options, limit);
  if (limit == x) return std::nullopt;
  return limit;
}

/// Ordinary runs end sooner than this, and so never pay for the remedies for slow ones.
constexpr int kPatience = 8;

}  // namespace restock::detail
