#pragma once

#include <functional>
#include <optional>
#include <restock/newton/scalar.hpp>
#include <restock/newton/status.hpp>

// What `minimize` and `find_root` take besides the problem, and what they give back. `Point` is an
// Eigen column vector of fixed or dynamic size.
namespace restock::newton {

/// What an observer sees, at the start and after every step. The references last for the call.
template <typename Point = Eigen::VectorXd>
struct Iteration {
  int index;                     ///< Steps taken so far.
  const Point& x;                ///< The current point.
  typename Point::Scalar value;  ///< The cost; for a root, the largest residual in magnitude.
  const Point& residual;         ///< The gradient; for a root, the residual.
};

/// How to search, and where. The solvers throw `std::invalid_argument` if a rule below is broken.
template <typename Point = Eigen::VectorXd>
struct Options {
  /// Not negative. A run that needs more steps ends with `Status::iteration_limit`.
  int max_iterations = 200;

  /// The Newton step must be under this fraction of every coordinate. It lies in [0, 1).
  typename Point::Scalar tolerance = detail::default_tolerance<typename Point::Scalar>();

  /// Plain Newton–Raphson: no line search and no repair of the matrix. It may diverge, and
  /// `minimize` may end on any stationary point.
  bool full_steps = false;

  /// Box bounds: one entry per coordinate, which may be infinite but not NaN, and `lower` at most
  /// `upper`. The start is moved inside them.
  std::optional<Point> lower{};
  std::optional<Point> upper{};

  /// Adjusts every trial point after the bounds. It must leave a solution where it is.
  std::function<void(Point&)> project{};

  /// Called at the start and after every step. It may see the value rise for a few steps.
  std::function<void(const Iteration<Point>&)> observer{};
};

/// Where a run ended, and why. `x` is a solution only if `converged()`.
template <typename Point = Eigen::VectorXd>
struct Result {
  Status status = Status::failed;
  Point x{};                       ///< The last accepted point.
  typename Point::Scalar value{};  ///< As in `Iteration`.
  int iterations = 0;              ///< Steps taken.

  bool converged() const { return status == Status::converged; }
};

}  // namespace restock::newton
