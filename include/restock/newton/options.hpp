#pragma once

#include <functional>
#include <optional>
#include <restock/newton/scalar.hpp>
#include <restock/newton/status.hpp>

namespace restock::newton {

/// What an observer sees, at the start and after every step. The references last for the call.
template <typename Point = Eigen::VectorXd>
struct Iteration {
  int index;                     ///< Steps taken so far.
  const Point& x;                ///< The current point.
  typename Point::Scalar value;  ///< The cost; for a root, the largest residual in magnitude.
  const Point& residual;         ///< The gradient; for a root, the residual.
};

/// `Point` is an Eigen column vector of fixed or dynamic size.
template <typename Point = Eigen::VectorXd>
struct Options {
  int max_iterations = 200;

  /// The Newton step must be under this fraction of every coordinate.
  typename Point::Scalar tolerance = detail::default_tolerance<typename Point::Scalar>();

  /// Plain Newton–Raphson: no line search and no repair of the matrix. It may diverge, and
  /// `minimize` may end on any stationary point.
  bool full_steps = false;

  /// Box bounds; entries may be infinite. The start is moved inside them.
  std::optional<Point> lower{};
  std::optional<Point> upper{};

  /// Called on every trial point after the bounds. It must leave a solution where it is.
  std::function<void(Point&)> project{};

  std::function<void(const Iteration<Point>&)> observer{};
};

template <typename Point = Eigen::VectorXd>
struct Result {
  Status status = Status::failed;
  Point x{};                       ///< The last accepted point.
  typename Point::Scalar value{};  ///< As in `Iteration`.
  int iterations = 0;

  bool converged() const { return status == Status::converged; }
};

}  // namespace restock::newton
