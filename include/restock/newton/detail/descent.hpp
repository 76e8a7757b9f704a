#pragma once

#include <optional>
#include <restock/newton/detail/matrix_ops.hpp>
#include <restock/newton/detail/step.hpp>
#include <utility>
#include <vector>

// From a gradient g and a Hessian H to a direction that goes downhill. The Newton step solves
// H·step = −g, but it may point out of the bounds, or uphill if H is not positive definite. So the
// coordinates that press against a bound are held, and the diagonal of H is raised as far as it
// must be. Throughout, `downhill` is −g.
namespace restock::detail {

/// The coordinates that stay on their bounds for one step.
class HeldCoordinates {
 public:
  /// Holds those that the gradient presses against a bound, and takes them out of `hessian`.
  /// `idle_too` adds those on a bound where the gradient is 0.
  template <typename Point, typename Matrix>
  void find(const newton::Options<Point>& options, const Point& x, const Point& downhill,
            Matrix& hessian, bool idle_too) {
    using Scalar = typename Point::Scalar;
    indices_.clear();
    if (is_strictly_inside(options, x)) return;
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      const bool on_lower = is_on_lower(options, x, i);
      const bool on_upper = is_on_upper(options, x, i);
      if (!on_lower && !on_upper) continue;
      const Scalar inwards = on_lower ? downhill[i] : Scalar(-downhill[i]);
      const bool idle = inwards == 0 && (idle_too || !is_finite<Scalar>(hessian.diagonal()[i]));
      if ((on_lower && on_upper) || inwards < 0 || idle) indices_.push_back(i);
    }
    if (!indices_.empty()) decouple(hessian, indices_);
  }

  template <typename Point>
  void zero_in(Point& vector) const {
    for (const Eigen::Index i : indices_) vector[i] = 0;
  }

 private:
  /// The usual case, which two vectorised passes show.
  template <typename Point>
  static bool is_strictly_inside(const newton::Options<Point>& options, const Point& x) {
    return (!options.lower || (x - *options.lower).minCoeff() > 0) &&
           (!options.upper || (*options.upper - x).minCoeff() > 0);
  }

  std::vector<Eigen::Index> indices_;
};

/// What the Hessian needed to give a step downhill: nothing, a trace on its diagonal, or more.
enum class Curvature { positive, singular, indefinite };

template <typename Point>
struct Descent {
  Point step;
  Curvature curvature;
  std::optional<Point> original_diagonal{};  ///< The Hessian's, if it has been raised.

  /// The Hessian as it was before that.
  template <typename Matrix>
  Matrix original(Matrix hessian) const {
    if (original_diagonal) hessian.diagonal() = *original_diagonal;
    return hessian;
  }
};

/// The Newton step, if it is finite and goes downhill. With `full_steps` it may go uphill.
template <typename Point, typename Matrix, typename LinearSolve>
inline std::optional<Descent<Point>> try_descent(const Matrix& hessian, const Point& downhill,
                                                 LinearSolve& linear_solve, Curvature curvature,
                                                 bool full_steps) {
  std::optional<Point> step = linear_solve(hessian, downhill);
  if (!step || !all_finite(*step)) return std::nullopt;
  if (!full_steps && step->dot(downhill) < 0) return std::nullopt;
  return Descent<Point>{std::move(*step), curvature};
}

/// The size of each entry of the diagonal. Raising it in proportion to that keeps the step free of
/// units. For an entry of 0, |g/x| has the same unit.
template <typename Point>
Point diagonal_sizes(const Point& diagonal, const Point& x, const Point& downhill) {
  using Scalar = typename Point::Scalar;
  Point sizes = diagonal.cwiseAbs();
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    if (sizes[i] > 0) continue;
    sizes[i] = downhill[i] != 0 && x[i] != 0 ? Scalar(abs(downhill[i] / x[i])) : Scalar(1);
  }
  return sizes;
}

/// Raises the diagonal of `hessian` by ever larger shares of itself, until the step goes downhill.
template <typename Point, typename Matrix, typename LinearSolve>
std::optional<Descent<Point>> raise_until_downhill(Matrix& hessian, const Point& x,
                                                   const Point& downhill,
                                                   LinearSolve& linear_solve) {
  using Scalar = typename Point::Scalar;
  // Tuned: a smaller first shift and a slower growth distort less, but take more solves.
  constexpr int kFirstShiftDivisor = 1000;
  constexpr int kShiftGrowth = 4;
  constexpr int kMaxShifts = 100;  // The last is some 1e56 times the diagonal.

  const Point diagonal = hessian.diagonal();
  const Point sizes = diagonal_sizes(diagonal, x, downhill);
  const auto raised = [&](const Scalar& by, Curvature curvature) {
    hessian.diagonal() = diagonal + by * sizes;
    return try_descent(hessian, downhill, linear_solve, curvature, /*full_steps=*/false);
  };
  auto descent = raised(sqrt(epsilon<Scalar>()), Curvature::singular);
  Scalar shift = Scalar(1) / kFirstShiftDivisor;
  for (int i = 0; i < kMaxShifts && !descent; ++i, shift *= kShiftGrowth) {
    // The first shift that works may only just do so, and would ask for a huge step.
    if (raised(shift, Curvature::indefinite)) descent = raised(2 * shift, Curvature::indefinite);
  }
  if (descent) descent->original_diagonal = diagonal;
  return descent;
}

/// The Newton step. If that is no way down, `hessian` is left with its diagonal raised until it is.
template <typename Point, typename Matrix, typename LinearSolve>
std::optional<Descent<Point>> find_descent(Matrix& hessian, const Point& x, const Point& downhill,
                                           LinearSolve& linear_solve, bool full_steps) {
  auto descent = try_descent(hessian, downhill, linear_solve, Curvature::positive, full_steps);
  if (descent || full_steps) return descent;
  return raise_until_downhill(hessian, x, downhill, linear_solve);
}

}  // namespace restock::detail
