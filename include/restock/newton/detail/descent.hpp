#pragma once

#include <optional>
#include <restock/newton/detail/matrix_ops.hpp>
#include <restock/newton/detail/step.hpp>
#include <utility>
#include <vector>

// From a gradient and a Hessian to a direction that goes downhill.
namespace restock::detail {

/// The coordinates that stay on their bounds for one step.
class Held {
 public:
  /// Holds those that the gradient presses against a bound; `idle_too` adds those that it leaves
  /// there.  They are taken out of `hessian`.
  template <typename Point, typename Matrix>
  void find(const newton::Options<Point>& options, const Point& x, const Point& downhill,
            Matrix& hessian, bool idle_too) {
    using Scalar = typename Point::Scalar;
    indices_.clear();
    // Usually nothing is on a bound, which two vectorised passes show.
    const bool inside_lower = !options.lower || (x - *options.lower).minCoeff() > 0;
    if (inside_lower && (!options.upper || (*options.upper - x).minCoeff() > 0)) return;
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      const bool lower = is_on_lower(options, x, i);
      const bool upper = is_on_upper(options, x, i);
      if (!lower && !upper) continue;
      const Scalar inwards = lower ? downhill[i] : Scalar(-downhill[i]);
      const bool idle = inwards == 0 && (idle_too || !is_finite<Scalar>(hessian.diagonal()[i]));
      if (!(lower && upper) && !(inwards < 0) && !idle) continue;
      indices_.push_back(i);
    }
    if (!indices_.empty()) decouple(hessian, indices_);
  }

  template <typename Point>
  void clear(Point& vector) const {
    for (const Eigen::Index i : indices_) vector[i] = 0;
  }

 private:
  std::vector<Eigen::Index> indices_;
};

enum class Curvature { positive, singular, indefinite };

template <typename Point>
struct Descent {
  Point step;
  Curvature curvature;
  std::optional<Point> diagonal{};  ///< As it was, if it has been raised.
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

  const auto raised = [&](const Scalar& by, Curvature curvature) {
    hessian.diagonal() = diagonal + by * scale;
    return attempt(curvature);
  };
  descent = raised(sqrt(epsilon<Scalar>()), Curvature::singular);
  Scalar shift = Scalar(1) / 1000;
  for (int i = 0; i < kMaxShifts && !descent; ++i, shift *= 4) {
    // The first shift that works may only just do so, and would ask for a huge step.
    if (raised(shift, Curvature::indefinite)) descent = raised(2 * shift, Curvature::indefinite);
  }
  if (descent) descent->diagonal = diagonal;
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
