#pragma once

#include <restock/newton/options.hpp>
#include <stdexcept>
#include <utility>

// What minimising and root finding share: bounds, the hook and the stopping test.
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

/// The stopping test. It compares each coordinate only with itself, so units play no part.
template <typename Point>
class StoppingTest {
 public:
  using Scalar = typename Point::Scalar;

  StoppingTest(const Point& start, Scalar tolerance)
      : peak_(start.cwiseAbs()), tolerance_(std::move(tolerance)) {}

  /// A coordinate that tends to zero has no size of its own, so it is done when it is lost in the
  /// rounding of the largest value that it has had.
  bool step_is_small(const Point& x, const Point& step) {
    peak_ = peak_.cwiseMax(x.cwiseAbs());
    const Scalar rounding = 4 * epsilon<Scalar>();
    return (step.array().abs() <= tolerance_ * x.array().abs() + rounding * peak_.array()).all();
  }

  /// Whether rounding x alone explains the residual; `reach` is |A|·|x|.
  static bool residual_is_noise(const Point& residual, const Point& reach) {
    const Scalar rounding = 4 * epsilon<Scalar>();
    return (residual.array().abs() <= rounding * reach.array()).all();
  }

 private:
  Point peak_;
  Scalar tolerance_;
};

}  // namespace restock::detail
