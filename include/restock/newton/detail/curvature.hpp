#pragma once

#include <algorithm>
#include <random>
#include <restock/newton/detail/descent.hpp>
#include <vector>

// If a way leads down from a stationary point, it starts in a direction in which the cost curves
// down, or not at all. These functions read such directions off the Hessian, with nothing but
// products and solves, so that they serve every kind of matrix.
namespace restock::detail {

/// The size of each entry of the diagonal, or 1: the measure that frees curvature of units.
template <typename Point>
Point curvature_units(const Point& diagonal) {
  using Scalar = typename Point::Scalar;
  return (diagonal.array() == 0).select(Scalar(1), diagonal.cwiseAbs());
}

/// Entries in [−1, 1] that share no symmetry with a problem. Each `pattern` gives others.
template <typename Point>
Point uneven(Eigen::Index size, unsigned pattern) {
  std::mt19937 bits(pattern);  // The standard fixes its output, so results are the same anywhere.
  Point entries = Point::Zero(size);
  for (auto& entry : entries) {
    entry = static_cast<typename Point::Scalar>(0x1p-31 * static_cast<double>(bits()) - 1);
  }
  return entries;
}

/// Inverse iteration from `start` to the direction of least curvature, measured in `units`.
/// `raised` is the Hessian plus the multiple of `units` that makes it positive definite.
template <typename Point, typename Matrix, typename LinearSolve>
Point softest_direction(const Matrix& raised, const Point& units, const Point& start,
                        LinearSolve& linear_solve) {
  using Scalar = typename Point::Scalar;
  // Tuned: each round costs a solve, and tells close eigenvalues further apart.
  constexpr int kInverseIterations = 60;
  Point direction = start.cwiseQuotient(units.cwiseSqrt());
  for (int round = 0; round < kInverseIterations; ++round) {
    std::optional<Point> next = linear_solve(raised, Point(units.cwiseProduct(direction)));
    if (!next || !all_finite(*next) || next->isZero(0)) break;
    *next /= Scalar(next->cwiseAbs().maxCoeff());
    direction.swap(*next);
    if ((direction - *next).cwiseAbs().maxCoeff() <= epsilon<Scalar>()) break;
  }
  return direction;
}

/// Whether a Hessian that factorises is all but singular, so that rounding may have let it pass.
template <typename Point, typename Matrix, typename LinearSolve>
bool is_nearly_singular(const Matrix& hessian, LinearSolve& linear_solve) {
  using Scalar = typename Point::Scalar;
  const Point roots = curvature_units(Point(hessian.diagonal())).cwiseSqrt();
  const Point rhs = uneven<Point>(roots.size(), 0).cwiseProduct(roots);
  const std::optional<Point> solution = linear_solve(hessian, rhs);
  return !solution || solution->cwiseProduct(roots).norm() * sqrt(epsilon<Scalar>()) > 1;
}

/// The coordinates on a bound, those first whose leaving it adds the most negative terms to the
/// curvature. `inwards` is 1 on a lower bound, −1 on an upper one, and otherwise 0.
template <typename Point, typename Matrix>
std::vector<Eigen::Index> by_negative_terms(const Matrix& hessian, const Point& inwards) {
  const Point sizes = curvature_units(Point(hessian.diagonal())).cwiseSqrt().cwiseInverse();
  const Point all_terms = absolute_product(hessian, sizes);
  const Point signed_terms = transposed_product(hessian, Point(inwards.cwiseProduct(sizes)));
  const Point negative = (all_terms - inwards.cwiseProduct(signed_terms)).cwiseProduct(sizes);
  std::vector<Eigen::Index> order;
  for (Eigen::Index i = 0; i < inwards.size(); ++i) {
    if (inwards[i] != 0) order.push_back(i);
  }
  if (!all_finite(negative)) return order;
  std::stable_sort(order.begin(), order.end(),
                   [&](Eigen::Index a, Eigen::Index b) { return negative[a] > negative[b]; });
  return order;
}

}  // namespace restock::detail
