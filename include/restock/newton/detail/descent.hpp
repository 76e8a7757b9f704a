#pragma once

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <optional>
#include <restock/newton/arrowhead.hpp>
#include <restock/newton/options.hpp>
#include <utility>

// From a gradient and a Hessian to a direction that goes downhill.
namespace restock::detail {

/// The default linear solve of `minimize`. LLT, because LDLT calls diag(1, −1) a success.
struct SymmetricSolve {
  bool definite_only;

  template <typename Derived, typename Point>
  std::optional<Point> operator()(const Eigen::MatrixBase<Derived>& matrix,
                                  const Point& rhs) const {
    const Eigen::LLT<typename Derived::PlainObject> factors(matrix);
    if (factors.info() == Eigen::Success) return Point(factors.solve(rhs));
    if (definite_only) return std::nullopt;
    return Point(matrix.partialPivLu().solve(rhs));
  }

  template <typename Scalar, typename Point>
  std::optional<Point> operator()(const newton::Arrowhead<Scalar>& matrix, const Point& rhs) const {
    return definite_only ? matrix.solve_positive_definite(rhs) : matrix.solve(rhs);
  }
};

/// Takes out each coordinate that the gradient presses against a bound. An overwhelming diagonal
/// entry does that in any kind of matrix, without touching its rows.
template <typename Point, typename Matrix>
void hold_at_bounds(const newton::Options<Point>& options, const Point& x, Point& downhill,
                    Matrix& hessian) {
  using Scalar = typename Point::Scalar;

  // Usually nothing is on a bound, which two vectorised passes show.
  const bool inside_lower = !options.lower || (x - *options.lower).minCoeff() > 0;
  if (inside_lower && (!options.upper || (*options.upper - x).minCoeff() > 0)) return;
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    const bool on_lower = options.lower && x[i] <= (*options.lower)[i];
    const bool on_upper = options.upper && x[i] >= (*options.upper)[i];
    if ((on_lower && downhill[i] < 0) || (on_upper && (on_lower || downhill[i] > 0))) {
      downhill[i] = 0;
      hessian.diagonal()[i] = sqrt(huge<Scalar>()) * sqrt(sqrt(huge<Scalar>()));
    }
  }
}

enum class Curvature { positive, singular, indefinite };

template <typename Point>
struct Descent {
  Point step;
  Curvature curvature;
};

/// The Newton step. If that is no way down, `hessian` is left with its diagonal raised until it is.
template <typename Point, typename Matrix, typename LinearSolve>
std::optional<Descent<Point>> descend(Matrix& hessian, const Point& x, const Point& downhill,
                                      LinearSolve& linear_solve, bool full_steps) {
  using Scalar = typename Point::Scalar;
  const auto attempt = [&](Curvature curvature) -> std::optional<Descent<Point>> {
    std::optional<Point> step = linear_solve(std::as_const(hessian), downhill);
    if (!step || !all_finite(*step)) return std::nullopt;
    if (!full_steps && step->dot(downhill) < 0) return std::nullopt;
    return Descent<Point>{std::move(*step), curvature};
  };
  auto descent = attempt(Curvature::positive);
  if (descent || full_steps) return descent;

  // Each entry is raised in proportion to itself, which keeps the step free of units.
  const Point diagonal = hessian.diagonal();
  Point scale = diagonal.cwiseAbs();
  for (Eigen::Index i = 0; i < x.size(); ++i) {
    if (scale[i] > 0) continue;
    scale[i] = downhill[i] != 0 && x[i] != 0 ? Scalar(abs(downhill[i] / x[i])) : Scalar(1);
  }
  constexpr int kMaxShifts = 100;
  Scalar shift = sqrt(epsilon<Scalar>());
  for (int i = 0; i < kMaxShifts && !descent; ++i) {
    hessian.diagonal() = diagonal + shift * scale;
    descent = attempt(i == 0 ? Curvature::singular : Curvature::indefinite);
    shift = std::max<Scalar>(4 * shift, Scalar(1) / 1000);
  }
  return descent;
}

/// A way off a saddle, where the gradient shows none. Inverse iteration with the raised Hessian
/// tends to the direction that curves down most.
template <typename Point, typename Matrix, typename LinearSolve>
Point negative_curvature(const Matrix& raised, const Point& x, LinearSolve& linear_solve) {
  using Scalar = typename Point::Scalar;
  Point direction = x;
  // Irrational ratios: no symmetry of the problem makes this orthogonal to the answer.
  for (Eigen::Index i = 0; i < x.size(); ++i) direction[i] = sqrt(Scalar(i + 2));
  constexpr int kRounds = 30;
  for (int round = 0; round < kRounds; ++round) {
    const std::optional<Point> next = linear_solve(raised, direction);
    if (!next) break;
    direction = *next / next->cwiseAbs().maxCoeff();
  }
  return direction;
}

}  // namespace restock::detail
